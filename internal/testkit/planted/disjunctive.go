package planted

import (
	"regexp"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// disjunctive is a chain of optional units, each written in big-M or in hull form. A unit that is on has a yield, a
// removal and a concave cost. One that is off has no flow, unless it leaks.
func disjunctive(b *builder) {
	var costs []string
	feed, level := b.draw("f", 1, 9), b.draw("c", 0, 5)
	for range b.count(1, 3) {
		on := b.whole(b.IntN(2), 0, 1)
		isOn, off := !b.isZero(on), "(1 - "+on+")"
		if b.oneIn(2) {
			off = b.whole(1-int(b.valueOf(on).float()), 0, 1)
			b.equate(on+" + "+off, "1")
		}
		yield, removal, leak := b.number(0.5, 1), b.number(0.1, 0.9), "0"
		if b.spoil() {
			leak = b.number(0.01, 0.5)
		}
		// Each text is a variable's value in the case at hand. While the unit is off, its own variables are anywhere.
		in := b.variable("f", either(isOn, product(b.number(0.1, 1), feed), product(leak, b.number(0, 1))), 0, 10)
		own := b.variable("f", either(isOn, in, b.number(0, 10)), 0, 10)
		out := b.variable("f", either(isOn, product(yield, in), product(leak, b.number(0, 1))), 0, 10)
		treated := b.variable("c", either(isOn, product(removal, level), b.number(0, 5)), 0, 5)
		cost := b.variable("k", either(isOn, "3*"+own+"^0.6 + 2", "0"), 0, 40)
		disjunct := b.bigM
		if b.oneIn(2) {
			disjunct = b.hull(on, off, in, own, out, treated, cost, level)
		}
		contaminant := product(treated, out) + " - " + product(removal, yield, level, own)
		for _, equality := range []string{own + " - " + in, out + " - " + product(yield, own), contaminant} {
			disjunct(on, equality)
			disjunct(on, "-"+sum(equality))
		}
		disjunct(on, "3*"+own+"^0.6 + 1.99 - "+cost)
		disjunct(off, in+" - "+leak)
		disjunct(off, cost)
		if b.oneIn(2) {
			disjunct(off, out+" - "+leak)
		}
		next := b.define("f", feed+" - "+in+" + "+out, 0, 12)
		if b.oneIn(2) && !b.isZero(next) {
			mixed := b.variable("c", sum(product(sum(feed+" - "+in), level), product(out, treated))+"/"+next, 0, 5)
			b.equate(product(mixed, next), sum(product(sum(feed+" - "+in), level), product(out, treated)))
			level = mixed
		}
		feed, costs = next, append(costs, cost)
	}
	if b.oneIn(2) {
		b.atMost(product(feed, level), b.number(0, 1))
		b.minimise(sum(costs...))
	}
}

func either(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

// bigM adds the row text <= M*(1 - indicator). A spoilt M is too small: it binds at the point.
func (b *builder) bigM(indicator, text string) {
	m := "(500)"
	if value := b.valueOf(text); b.spoil() && value.float() > 0 && b.isZero(indicator) {
		_, upper := outward(value, 6)
		m = literal(upper)
	}
	b.nonpositive(text + " - " + product(m, sum("1 - "+indicator)))
}

// hull gives each variable a copy for each case, and returns a function that adds the perspective of a row text <= 0.
func (b *builder) hull(on, off string, variables ...string) func(indicator, text string) {
	copies := map[string]map[string]string{on: {}, off: {}}
	for _, name := range variables {
		most := b.model.Variables[b.places[name]].Upper.Value
		for _, indicator := range []string{on, off} {
			copies[indicator][name] = b.variable("v", either(b.isZero(indicator), "0", name), 0, most.Float())
			b.nonpositive(copies[indicator][name] + " - " + product(literal(most), indicator))
		}
		b.holds(name + " - " + copies[on][name] + " - " + copies[off][name])
	}
	return func(indicator, text string) {
		scale := sum("0.9999*"+indicator, "0.0001")
		scaledCopy := func(name string) string { return "(" + copies[indicator][name] + "/" + scale + ")" }
		inCopies := variableName.ReplaceAllStringFunc(text, scaledCopy)
		room := zero
		if strings.Contains(text, "^") { // an enclosure of the power must confirm the row
			room = model.At(symbolic.Decimal(1e-6))
		}
		atZero := variableName.ReplaceAllString(text, "0")
		b.row(product(scale, sum(inCopies))+" - "+product("0.0001", sum(atZero), sum("1 - "+indicator)), model.Bound{}, room)
	}
}

var variableName = regexp.MustCompile(`\b[a-z]\d+\b`)
