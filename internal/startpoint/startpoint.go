// Package startpoint searches for the feasible point that an analysis measures its gains against and hands on, within
// a small allowance of work.
package startpoint

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/presolve"
	"github.com/grcfind/grcfind/relax/lp"
)

// allowance is the most attempts of a local search, and the work after which it makes no more.
type allowance struct {
	attempts int
	work     int64
}

var (
	quickSearch    = allowance{4, 20e6}
	thoroughSearch = allowance{24, 300e6}
	// A solver that is given a start skips some of its own heuristics, so a poor one does harm.
	furtherSearch = allowance{100, 40e6}
	// Added rows hinder those heuristics too, so a model that gets some is owed a good start, and above all any.
	searchWithRows, searchWithRowsForAnyPoint = allowance{100, 200e6}, allowance{100, 2000e6}
)

// A further search ends early once confirmations attempts have met the best value again, unless its work is trifling.
const confirmations, triflingWork = 3, 15e6

// sameValue is the relative distance within which two values are the same.
const sameValue = 1e-6

// Search holds the best feasible point so far. It searches the presolved model, and judges points by the user's.
type Search struct {
	model     *model.Model
	presolved func() *presolve.Reduced
	engine    lp.Factory
	first     allowance
	// whole judges points. searcher works on the presolved model, unless its points have proved useless.
	whole, searcher *local.Searcher
	reduced         *presolve.Reduced
	// best is the searcher's best point. neighbourWork went into its neighbours, since they last gave a better one.
	best          local.Point
	neighbourWork int64
	confirmed     int

	// Value is the minimised objective, or +Inf.
	Value float64
	// Point is the point, if it is better than the model's own start.
	Point []float64
}

// New prepares a search. A thorough one spends more on its first call.
func New(m *model.Model, presolved func() *presolve.Reduced, engine lp.Factory, thorough bool) *Search {
	first := quickSearch
	if thorough {
		first = thoroughSearch
	}
	return &Search{
		model: m, presolved: presolved, engine: engine, first: first, Value: math.Inf(1),
		best: local.Point{Objective: math.Inf(1)},
	}
}

// First looks for a good point, first near a relaxation's, and returns its value.
func (s *Search) First(ctx context.Context, near []float64) float64 {
	s.whole = local.New(s.model, s.engine)
	if s.searcher, s.reduced = s.whole, s.presolved(); s.reduced.Model != s.model && len(s.model.SpecialParts()) == 0 {
		s.searcher = local.New(s.reduced.Model, s.engine)
	}
	own := make([]float64, len(s.model.Variables))
	for i, v := range s.model.Variables {
		if v.Start != nil {
			own[i] = *v.Start
		}
	}
	if point, feasible := s.whole.Check(own); feasible {
		s.Value = point.Objective
	}
	s.attempt(ctx, near, func() (allowance, bool) { return s.first, true })
	// A further attempt would overrun its allowance by about as much, and a large model's searchers hold much memory.
	if !math.IsInf(s.Value, 1) && s.work() >= searchWithRows.work/2 {
		s.whole, s.searcher, s.reduced = nil, nil, nil
	}
	return s.Value
}

// Further goes on from the point of the final relaxation. First must have been called.
func (s *Search) Further(ctx context.Context, near []float64, keptRows bool) {
	if s.whole == nil {
		return
	}
	s.attempt(ctx, near, func() (allowance, bool) {
		found, work := !math.IsInf(s.Value, 1), s.work()
		doubtful := s.confirmed < confirmations || work < triflingWork
		switch {
		case !keptRows:
			return furtherSearch, (doubtful || !found) && work < 2*furtherSearch.work
		case !found:
			return searchWithRowsForAnyPoint, true
		}
		return searchWithRows, doubtful
	})
}

func (s *Search) work() int64 {
	if s.searcher == s.whole {
		return s.whole.Work()
	}
	return s.whole.Work() + s.searcher.Work()
}

func (s *Search) attempt(ctx context.Context, near []float64, allowed func() (allowance, bool)) {
	begun := s.work()
	mayGoOn := func(made int) bool {
		limit, wanted := allowed()
		return ctx.Err() == nil && wanted && made < limit.attempts && s.work()-begun < limit.work
	}
	for made := 0; mayGoOn(made); made++ {
		var starts [][]float64
		if made == 0 {
			starts = append(starts, s.inSearchersTerms(near[:len(s.model.Variables)]))
		}
		point, found := s.searcher.Search(ctx, starts, nil, nil, 1)
		if found && !s.take(ctx, point) && isSame(point.Objective, s.Value) {
			s.confirmed++
		}
		for s.best.X != nil && s.neighbourWork <= s.work()/2 && mayGoOn(made+1) && s.tryNeighbours(ctx) {
		}
	}
}

// tryNeighbours reports whether a batch of the best point's neighbours holds a better one.
func (s *Search) tryNeighbours(ctx context.Context) bool {
	const batch = 8
	before := s.work()
	point, found := s.searcher.Neighbours(ctx, s.best.X, batch)
	if s.neighbourWork += s.work() - before; found && s.take(ctx, point) {
		s.neighbourWork = 0
		return true
	}
	return false
}

func (s *Search) inSearchersTerms(x []float64) []float64 {
	if s.searcher == s.whole {
		return x
	}
	return s.reduced.Point(x)
}

// take keeps one of the searcher's points if it is the best so far, and reports whether it is clearly so.
func (s *Search) take(ctx context.Context, point local.Point) (clearly bool) {
	if !(point.Objective < s.best.Objective) {
		return false
	}
	if s.best = point; s.searcher != s.whole {
		var feasible bool
		if point, feasible = s.whole.Mend(ctx, s.reduced.Postsolve(point.X)); !feasible {
			if s.best = (local.Point{Objective: math.Inf(1)}); s.Point == nil {
				s.searcher = s.whole
			}
			return false
		}
	}
	if !(point.Objective < s.Value) {
		return false
	}
	if clearly = !isSame(point.Objective, s.Value); clearly {
		s.confirmed = 0
	}
	s.Value, s.Point = point.Objective, point.X
	return clearly
}

func isSame(a, b float64) bool { return math.Abs(a-b) <= sameValue*math.Abs(a) }
