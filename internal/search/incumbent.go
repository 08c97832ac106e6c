package search

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/internal/scaling"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax/lp"
)

// polishingTime is how long the last point may be polished, even after the time limit.
const polishingTime = time.Second

// incumbent keeps the best point, both in the user's units and in the search's. The user's model has the last word.
type incumbent struct {
	original *model.Model
	units    *scaling.Scaled
	engine   lp.Factory
	// referee works on the user's model, and searcher on the scaled one.
	referee, searcher func() *local.Searcher
	// answer is the best point of the user's model, and best is the same in the search's units.
	answer, best local.Point
	foundBy      string
	improved     func(local.Point, string)
}

func newIncumbent(m *model.Model, engine lp.Factory, improved func(local.Point, string)) *incumbent {
	c := &incumbent{original: m, engine: engine, answer: local.Point{Objective: math.Inf(1)}, improved: improved}
	c.referee = sync.OnceValue(func() *local.Searcher { return local.New(m, engine) })
	c.useUnits(scaling.New(m))
	return c
}

func (c *incumbent) isScaled() bool { return c.units.Model != c.original }

// useUnits makes a restatement of the user's model the one that is searched.
func (c *incumbent) useUnits(units *scaling.Scaled) {
	c.units, c.searcher = units, c.referee
	if c.isScaled() {
		c.searcher = sync.OnceValue(func() *local.Searcher { return local.New(units.Model, c.engine) })
	}
	c.setAnswer(c.answer)
}

func (c *incumbent) setAnswer(point local.Point) {
	c.answer = point
	c.best = local.Point{X: c.units.Point(point.X), Objective: c.units.Value(point.Objective)}
}

// offer takes a point of the scaled model, or a feasible one near it, if that is the best so far.
func (c *incumbent) offer(x []float64, foundBy string) {
	point, feasible := c.mended(x)
	if !feasible || !(point.Objective < c.answer.Objective) {
		return
	}
	c.setAnswer(point)
	if foundBy != bnb.FromStart || c.foundBy == "" {
		c.foundBy = foundBy
	}
	if c.improved != nil {
		c.improved(point, c.foundBy)
	}
}

// mended returns a feasible point of the user's model at or near a point of the scaled one.
func (c *incumbent) mended(x []float64) (local.Point, bool) {
	ctx, cancel := context.WithTimeout(context.Background(), polishingTime)
	defer cancel()
	point, feasible := c.searcher().Mend(ctx, x)
	if !feasible || !c.isScaled() {
		return point, feasible
	}
	return c.referee().Mend(ctx, c.units.Original(point.X))
}

func (c *incumbent) inOriginalUnits(p bnb.Progress) bnb.Progress {
	original := c.units.OriginalValue
	p.Best, p.Bound, p.ZeroGap = original(p.Best), original(p.Bound), original(p.ZeroGap)
	return p
}
