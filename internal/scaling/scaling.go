// Package scaling restates a model in units in which its variables, rows and objective are near 1.
//
// Simplex and barrier methods, cuts and branching all have absolute thresholds, which suit numbers of moderate size. A
// model in SI units may hold 1e-14 or 1e14. Its restatement differs only by powers of ten, which are exact, so the two
// have the same feasible points and the same optima.
package scaling

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// The decimal logarithms of the least and the greatest size that a model may hold and stay in its own units.
const leastModerate, greatestModerate = -3.5, 8.5

// objectiveSize is the decimal logarithm to which a large objective is reduced, so that an absolute gap stays small.
const objectiveSize = 3

// Scaled is a model in other units.
type Scaled struct {
	// Model is the original itself if that needs no scaling.
	Model *model.Model
	// variables holds the decimal exponent of each variable's unit, and objective that of the objective's.
	variables []int
	objective int
}

// None leaves a model in its own units.
func None(m *model.Model) *Scaled { return &Scaled{Model: m} }

// New scales an algebraic model by the sizes that its bounds and coefficients suggest, if any of them is extreme.
func New(m *model.Model) *Scaled {
	w := newRewriter(m, fit(m))
	if !w.findsExtreme() {
		return None(m)
	}
	return w.restate()
}

// At scales a model by the values of a point, which show sizes that its bounds do not. Without a point it is New.
func At(m *model.Model, point []float64) *Scaled {
	if point == nil {
		return New(m)
	}
	s := fit(m)
	for j, value := range point {
		if value != 0 {
			s.variables[j] = math.Log10(math.Abs(value))
		}
	}
	for e := range s.growths {
		s.growths[e] = math.Log10(math.Abs(symbolic.Evaluate(e, point)))
	}
	return newRewriter(m, s).restate()
}

func (w *rewriter) restate() *Scaled {
	m := *w.model
	m.Variables, m.Constraints, m.Extras = slices.Clone(m.Variables), slices.Clone(m.Constraints), nil
	s := &Scaled{Model: &m, variables: make([]int, len(m.Variables))}
	for j := range m.Variables {
		v := &m.Variables[j]
		s.variables[j] = w.rewrite(symbolic.Var(j)).exponent
		v.Lower, v.Upper = shiftedBound(v.Lower, -s.variables[j]), shiftedBound(v.Upper, -s.variables[j])
		if v.Start != nil {
			v.Start = new(shifted(*v.Start, -s.variables[j]))
		}
	}
	for i := range m.Constraints {
		c := &m.Constraints[i]
		body := w.rewrite(c.Body)
		exponent := body.unit()
		c.Body, c.Lower, c.Upper = body.in(exponent), shiftedBound(c.Lower, -exponent), shiftedBound(c.Upper, -exponent)
	}
	if m.Objective != nil {
		body := w.rewrite(m.Objective.Expr)
		if s.objective = body.unit(); s.objective > 0 {
			s.objective = max(0, s.objective-objectiveSize)
		}
		m.Objective = &model.Objective{Name: m.Objective.Name, Maximize: m.Objective.Maximize, Expr: body.in(s.objective)}
	}
	return s
}

// Point returns Model's point for one of the original, or nil for nil.
func (s *Scaled) Point(x []float64) []float64 { return s.convert(x, -1) }

// Original returns the original's point for one of Model.
func (s *Scaled) Original(x []float64) []float64 { return s.convert(x, 1) }

func (s *Scaled) convert(x []float64, sign int) []float64 {
	x = slices.Clone(x)
	for j, exponent := range s.variables[:min(len(x), len(s.variables))] {
		x[j] = shifted(x[j], sign*exponent)
	}
	return x
}

// Value returns the value of Model's objective for one of the original's.
func (s *Scaled) Value(value float64) float64 { return shifted(value, -s.objective) }

// OriginalValue is the inverse of Value. It rounds down, so that a lower bound stays one.
func (s *Scaled) OriginalValue(value float64) float64 {
	if s.objective == 0 || !interval.IsFinite(value) {
		return value
	}
	return symbolic.Exact(value).Mul(powerOfTen(s.objective)).Interval().Lo
}

func powerOfTen(exponent int) symbolic.Rat { return symbolic.Int(10).PowInt(exponent) }

// shifted moves the decimal point of a number as it is printed, so that short decimals stay short.
func shifted(value float64, places int) float64 {
	if places == 0 || !interval.IsFinite(value) {
		return value
	}
	return symbolic.Decimal(value).Mul(powerOfTen(places)).Float()
}

func shiftedBound(b model.Bound, places int) model.Bound {
	b.Value = b.Value.Mul(powerOfTen(places))
	return b
}
