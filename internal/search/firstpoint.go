package search

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/model"
)

// early is the heuristic that is credited with the points from before the tree.
const early = "multistart"

// largeModel is the number of terms from which each later stage is dear.
const largeModel = 5000

// dearSolve is the work from which one local solve must do until the tree begins.
const dearSolve = 1e9

// seekFirstPoint takes the user's start. Failing that, a large model gets one local solve from its own start values;
// with integers, the rounding waits for a relaxation's point. It reports whether that solve has found a point, and was
// too dear to make again from the relaxation's.
func (s *search) seekFirstPoint(system *model.System) bool {
	defer s.time("first-point")()
	ctx, cancel := work.ShareOfTimeLeft(s.ctx, firstPointShare)
	defer cancel()
	if s.Start != nil {
		s.takeStart(ctx, s.units.Point(s.Start))
	}
	terms := 0
	for _, row := range system.Rows {
		terms += len(row.Body)
	}
	hasIntegers := slices.ContainsFunc(system.Variables, func(v model.Variable) bool { return v.Type != model.Continuous })
	if terms < largeModel || hasIntegers || s.best.X != nil || plugin.From(ctx).IsDisabled(early) {
		return false
	}
	if point, found := s.searcher().First(ctx); found {
		s.offerEarly(point.X)
	}
	return s.best.X != nil && s.searcher().Work() >= dearSolve
}

// takeStart makes the user's start the best point. One that is partial is completed, and one that is infeasible is
// repaired, by local solves. It warns if the given values could not be kept.
func (s *search) takeStart(ctx context.Context, x []float64) {
	point, feasible := s.searcher().Check(x)
	if !feasible && slices.ContainsFunc(x, math.IsNaN) {
		lower, upper := slices.Clone(x), slices.Clone(x)
		for j := range x {
			if math.IsNaN(x[j]) {
				lower[j], upper[j] = math.Inf(-1), math.Inf(1)
			}
		}
		point, feasible = s.searcher().Search(ctx, [][]float64{x}, lower, upper, 2)
	}
	if !feasible {
		if point, feasible = s.searcher().Improve(ctx, x, nil, nil); !feasible {
			s.warnings = append(s.warnings, "the start is not feasible, and no feasible point was found near it")
			return
		}
		s.warnings = append(s.warnings, "the start is not feasible, so a feasible point near it was taken")
	}
	s.offer(point.X, bnb.FromStart)
}

// offerEarly offers a point that the local search found before the tree began, and reports the best one.
func (s *search) offerEarly(x []float64) {
	s.offer(x, early)
	s.Progress(bnb.Progress{Best: s.answer.Objective, Bound: math.Inf(-1), FoundBy: s.foundBy})
}

// withScout runs a step that needs one core. A second one, if there is one, meanwhile searches for points. It reports
// whether that found any.
func (s *search) withScout(step func()) bool {
	if s.Tree.Threads < 2 {
		step()
		return false
	}
	var best *local.Point
	local.New(s.units.Model, s.engine).SearchDuring(s.ctx, step, func(point local.Point) { best = &point })
	if best != nil {
		s.offerEarly(best.X)
	}
	return best != nil
}
