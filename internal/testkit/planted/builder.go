package planted

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// builder grows a model and its point together. Recipes give it expressions as text, and a variable is its name.
type builder struct {
	*rand.Rand
	style  Style
	model  model.Model
	values []value
	places map[string]int
}

func build(name string, seed uint64, style Style, recipe func(*builder)) *builder {
	b := &builder{Rand: rand.New(rand.NewPCG(seed, uint64(style))), style: style, places: map[string]int{}}
	b.model.Name = name
	recipe(b)
	if b.model.Objective == nil {
		b.randomObjective()
	}
	if style&Extreme != 0 {
		b.stretch()
	}
	return b
}

func (b *builder) result() (*model.Model, []float64) {
	point := make([]float64, len(b.values))
	for j, v := range b.values {
		point[j] = v.float()
	}
	return &b.model, point
}

func (b *builder) count(least, most int) int { return least + b.IntN(most-least+1) }

func (b *builder) oneIn(n int) bool { return b.IntN(n) == 0 }

// spoil reports whether to spoil the structure at one of the places where a recipe can.
func (b *builder) spoil() bool { return b.style&NearMiss != 0 && b.oneIn(3) }

// number draws a decimal of two places, and returns it as text that is safe anywhere in an expression.
func (b *builder) number(least, most float64) string {
	hundredths := b.count(int(math.Round(100*least)), int(math.Round(100*most)))
	return literal(symbolic.Fraction(int64(hundredths), 100))
}

func literal(r symbolic.Rat) string { return "(" + r.String() + ")" }

func sum(terms ...string) string {
	if len(terms) == 0 {
		return "0"
	}
	return "(" + strings.Join(terms, " + ") + ")"
}

func product(factors ...string) string { return strings.Join(factors, "*") }

func (b *builder) parse(text string) *symbolic.Expr {
	return must(symbolic.Parse(text, scope(b.places)))
}

func (b *builder) valueOf(text string) value { return evaluate(b.parse(text), b.values) }

func (b *builder) isZero(text string) bool {
	v := b.valueOf(text)
	return v.exact && v.rat.IsZero()
}

// outward returns short decimals that enclose v, and equal it if it is one.
func outward(v value, digits int) (lower, upper symbolic.Rat) {
	if v.exact && v.rat.IsShortDecimal() {
		return v.rat, v.rat
	}
	margin := 2*math.Pow10(1-digits)*v.enclosure.Abs().Hi + 1e-12
	return symbolic.Rounded(v.enclosure.Lo-margin, digits), symbolic.Rounded(v.enclosure.Hi+margin, digits)
}

// variable adds a variable that has the value of the text. Its bounds are as given, or wider if the value needs it.
func (b *builder) variable(prefix, text string, lower, upper float64) string {
	v, name := b.valueOf(text), fmt.Sprint(prefix, len(b.values)+1)
	below, above := symbolic.Decimal(lower), symbolic.Decimal(upper)
	least, most := v.ends()
	if least.Cmp(below) < 0 {
		below, _ = outward(v, 4)
	}
	if most.Cmp(above) > 0 {
		_, above = outward(v, 4)
	}
	b.places[name], b.values = len(b.values), append(b.values, v)
	declared := model.Variable{Name: name, Lower: model.At(below), Upper: model.At(above)}
	b.model.Variables = append(b.model.Variables, declared)
	return name
}

// draw adds a variable with a random value within its bounds.
func (b *builder) draw(prefix string, lower, upper float64) string {
	return b.variable(prefix, b.number(lower, upper), lower, upper)
}

// whole adds an integer variable.
func (b *builder) whole(value, lower, upper int) string {
	name, kind := b.variable("n", fmt.Sprint(value), float64(lower), float64(upper)), model.Integer
	if lower == 0 && upper == 1 {
		kind = model.Binary
	}
	b.model.Variables[b.places[name]].Type = kind
	return name
}

// define adds a variable, and the row that equates it to the text.
func (b *builder) define(prefix, text string, lower, upper float64) string {
	name := b.variable(prefix, text, lower, upper)
	b.holds(name + " - " + sum(text))
	return name
}

// equate adds the row left == right, which must hold exactly.
func (b *builder) equate(left, right string) {
	body := left + " - " + sum(right)
	if !b.isZero(body) {
		panic("planted: the point does not satisfy " + left + " == " + right)
	}
	b.holds(body)
}

// atMost adds the row text <= c, where c exceeds the value at the point by about the slack.
func (b *builder) atMost(text, slack string) {
	_, upper := outward(b.valueOf(text+" + "+slack), 6)
	b.row(text, model.Bound{}, model.At(upper))
}

// pin adds a row that holds the text at its value: exactly if a decimal can, and otherwise as a narrow range.
func (b *builder) pin(text string) {
	lower, upper := outward(b.valueOf(text), 6)
	b.row(text, model.At(lower), model.At(upper))
}

func (b *builder) row(body string, lower, upper model.Bound) {
	name := fmt.Sprint("c", len(b.model.Constraints)+1)
	row := model.Constraint{Name: name, Body: b.parse(body), Lower: lower, Upper: upper}
	b.model.Constraints = append(b.model.Constraints, row)
}

var zero = model.At(symbolic.Rat{})

// holds adds the row body == 0, which the caller knows to be true of the point.
func (b *builder) holds(body string) { b.row(body, zero, zero) }

// nonpositive adds the row body <= 0, of which the same goes.
func (b *builder) nonpositive(body string) { b.row(body, model.Bound{}, zero) }

func (b *builder) minimise(text string) {
	b.model.Objective = &model.Objective{Name: "cost", Expr: b.parse(text)}
}

func (b *builder) anyVariable() string { return b.model.Variables[b.IntN(len(b.values))].Name }

// randomObjective is linear, or the distance to the point, which makes the point optimal so that a bound which is
// only slightly false shows.
func (b *builder) randomObjective() {
	var terms []string
	nearest := b.oneIn(3)
	for j, v := range b.model.Variables {
		if nearest {
			terms = append(terms, fmt.Sprintf("(%s - %s)^2", v.Name, literal(symbolic.Rounded(b.values[j].float(), 6))))
		} else {
			terms = append(terms, product(b.number(-3, 3), v.Name))
		}
	}
	b.minimise(sum(terms...))
	b.model.Objective.Maximize = !nearest && b.oneIn(2)
}

// stretch makes the boxes and the rows' scales extreme.
func (b *builder) stretch() {
	for j := range b.model.Variables {
		v, value := &b.model.Variables[j], b.values[j]
		lower, upper := outward(value, 14)
		switch b.IntN(14) {
		case 0:
			v.Lower, v.Upper = model.Bound{}, model.Bound{}
		case 1:
			v.Upper = model.Bound{}
		case 2:
			v.Lower, v.Upper = model.At(lower), model.At(upper)
		case 3:
			v.Lower = model.At(lower)
		case 4:
			v.Upper = model.At(upper)
		case 5:
			v.Lower, v.Upper = model.At(lower.Floor().Sub(symbolic.Int(1e9))), model.At(upper.Ceil().Add(symbolic.Int(1e9)))
		case 6:
			if lower.Equal(upper) && !lower.IsZero() {
				v.Lower, v.Upper = model.At(lower), model.At(symbolic.Decimal(math.Nextafter(lower.Float(), math.Inf(1))))
			}
		}
	}
	for i, c := range b.model.Constraints {
		if b.oneIn(3) {
			b.model.Constraints[i] = scaledRow(c, symbolic.Int(10).PowInt(b.count(-9, 9)))
		}
	}
}
