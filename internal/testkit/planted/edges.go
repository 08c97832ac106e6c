package planted

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/model"
)

// sketch collects a tiny model as text, with the values of each variable that are worth trying.
type sketch struct {
	*builder
	declarations, names, rows []string
	axes                      [][]float64
	objective                 string
}

var edgeRecipes = []struct {
	name string
	draw func(*sketch)
}{
	{"enumerated", enumerated}, {"stepped", stepped}, {"free", freeLinear}, {"ordered", ordered},
	{"magnitudes", magnitudes},
	{"knapsacks", knapsacks},
}

// Edge returns a tiny model at the edges of domains and of floating point, and exactly feasible points of it. If its
// variables are all integer, these are all the points that can be decided. No such model is unbounded, but at a pole.
func Edge(seed uint64) (m *model.Model, points [][]float64) {
	recipe := edgeRecipes[seed%uint64(len(edgeRecipes))]
	s := &sketch{builder: &builder{Rand: rand.New(rand.NewPCG(seed, 7))}}
	recipe.draw(s)
	m = Written(strings.Join(s.declarations, " "), s.objective, s.rows...)
	m.Name = fmt.Sprint(recipe.name, "_", seed)
	for i := range m.Constraints {
		m.Constraints[i].Redundant = s.oneIn(8) // a claim without a proof, and mostly false
	}
	return m, slices.DeleteFunc(Grid(s.axes), func(x []float64) bool { return TruthAt(m, x).Violation.Hi != 0 })
}

func (s *sketch) declare(kind, bounds string, values ...float64) string {
	name := fmt.Sprint("v", len(s.names))
	s.names = append(s.names, name)
	s.declarations = append(s.declarations, name+kind+bounds)
	s.axes = append(s.axes, values)
	return name
}

func (s *sketch) integer(lower, upper int) string {
	var values []float64
	for n := lower; n <= upper; n++ {
		values = append(values, float64(n))
	}
	return s.declare(":integer", fmt.Sprintf("[%d,%d]", lower, upper), values...)
}

// tenths declares a continuous variable whose bounds are given in tenths.
func (s *sketch) tenths(lower, upper, stride int) string {
	var values []float64
	for n := lower; n <= upper; n += stride {
		values = append(values, float64(n)/10)
	}
	return s.declare("", fmt.Sprintf("[%v,%v]", float64(lower)/10, float64(upper)/10), values...)
}

func (s *sketch) pick(choices ...string) string { return choices[s.IntN(len(choices))] }

// vanishing returns a linear expression with inexact coefficients that is exactly zero at some point of the grid.
func (s *sketch) vanishing() string {
	j, slope := s.IntN(len(s.names)), s.pick("0.1", "(-0.1)", "0.3", "0.7", "(-1.1)", "0.29")
	root := s.axes[j][s.IntN(len(s.axes[j]))]
	return fmt.Sprintf("(%s*(%v) - %s*%s)", slope, root, slope, s.names[j])
}

var (
	jumps = []string{
		"floor(%[1]s + 2)", "ceil(%[1]s - 1)", "floor(10*%[1]s)", "ceil(%[1]s*%[2]s)", "if(le(%[1]s, 0), %[2]s, 1 - %[2]s)",
		"if(gt(%[1]s, 0), log(%[1]s), %[2]s)", "if(ge(%[1]s, 0), sqrt(%[1]s), 2)", "if(eq(%[1]s, 0), -1, %[2]s^2)",
		"asin(%[1]s + 1)", "asin(%[1]s - 1)", "sqrt(%[1]s)", "%[1]s^0.6", "%[1]s*%[2]s",
	}
	poles = []string{"1/%[1]s", "log(%[1]s)", "%[2]s/%[1]s", "%[1]s^(-2)", "%[1]s*log(%[1]s)", "%[2]s^3", "exp(%[2]s)"}
)

func (s *sketch) sumOf(shapes []string) string {
	terms := []string{product(s.number(-2, 2), s.pick(s.names...))}
	for range s.count(1, 2) {
		weight := s.number(-3, 3)
		terms = append(terms, product(weight, sum(fmt.Sprintf(s.pick(shapes...), s.vanishing(), s.pick(s.names...)))))
	}
	return sum(terms...)
}

func (s *sketch) drawRows(shapes []string) {
	s.objective = s.pick("min ", "max ") + s.sumOf(shapes)
	for range s.count(0, 2) {
		s.rows = append(s.rows, s.sumOf(shapes)+s.pick(" <= ", " >= ")+s.number(-2, 2))
	}
}

// enumerated has only integers, some with one value.
func enumerated(s *sketch) {
	for range s.count(1, 3) {
		lower := s.count(-3, 3)
		s.integer(lower, lower+s.IntN(2)*s.count(0, 5))
	}
	s.drawRows(append(poles[:len(poles):len(poles)], jumps...))
}

