package discovery

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/cancel"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// pricingGrowth is the factor by which the limits grow after a round that has paid, for up to pricingRounds of
	// them.
	pricingGrowth, pricingRounds = 3, 3
	// wideGap is the relative gap from which the whole of the policy's limits is spent. A narrower one gets its share,
	// but at least leastPricing of them.
	wideGap, leastPricing = 0.25, 0.2
	// leastCostCovered is the share of the gap's cost that the terms must hold for their products to be worth an LP.
	leastCostCovered = 0.5
	// The LP goes on only if one part in firstLook of its work has raised the bound.
	firstLook = 10
)

// priceProducts lets an LP choose among the equalities times factors, and goes on with more while that pays.
func (t *comparison) priceProducts(ctx context.Context) {
	defer t.statistics.Time(plugin.Stage, "pricing-products")()
	need := 1.0
	if gap := (t.best - t.bound) / math.Abs(t.best); gap < wideGap && t.Goal != TightestBound && t.Zeal <= 1 {
		need = max(leastPricing, gap/wideGap)
	}
	terms, work := int(need*float64(t.pricedTerms)), int64(need*float64(t.pricingWork))
	for round := range pricingRounds {
		isOpen := t.gainShare(t.bound, t.best) >= t.minProductGain && !(t.best-t.bound < settledGap*math.Abs(t.best))
		if !isOpen || t.isSettled() || ctx.Err() != nil || !t.work.HasPoint() ||
			t.statistics.IsDisabled(cancel.PricedRule.Name) {
			return
		}
		pool := t.candidates(ctx, terms, round > 0)
		if pool == nil || !t.keepPriced(ctx, pool, work) {
			return
		}
		terms, work = pricingGrowth*terms, pricingGrowth*work
	}
}

// candidates returns the products near as many terms as a limit on the new ones allows, those that hold the gap first.
// Where most terms have two factors, the others wait for a later round.
func (t *comparison) candidates(ctx context.Context, limit int, anyDegree bool) *cancel.Pool {
	terms := slices.DeleteFunc(cancel.NewPool(t.index, nil).Couplings(), func(m symbolic.Mono) bool {
		_, lifted := t.work.Value(m)
		return !lifted || !t.system.Ring.IsWritable(m.Term())
	})
	isHigh := func(m symbolic.Mono) bool { return t.system.Ring.Degree(m) > 2 }
	if low := slices.DeleteFunc(slices.Clone(terms), isHigh); !anyDegree && 2*len(low) > len(terms) {
		terms = low
	}
	costs := t.costsOf(t.work, terms, t.bound)
	total := total(costs)
	slices.SortStableFunc(terms, func(a, b symbolic.Mono) int { return cmp.Compare(costs[b], costs[a]) })
	for terms = terms[:min(len(terms), limit)]; len(terms) > 0; {
		covered := 0.0
		for _, m := range terms {
			covered += costs[m]
		}
		if covered < leastCostCovered*total {
			break
		}
		pool, newTerms := cancel.Candidates(ctx, t.index, terms)
		if size := max(newTerms, len(pool.Products)); size > limit {
			terms = terms[:len(terms)*limit/size*4/5]
		} else if size > 0 {
			return pool
		} else {
			break
		}
	}
	return nil
}

// keepPriced solves the relaxation with all candidates, tests those that have a multiplier, and reports whether it kept
// them.
func (t *comparison) keepPriced(ctx context.Context, pool *cancel.Pool, work int64) bool {
	scratch, effort := t.work.Clone(), t.effort
	defer scratch.Close()
	ids := scratch.AddRows(pool.Loosened())
	// Products that pay show it within the work of a few plain solves. Most never move the bound, however long it runs.
	effort.Work = max(work/firstLook, dearestTest*t.plainWork)
	if effort.Work < work && t.Goal != TightestBound && t.Zeal <= 1 {
		if t.gainShare(t.bound, scratch.Refine(ctx, effort).Bound) < t.minGain {
			return false
		}
	}
	effort.Work = work
	bound := scratch.Refine(ctx, effort).Bound
	if !scratch.HasPoint() || t.gainShare(t.bound, bound) < principleBurden*t.minGain {
		return false
	}
	largest := 0.0
	for _, id := range ids {
		largest = max(largest, scratch.Dual(id))
	}
	const noise = 1e-9
	isUsed := func(i int) bool { return scratch.Dual(ids[i]) > noise*largest }
	found := pool.Keep(ctx, isUsed)
	for _, fact := range found.Facts {
		if r := t.add(found.Rule, fact, "not tested"); r != nil {
			r.meaning = found.Meanings[fact]
		}
	}
	g := t.groupOf(found.Rule)
	g.separated = true
	return len(rowsOf([]*group{g})) > 0 && t.testPrinciple(ctx, []*group{g})
}
