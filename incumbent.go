package grcfind

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/spelling"
	"github.com/grcfind/grcfind/model"
)

// sameValue is the relative distance within which two values of the objective are those of one point.
const sameValue = 1e-7

// Incumbent is the best point so far of a running search. It has been checked against the model as written.
type Incumbent struct {
	Version   int     `json:"version"`
	Model     string  `json:"model"`
	Objective float64 `json:"objective"`
	// FoundBy names the heuristic that found it.
	FoundBy string             `json:"found_by"`
	Seconds float64            `json:"seconds"`
	Values  map[string]float64 `json:"solution"`
}

// polishingTime is how long the last point may be polished, even after the time limit.
const polishingTime = time.Second

// offer takes a point of the search's model, or a feasible one near it, if that is the best so far.
func (s *search) offer(x []float64, foundBy string) {
	point, feasible := s.mended(x)
	if !feasible || !(point.Objective < s.answer.Objective) {
		return
	}
	s.setAnswer(point)
	if foundBy != bnb.FromStart || s.foundBy == "" {
		s.foundBy = foundBy
	}
	if s.Improved != nil {
		s.Improved(Incumbent{
			Version: ResultVersion, Model: s.model.Name, Objective: *s.inOwnSense(point.Objective), FoundBy: s.foundBy,
			Seconds: time.Since(s.start).Seconds(), Values: byName(s.own, point.X),
		})
	}
}

func (s *search) setAnswer(point local.Point) {
	s.answer, s.best = point, local.Point{X: s.units.Point(point.X), Objective: s.units.Value(point.Objective)}
}

// mended returns a feasible point of the user's model at or near a point of the search's.
func (s *search) mended(x []float64) (local.Point, bool) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(s.ctx), polishingTime)
	defer cancel()
	point, feasible := s.searcher().Mend(ctx, x)
	if !feasible || s.model == s.original {
		return point, feasible
	}
	return s.referee().Mend(ctx, s.units.Original(point.X))
}

// offerEarly offers a point that the local search found before the tree began, and reports the best one.
func (s *search) offerEarly(x []float64) {
	s.offer(x, "multistart")
	s.observe(bnb.Progress{Best: s.best.Objective, Bound: math.Inf(-1), FoundBy: s.foundBy})
}

// seekFirstPoint runs one local solve from the user's start on a large model, where each later stage is dear. With
// integers the rounding needs a relaxation's point, so it waits for that.
func (s *search) seekFirstPoint(system *model.System) {
	const large = 5000 // terms
	terms := 0
	for _, row := range system.Rows {
		terms += len(row.Body)
	}
	isInteger := func(v model.Variable) bool { return v.Type != model.Continuous }
	if terms < large || s.best.X != nil || slices.ContainsFunc(system.Variables, isInteger) || plugin.From(s.ctx).IsDisabled("multistart") {
		return
	}
	defer s.time("first-point")()
	ctx, cancel := s.untilShareOfRest(firstPointShare)
	defer cancel()
	if point, found := s.searcher().Search(ctx, nil, nil, nil, 1); found {
		s.offerEarly(point.X)
		s.hasFirstPoint = s.best.X != nil
	}
}

// withScout runs a step that needs one core. A second one, if there is one, meanwhile searches for points. It reports
// whether that found any.
func (s *search) withScout(step func()) bool {
	if s.Threads < 2 {
		step()
		return false
	}
	var best *local.Point
	local.New(s.model, s.engine).SearchDuring(s.ctx, step, func(point local.Point) { best = &point })
	if best != nil {
		s.offerEarly(best.X)
	}
	return best != nil
}

// startValues returns the user's start by variable, with NaN where it gives no value.
func (s *search) startValues() ([]float64, error) {
	places, x := map[string]int{}, slices.Repeat([]float64{math.NaN()}, len(s.model.Variables))
	for j, v := range s.own {
		places[v.Name] = j
	}
	for _, name := range slices.Sorted(maps.Keys(s.Start)) {
		j, known := places[name]
		if !known {
			return nil, fmt.Errorf("the start gives %q, which is no variable of the model%s", name, spelling.Hint(name, s.model.VariableNames()))
		}
		if x[j] = s.Start[name]; math.IsNaN(x[j]) || math.IsInf(x[j], 0) {
			return nil, fmt.Errorf("the start gives %q no finite value", name)
		}
	}
	return x, nil
}

// takeStart makes the user's start the best point. One that is partial is completed, and one that is infeasible is
// repaired, by local solves. It returns a warning if the given values could not be kept.
func (s *search) takeStart(x []float64) (warnings []string) {
	ctx, cancel := s.untilShareOfRest(searchProposingShare)
	defer cancel()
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
			return []string{"the start is not feasible, and no feasible point was found near it"}
		}
		warnings = []string{"the start is not feasible, so a feasible point near it was taken"}
	}
	s.offer(point.X, bnb.FromStart)
	return warnings
}