// stepped has continuous variables, some fixed, under functions that jump or whose domain ends.
func stepped(s *sketch) {
	for range s.count(1, 2) {
		lower := s.count(-20, 20)
		s.tenths(lower, lower+min(s.IntN(4), 1)*s.count(1, 15), 1)
	}
	s.drawRows(jumps)
}

// freeLinear is an LP in unbounded variables whose objective is a sum of its rows, and so least on a whole face.
func freeLinear(s *sketch) {
	for range s.count(2, 4) {
		s.declare("", s.pick("", "", "[0,]"), float64(s.count(0, 30))/10)
	}
	var parts []string
	for range s.count(1, 3) {
		var terms []string
		for j, name := range s.names {
			terms = append(terms, fmt.Sprintf("%s*(%s - %v)", s.number(-3, 3), name, s.axes[j][0]))
		}
		s.rows = append(s.rows, sum(terms...)+s.pick(" >= 0", " >= 0", " == 0"))
		parts = append(parts, product(s.number(0, 2), sum(terms...)))
	}
	s.objective = "min " + sum(parts...) + " + " + s.number(-3, 3)
}

// ordered is bounded only because a row or a domain keeps one variable above another, along an endless ridge.
func ordered(s *sketch) {
	bounds := s.pick("[0,]", "[1,]", "[1,5]")
	a, b, scale := s.declare("", bounds, 1), s.declare("", bounds, 1), s.declare("", "[0,]", 0)
	s.rows = []string{fmt.Sprintf(s.pick("%s >= %s", "%s^2 >= %s^2", "%s^3 - %s^3 >= 0", "0*(%s - %s)^0.5 <= 1"), a, b)}
	shape := s.pick("%[1]s^2 - %[2]s^2 + %[3]s", "%[3]s*%[1]s - %[3]s*%[2]s", "%[1]s^3 - %[2]s^3 + %[3]s^2")
	ridge := sum(fmt.Sprintf(shape, a, b, scale))
	s.objective = "min " + product(s.number(0.5, 3), ridge) + " + " + product(s.number(0, 2), a)
}

// magnitudes has rows of any size from 1e-30 to 1e30, and a switch with a huge coefficient.
func magnitudes(s *sketch) {
	x, y, on := s.tenths(0, 50, 5), s.tenths(0, 50, 5), s.integer(0, 1)
	body := s.pick(x, x+"*"+y, x+" + 0.5*"+y, x+"^2 - "+y)
	exponent := s.count(-30, 30)
	relation := s.pick("<=", ">=", "==")
	s.rows = []string{fmt.Sprintf("6e%d*(%s) %s %de%d", exponent, body, relation, 3*s.count(1, 9), exponent)}
	if digits := s.count(6, 18); s.oneIn(2) {
		s.rows = append(s.rows, fmt.Sprintf("5e%d*%s - %s*%s <= 4%s8", digits, on, x, y, strings.Repeat("9", digits-1)))
	}
	s.objective = "min " + sum(product(s.number(-1, 2), x), product(s.number(-1, 2), y), "-10*"+on)
}

// knapsacks has the rows that cuts for integers come from: capacities, fixed charges and conflicts, with products.
func knapsacks(s *sketch) {
	var switches, weights, costs, flows []string
	for range s.count(3, 5) {
		on := s.integer(0, s.count(1, 2))
		switches = append(switches, on)
		weights = append(weights, product(s.number(0.5, 9), on))
		costs = append(costs, product(s.number(-9, 5), on))
	}
	for range s.count(0, 2) {
		flow := s.tenths(0, 30, 10)
		s.rows, flows = append(s.rows, flow+" <= "+product(s.number(1, 9), s.pick(switches...))), append(flows, flow)
		costs = append(costs, fmt.Sprintf(s.pick("%s*%s", "%s*%s^2", "%s*sqrt(%s)"), s.number(-4, 3), flow))
	}
	s.rows = append(s.rows, sum(append(weights, flows...)...)+" <= "+s.number(5, 15))
	if len(flows) > 0 {
		s.rows = append(s.rows, sum(flows...)+" >= "+s.pick("1", "2"))
	}
	for range s.count(0, 3) {
		pair := s.pick(switches...) + s.pick(" + ", " - ", "*") + s.pick(switches...)
		s.rows = append(s.rows, pair+s.pick(" <= 1", " >= 1", " <= 0"))
	}
	for range s.count(0, 6) {
		costs = append(costs, product(s.number(-5, 5), s.pick(switches...), s.pick(s.names...)))
	}
	s.objective = "min " + sum(costs...)
}
