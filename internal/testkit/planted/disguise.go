package planted

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// PointMap takes a point of a model to the same point of a disguised copy.
type PointMap func(point []float64) []float64

// Rename returns a copy of m whose variables are x1, x2, ... and whose rows are e1, e2, ...
func Rename(m *model.Model) *model.Model {
	out := clone(m)
	for j := range out.Variables {
		out.Variables[j].Name = fmt.Sprint("x", j+1)
	}
	for i := range out.Constraints {
		out.Constraints[i].Name = fmt.Sprint("e", i+1)
	}
	return out
}

// Shuffle returns a copy of m with its variables, rows, terms and factors in a random order.
func Shuffle(m *model.Model, seed uint64) (*model.Model, PointMap) {
	r, out := rand.New(rand.NewPCG(seed, 1)), clone(m)
	place := r.Perm(len(m.Variables))
	for j, v := range m.Variables {
		out.Variables[place[j]] = v
	}
	shuffle(r, out.Constraints)
	rewrite(out, func(e *symbolic.Expr) *symbolic.Expr {
		switch e.Op {
		case symbolic.OpVar:
			e.Index = place[e.Index]
		case symbolic.OpSum, symbolic.OpProduct:
			shuffle(r, e.Args)
		}
		return e
	})
	return out, func(point []float64) []float64 {
		moved := make([]float64, len(place))
		for j, to := range place {
			moved[to] = point[j]
		}
		return moved
	}
}

func shuffle[T any](r *rand.Rand, list []T) {
	r.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}

// Rescale returns a copy of m with each continuous variable in a new unit, and each row multiplied by a constant
// that may be negative. The objective keeps its values.
func Rescale(m *model.Model, seed uint64) (*model.Model, PointMap) {
	r := rand.New(rand.NewPCG(seed, 2))
	factor := func() symbolic.Rat { return symbolic.Decimal([]float64{0.1, 0.25, 0.5, 1, 2, 5, 10}[r.IntN(7)]) }
	return InUnits(m, factor, func() symbolic.Rat { return factor().Mul(symbolic.Int(int64(1 - 2*r.IntN(2)))) })
}

// InUnits is Rescale with a source of positive units for the variables, and one of factors for the rows.
func InUnits(m *model.Model, unit, factor func() symbolic.Rat) (*model.Model, PointMap) {
	out := clone(m)
	units := make([]symbolic.Rat, len(m.Variables)) // the old variable is unit times the new one
	for j := range out.Variables {
		v := &out.Variables[j]
		if units[j] = symbolic.Int(1); v.Type == model.Continuous {
			units[j] = unit()
		}
		v.Lower.Value, v.Upper.Value = v.Lower.Value.Quo(units[j]), v.Upper.Value.Quo(units[j])
		if v.Start != nil {
			v.Start = new(*v.Start / units[j].Float())
		}
	}
	rewrite(out, func(e *symbolic.Expr) *symbolic.Expr {
		if e.Op == symbolic.OpVar && !units[e.Index].IsOne() {
			return symbolic.Product(symbolic.Const(units[e.Index]), e)
		}
		return e
	})
	for i, c := range out.Constraints {
		out.Constraints[i] = scaledRow(c, factor())
	}
	return out, func(point []float64) []float64 {
		scaled := make([]float64, len(units))
		for j, unit := range units {
			scaled[j] = point[j] / unit.Float()
		}
		return scaled
	}
}

// Normalize returns a copy of m with each row multiplied by the power of ten that brings its largest coefficient
// near 1, so that a solver's absolute tolerance means the same in each.
func Normalize(m *model.Model) *model.Model {
	out := clone(m)
	for i, row := range model.NewSystem(m).Rows {
		if _, terms := row.Body.Split(); len(terms) > 0 {
			out.Constraints[i] = scaledRow(m.Constraints[i], symbolic.Int(10).PowInt(-int(math.Floor(math.Log10(terms.Norm())))))
		}
	}
	return out
}

func scaledRow(c model.Constraint, factor symbolic.Rat) model.Constraint {
	c.Body = symbolic.Product(symbolic.Const(factor), c.Body)
	c.Lower.Value, c.Upper.Value = c.Lower.Value.Mul(factor), c.Upper.Value.Mul(factor)
	if factor.Sign() < 0 {
		c.Lower, c.Upper = c.Upper, c.Lower
	}
	return c
}

// clone copies m without its format's extras, which refer to variables and rows by place.
func clone(m *model.Model) *model.Model {
	out := m.Clone()
	out.Extras = nil
	return out
}

// rewrite replaces each node of m, from the leaves up, by what change makes of a copy. Shared nodes stay shared.
func rewrite(m *model.Model, change func(*symbolic.Expr) *symbolic.Expr) {
	visit := symbolic.Rewriter(change)
	for i, c := range m.Constraints {
		m.Constraints[i].Body = visit(c.Body)
	}
	if m.Objective != nil {
		m.Objective.Expr = visit(m.Objective.Expr)
	}
}
