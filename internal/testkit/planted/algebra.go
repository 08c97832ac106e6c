package planted

import (
	"fmt"
	"math"

	"github.com/grcfind/grcfind/symbolic"
)

// decay has quantities that fall exponentially in one argument, with factors and shifts.
func decay(b *builder) {
	time, other := b.draw("t", 0, 3), b.draw("t", 0, 3)
	var amounts []string
	for range b.count(2, 3) {
		argument, factor := time, b.number(0.5, 3)
		switch {
		case b.spoil():
			argument = sum(time, product("0.01", other))
		case b.spoil():
			factor = b.number(-2, 0)
		}
		exponent := product(b.number(-2, -0.1), argument)
		if b.oneIn(2) {
			exponent = sum(exponent, b.number(-1, 1))
		}
		amounts = append(amounts, b.define("A", factor+"*exp("+exponent+")", 0, 10))
	}
	b.atMost(amounts[0]+" - "+amounts[1], b.number(0, 0.5))
}

// phasor has the two components of a vector, P = S cos(angle) and Q = S sin(angle).
func phasor(b *builder) {
	size, angle := b.flow(), b.angle()
	if b.oneIn(2) {
		angle = angle + " - " + b.angle()
	}
	otherSize, otherAngle := size, angle
	if b.spoil() {
		otherAngle = sum(angle, b.number(0.01, 0.5))
	}
	if b.spoil() {
		otherSize = b.flow()
	}
	p := b.define("P", size+"*cos("+angle+")", -20, 20)
	q := b.define("Q", otherSize+"*sin("+otherAngle+")", -20, 20)
	b.atMost(sum(p, q), b.number(0, 2))
}

// angle adds a variable whose bounds, and often whose value, lie within rounding of multiples of pi/2.
func (b *builder) angle() string {
	quarter := b.count(-4, 3)
	lower, upper := float64(quarter)*math.Pi/2, float64(quarter+b.count(1, 5))*math.Pi/2
	if b.oneIn(3) {
		return b.variable("a", literal(symbolic.Decimal(lower)), lower, upper)
	}
	return b.draw("a", lower, upper)
}

// quadratic is a nonconvex QP with linear equalities, and perhaps integers and a quadratic row. Some coefficients
// are moved by up to the given number of decades.
func quadratic(b *builder, decades int) {
	size := b.count(3, 6)
	for range size {
		switch b.IntN(6) {
		case 0:
			b.whole(b.IntN(2), 0, 1)
		case 1:
			b.whole(b.count(-2, 3), -2, 3)
		default:
			b.draw("x", float64(-b.IntN(2)*b.IntN(4)), float64(b.count(1, 4)))
		}
	}
	polynomial := func(terms, degree int) string {
		var list []string
		for range terms {
			factors := []string{b.number(-3, 3)}
			if decades > 0 && b.oneIn(3) {
				factors = append(factors, fmt.Sprint("1e", b.count(-decades, decades)))
			}
			for range degree {
				factors = append(factors, b.anyVariable())
			}
			list = append(list, product(factors...))
		}
		return sum(list...)
	}
	for range b.count(1, 2) {
		row := polynomial(size, 1)
		b.pin(row)
		if b.spoil() { // almost the same row again
			b.pin(row + " + 1e-9*" + b.anyVariable())
		}
	}
	if b.oneIn(2) {
		b.atMost(polynomial(size, 2), b.number(0, 1))
	}
	b.minimise(sum(polynomial(size*size, 2), polynomial(size, 1)))
}

// templates spell every operator, with %[1]s and %[2]s for its arguments.
var templates = []string{
	"%[1]s + %[2]s", "%[1]s - %[2]s", "%[1]s*%[2]s", "%[1]s/%[2]s", "%[1]s^%[2]s", "min(%[1]s, %[2]s)",
	"max(%[1]s, %[2]s)",
	"-%[1]s", "%[1]s^2", "%[1]s^3", "%[1]s^4", "%[1]s^5", "%[1]s^(-1)", "%[1]s^(-2)", "%[1]s^0.7", "%[1]s^1.5",
	"%[1]s^(-0.5)", "%[1]s^(1/3)", "2^%[1]s", "0.5^%[1]s", "sqrt(%[1]s)", "sqrt(%[1]s^2)", "exp(%[1]s)", "log(%[1]s)",
	"log10(%[1]s)", "%[1]s*log(%[1]s)", "abs(%[1]s)", "%[1]s*abs(%[1]s)", "sin(%[1]s)", "cos(%[1]s)", "tan(%[1]s)",
	"tanh(%[1]s)", "sinh(%[1]s)", "cosh(%[1]s)", "atan(%[1]s)",
}

// operators has rows that nest random operators. Its boxes may end at, or reach past, the edge of a domain.
func operators(b *builder) {
	for range b.count(2, 4) {
		switch b.IntN(5) {
		case 0:
			b.angle()
		case 1:
			b.variable("x", "0", 0, 3)
		case 2:
			b.draw("x", -3, 3)
		default:
			b.draw("x", 0, 4)
		}
	}
	for range b.count(1, 3) {
		switch text := b.expression(b.count(1, 3)); b.IntN(3) {
		case 0:
			b.atMost(text, b.number(0, 1))
		case 1:
			b.pin(text)
		default:
			b.define("w", text, -50, 50)
		}
	}
	if b.oneIn(2) {
		b.minimise(sum(b.expression(2), b.expression(1)))
	}
}

// expression draws a tame expression.
func (b *builder) expression(depth int) string {
	if depth == 0 {
		if b.oneIn(3) {
			return sum(product(b.number(-2, 2), b.anyVariable()), b.number(-1, 2))
		}
		return b.anyVariable()
	}
	for {
		text := sum(fmt.Sprintf(templates[b.IntN(len(templates))], b.expression(depth-1), b.expression(b.IntN(depth))))
		if b.isTame(text) {
			return text
		}
	}
}

// isTame reports whether the text is defined and moderate at the point, and stays so when the point is rounded.
func (b *builder) isTame(text string) bool {
	const largest, width = 1e4, 1e-11
	v := b.valueOf(text)
	if !v.isDefined() || v.enclosure.Abs().Hi >= largest {
		return false
	}
	rounded := make([]value, len(b.values))
	for j, x := range b.values {
		rounded[j] = value{enclosure: x.enclosure}
	}
	w := evaluate(b.parse(text), rounded)
	return w.isDefined() && w.enclosure.Hi-w.enclosure.Lo <= width*max(1, v.enclosure.Abs().Hi)
}
