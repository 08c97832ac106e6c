package search

import (
	"cmp"
	"math"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/bnb/blocks"
	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/internal/scaling"
	"github.com/grcfind/grcfind/presolve"
)

// searchReduced searches the presolved model, and returns the result in terms of the user's.
//
// The presolved rows are proved and the units exact, so the bound holds for the user's model. A point must be judged
// again: rounding may have moved it, and presolve may have dropped a row that only restricted a domain. If that leaves
// the gap open, or the result is a ray, the search starts again on models that are nearer to the user's. It also does,
// in units that the best point suggests, if the first ones prove too coarse.
func (s *search) searchReduced(whole, problem bnb.Problem, reduced *presolve.Reduced) bnb.Result {
	result, reduced := s.searchWithRestarts(whole, problem, reduced)
	for i, j := range result.UnboundedVariables {
		result.UnboundedVariables[i] = reduced.Origin(j)
	}
	if reduced.Model != whole.Model && (result.Status == bnb.Unbounded || s.lacksItsPoint(result)) {
		whole.Start = s.best.X
		result = s.searchAgain(whole, nil, result)
	}
	if result.Status == bnb.Abandoned || result.Obstacle == bnb.Precision && s.answer.X != nil {
		s.unitsAreFinal = true
		s.useUnits(scaling.At(s.original, s.answer.X))
		result = s.searchAgain(s.wholeProblem(), nil, result)
	}
	if s.isScaled() && s.lacksItsPoint(result) {
		s.unitsAreFinal = true
		s.useUnits(scaling.None(s.original))
		result = s.searchAgain(s.wholeProblem(), nil, result)
	}
	if s.lacksItsPoint(result) {
		result.Status, result.Obstacle = bnb.Unresolved, bnb.Precision
	}
	return result
}

// searchTree runs one branch and bound with the nodes that are left. Its result has the user's units and best point.
// postsolve is nil if the problem is the search's whole model.
func (s *search) searchTree(problem bnb.Problem, postsolve func([]float64) []float64, nodesSpent int64) bnb.Result {
	if postsolve == nil {
		postsolve = func(x []float64) []float64 { return x }
	}
	options := s.Tree
	options.Progress = s.observe
	if s.Improved != nil {
		options.Improved = func(x []float64, p bnb.Progress) { s.offer(postsolve(x), p.FoundBy) }
	}
	if options.NodeLimit > 0 {
		options.NodeLimit -= nodesSpent
	}
	options.Abandon = func(p bnb.Progress) bool {
		return !s.unitsAreFinal && isOutOfScale(p) || s.stall != nil && s.stall.hasBetterRoot(p)
	}
	options.Lift = blocks.Lift(problem, options.Engine, options.Threads)
	r := bnb.Solve(s.ctx, problem, options)
	r.Progress, r.RootBound = s.inOriginalUnits(r.Progress), s.units.OriginalValue(r.RootBound)
	if r.Status != bnb.Infeasible && r.Refutes(s.answer.Objective) {
		s.setAnswer(local.Point{Objective: math.Inf(1)})
	}
	if r.Point != nil {
		s.offer(postsolve(r.Point), r.FoundBy)
	}
	if r.Status == bnb.Infeasible && s.answer.X != nil { // the point is feasible only within the tolerance
		r.Status, r.Obstacle, r.Bound, r.RootBound = bnb.Unresolved, bnb.NearlyFeasible, math.Inf(-1), math.Inf(-1)
	}
	r.Point, r.Best, r.FoundBy = s.answer.X, s.answer.Objective, s.foundBy
	r.Nodes += nodesSpent
	return r
}

// observe reports the state of a tree, which is in the search's units.
func (s *search) observe(p bnb.Progress) {
	p = s.inOriginalUnits(p)
	if s.answer.X != nil && (p.FoundBy == bnb.FromStart || s.answer.Objective < p.Best) {
		p.Best, p.FoundBy = s.answer.Objective, s.foundBy
	}
	s.Progress(p)
}

// isOutOfScale reports whether a search is held up by a best value that is far smaller than the model's numbers
// suggest.
func isOutOfScale(p bnb.Progress) bool {
	const patience, tiny = 256, 1e-5
	return p.Nodes >= patience && math.Abs(p.Best) < tiny && p.ZeroGap == 0
}

// searchAgain follows a search with another, unless a limit forbids it. The better of the two bounds holds.
func (s *search) searchAgain(problem bnb.Problem, postsolve func([]float64) []float64, last bnb.Result) bnb.Result {
	if s.Tree.NodeLimit > 0 && last.Nodes >= s.Tree.NodeLimit {
		last.Status, last.Obstacle = bnb.NodeLimit, bnb.NoObstacle
		return last
	}
	r := s.searchTree(problem, postsolve, last.Nodes)
	if r.Status != bnb.Unbounded {
		r.Bound, r.RootBound = max(r.Bound, last.Bound), max(r.RootBound, last.RootBound)
	}
	return r
}

// lacksItsPoint reports whether a tree has closed its gap by a point that the user's model does not bear out.
func (s *search) lacksItsPoint(r bnb.Result) bool {
	gap := cmp.Or(s.Tree.Gap, bnb.DefaultGap)
	closed := r.Best-r.Bound <= max(gap*math.Abs(r.Best), r.GapAtZero()) && r.Point != nil && !r.Refutes(r.Best)
	return r.Status == bnb.Optimal && !closed
}
