package grcfind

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

// incumbent is the best feasible point that an analysis knows.
type incumbent struct {
	model    *model.Model
	searcher *local.Searcher
	first    allowance

	value     float64
	confirmed int
	// start is the point, if it is better than the model's own start.
	start []float64
}

func newIncumbent(m *model.Model, engine lp.Factory, first allowance) *incumbent {
	return &incumbent{model: m, searcher: local.New(m, engine), first: first, value: math.Inf(1)}
}

// search looks for a good point, first near a relaxation's, and returns its value.
func (b *incumbent) search(ctx context.Context, near []float64) float64 {
	own := make([]float64, len(b.model.Variables))
	for i, v := range b.model.Variables {
		if v.Start != nil {
			own[i] = *v.Start
		}
	}
	if point, feasible := b.searcher.Check(own); feasible {
		b.value = point.Objective
	}
	b.attempt(ctx, near, func() (allowance, bool) { return b.first, true })
	return b.value
}

// searchFurther goes on from the point of the final relaxation.
func (b *incumbent) searchFurther(ctx context.Context, near []float64, keptRows bool) {
	b.attempt(ctx, near, func() (allowance, bool) {
		found, work := !math.IsInf(b.value, 1), b.searcher.Work()
		doubtful := b.confirmed < confirmations || work < triflingWork
		switch {
		case !keptRows:
			return furtherSearch, found && doubtful && work < 2*furtherSearch.work
		case !found:
			return searchWithRowsForAnyPoint, true
		}
		return searchWithRows, doubtful
	})
}

func (b *incumbent) attempt(ctx context.Context, near []float64, allowed func() (allowance, bool)) {
	starts, begun := [][]float64{near[:len(b.model.Variables)]}, b.searcher.Work()
	for made := 0; ctx.Err() == nil; made, starts = made+1, nil {
		if limit, wanted := allowed(); !wanted || made >= limit.attempts || b.searcher.Work()-begun >= limit.work {
			return
		}
		point, found := b.searcher.Search(ctx, starts, nil, nil, 1)
		if !found {
			continue
		}
		if math.Abs(point.Objective-b.value) <= noiseGap*max(1, math.Abs(point.Objective)) {
			b.confirmed++
		} else if point.Objective < b.value {
			b.confirmed = 0
		}
		if point.Objective < b.value {
			b.value, b.start = point.Objective, point.X
		}
	}
}

func (b *incumbent) startByName() map[string]float64 {
	if b.start == nil {
		return nil
	}
	values := make(map[string]float64, len(b.start))
	for i, value := range b.start {
		values[b.model.Variables[i].Name] = value
	}
	return values
}
