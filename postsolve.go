package grcfind

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/presolve"
)

// polishingTime is how long the last point may be polished, even after the time limit.
const polishingTime = time.Second

// searchReduced searches the presolved model, and returns the result in terms of the user's, which is whole.
//
// The presolved rows are proved, so their bound holds for the user's model. A point must be judged again: rounding may
// have moved it, and presolve may have dropped a row that only restricted a domain. If it cannot be mended, or the
// result is a ray, the user's model is searched as it stands.
func (r *run) searchReduced(whole, problem bnb.Problem, reduced *presolve.Reduced, options bnb.Options) bnb.Result {
	result := bnb.Solve(r.ctx, problem, options)
	if reduced.Model == whole.Model {
		return result
	}
	for i, j := range result.UnboundedVariables {
		result.UnboundedVariables[i] = reduced.Origin(j)
	}
	if math.IsInf(result.Best, 1) && result.Status != bnb.Unbounded {
		return result
	}
	var value float64
	whole.Start, value = r.mended(reduced.Postsolve(result.Point))
	// The search stops a hundredth short of the gap asked for, which leaves this much room.
	room := 0.005 * max(cmp.Or(options.Gap, 1e-4)*math.Abs(result.Best), 1e-6)
	if result.Status != bnb.Unbounded && (value <= result.Best+room || result.Status != bnb.Optimal && whole.Start != nil) {
		result.Point, result.Best = whole.Start, value
		result.Bound, result.RootBound = min(result.Bound, value), min(result.RootBound, value)
		return result
	}
	again := bnb.Solve(r.ctx, whole, options)
	if again.Nodes += result.Nodes; again.Status != bnb.Unbounded {
		again.Bound = max(again.Bound, min(result.Bound, again.Best))
	}
	return again
}

// mended returns a feasible point of the user's model at or near x, with its value, or nil and +Inf.
func (r *run) mended(x []float64) ([]float64, float64) {
	searcher := local.New(r.model, r.engine)
	point, feasible := searcher.Check(x)
	if !feasible && x != nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(r.ctx), polishingTime)
		defer cancel()
		point, feasible = searcher.Improve(ctx, x, nil, nil)
	}
	if !feasible {
		return nil, math.Inf(1)
	}
	return point.X, point.Objective
}
