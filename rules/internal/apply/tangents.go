package apply

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules/internal/pattern"
	"github.com/grcfind/grcfind/symbolic"
)

var errNoCurve = errors.New("it needs exactly one term that the model lacks or that is its only nonlinear one: " +
	"a function, or x^a*y^(1 - a) on the greater side")

// tangentsOf returns the family of step i: its rows for each value of the parameter or, if it has none, the rows with a
// line in place of the proved row's curved term.
func (in *instance) tangentsOf(i int, place pattern.Place, row proof.Fact) (derive.Tangents, error) {
	if slices.Contains(in.rule.Steps[i].Slots, in.rule.Parameter) {
		return in.parameterTangents(i, place), nil
	}
	curved := in.Ring.Nonlinear(in.Poly(row))
	if len(curved) > 1 {
		curved = curved.Without(func(t symbolic.Term) bool { return in.Has(t.Mono) })
	}
	if len(curved) == 1 {
		if tangents, ok := in.TangentsOf(row, curved[0]); ok {
			return tangents, nil
		}
	}
	return derive.Tangents{}, errNoCurve
}

// parameterTangents returns the rows of a step for every positive value of the rule's parameter t. Each is proved as
// the step says, when it is asked for. They read c + b*t + a*t^2 >= 0, so three of them give a, b and c.
//
// Where a point has b^2 > 4*a*c, the row with t = sqrt(c/a) cuts it off by most for its size.
func (in *instance) parameterTangents(i int, place pattern.Place) derive.Tangents {
	const perDecade = 3 * derive.SlopesPerDecade
	step, start := &in.rule.Steps[i], *in
	at := func(t symbolic.Rat) (*instance, symbolic.Poly) {
		again := start
		again.givens, again.hinted = slices.Clone(start.givens), false
		again.Budget = work.NewBudget(context.Background(), 2*searchSteps)
		again.Set(in.rule.Parameter, symbolic.Constant(t))
		p, _ := again.Eval(step.Form)
		return &again, p
	}
	var rows [3]symbolic.Poly // at -1, 0 and 1
	budget := in.Budget
	for k := range rows {
		_, p := at(symbolic.Int(int64(k - 1)))
		rows[k], _ = in.Express(in.Normal(p), in.wording)
	}
	in.Budget = budget
	in.Set(in.rule.Parameter, unity)
	return derive.Tangents{
		Grid: derive.Geometric(perDecade),
		At: func(t symbolic.Rat) derive.Cut {
			again, p := at(t)
			return derive.Cut{Poly: again.goal(p, step).Written.Poly, Prove: func() proof.Fact {
				again, p := at(t)
				fact, _ := again.derive(i, place, again.goal(p, step)) // a tangent without a proof is left out
				return fact
			}}
		},
		Aim: func(point derive.Point) float64 {
			c := point.Of(rows[1])
			b, a := (point.Of(rows[2])-point.Of(rows[0]))/2, (point.Of(rows[2])+point.Of(rows[0]))/2-c
			for _, t := range []float64{math.Sqrt(c / a), -b / (2 * a), -2 * c / b} {
				if t > 0 && derive.IsFinite(t) {
					return t
				}
			}
			return 1
		},
	}
}
