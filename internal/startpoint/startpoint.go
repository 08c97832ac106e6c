// Package startpoint searches for the feasible point that an analysis measures its gains against and hands on, within
// a small allowance of work.
package startpoint

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/model"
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

// Search holds the best feasible point so far.
type Search struct {
	model    *model.Model
	searcher *local.Searcher
	first    allowance

	// Value is the minimised objective, or +Inf.
	Value     float64
	confirmed int
	// Point is the point, if it is better than the model's own start.
	Point []float64
}

// New prepares a search. A thorough one spends more on its first call.
func New(m *model.Model, engine lp.Factory, thorough bool) *Search {
	first := quickSearch
	if thorough {
		first = thoroughSearch
	}
	return &Search{model: m, searcher: local.New(m, engine), first: first, Value: math.Inf(1)}
}

// First looks for a good point, first near a relaxation's, and returns its value.
func (s *Search) First(ctx context.Context, near []float64) float64 {
	own := make([]float64, len(s.model.Variables))
	for i, v := range s.model.Variables {
		if v.Start != nil {
			own[i] = *v.Start
		}
	}
	if point, feasible := s.searcher.Check(own); feasible {
		s.Value = point.Objective
	}
	s.attempt(ctx, near, func() (allowance, bool) { return s.first, true })
	return s.Value
}

// Further goes on from the point of the final relaxation.
func (s *Search) Further(ctx context.Context, near []float64, keptRows bool) {
	s.attempt(ctx, near, func() (allowance, bool) {
		found, work := !math.IsInf(s.Value, 1), s.searcher.Work()
		doubtful := s.confirmed < confirmations || work < triflingWork
		switch {
		case !keptRows:
			return furtherSearch, found && doubtful && work < 2*furtherSearch.work
		case !found:
			return searchWithRowsForAnyPoint, true
		}
		return searchWithRows, doubtful
	})
}

func (s *Search) attempt(ctx context.Context, near []float64, allowed func() (allowance, bool)) {
	starts, begun := [][]float64{near[:len(s.model.Variables)]}, s.searcher.Work()
	for made := 0; ctx.Err() == nil; made, starts = made+1, nil {
		if limit, wanted := allowed(); !wanted || made >= limit.attempts || s.searcher.Work()-begun >= limit.work {
			return
		}
		point, found := s.searcher.Search(ctx, starts, nil, nil, 1)
		if !found {
			continue
		}
		if math.Abs(point.Objective-s.Value) <= sameValue*max(1, math.Abs(point.Objective)) {
			s.confirmed++
		} else if point.Objective < s.Value {
			s.confirmed = 0
		}
		if point.Objective < s.Value {
			s.Value, s.Point = point.Objective, point.X
		}
	}
}
