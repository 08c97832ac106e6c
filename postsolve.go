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
func (s *search) searchReduced(whole, problem bnb.Problem, reduced *presolve.Reduced) bnb.Result {
	result := bnb.Solve(s.ctx, problem, s.treeOptions(reduced.Postsolve))
	for i, j := range result.UnboundedVariables {
		result.UnboundedVariables[i] = reduced.Origin(j)
	}
	if !math.IsInf(result.Best, 1) {
		s.offer(reduced.Postsolve(result.Point), result.FoundBy)
	}
	// The search stops a hundredth short of the gap asked for, which leaves this much room.
	room := 0.005 * max(cmp.Or(s.Gap, 1e-4)*math.Abs(result.Best), 1e-6)
	holds := s.best.Objective <= result.Best+room || result.Status != bnb.Optimal && s.best.X != nil
	if reduced.Model == whole.Model || holds && result.Status != bnb.Unbounded {
		return s.withBest(result)
	}
	whole.Start = s.best.X
	again := bnb.Solve(s.ctx, whole, s.treeOptions(func(x []float64) []float64 { return x }))
	if again.Point != nil {
		s.offer(again.Point, again.FoundBy)
	}
	if again.Nodes += result.Nodes; again.Status != bnb.Unbounded {
		again.Bound = max(again.Bound, result.Bound)
	}
	return s.withBest(again)
}

// withBest gives a result the best point of the user's model.
func (s *search) withBest(r bnb.Result) bnb.Result {
	if s.best.X == nil {
		return r
	}
	if r.Status == bnb.Infeasible { // the point is feasible only within the tolerance
		r.Status, r.Obstacle, r.Bound, r.RootBound = bnb.Unresolved, bnb.NearlyFeasible, math.Inf(-1), math.Inf(-1)
	}
	r.Point, r.Best, r.FoundBy = s.best.X, s.best.Objective, s.foundBy
	r.Bound, r.RootBound = min(r.Bound, r.Best), min(r.RootBound, r.Best)
	return r
}

// mended returns a feasible point of the user's model at or near x.
func (s *search) mended(x []float64) (local.Point, bool) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(s.ctx), polishingTime)
	defer cancel()
	return s.searcher().Mend(ctx, x)
}
