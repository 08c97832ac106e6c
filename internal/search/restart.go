package search

import (
	"context"
	"math"
	"time"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/presolve"
)

const (
	// firstLook is the product of nodes and terms from which a search may return to discovery. Shorter searches do not
	// depend on a clock. The second look waits for lookGrowth times as much, and has the most zeal.
	firstLook, lookGrowth = 1 << 17, 16
	firstZeal, mostZeal   = 3, 12
	// A tree has stalled if doubling its nodes has left more than stalledGap of its gap.
	stalledGap = 0.5
	// A look may take lookShare of the time that the search has run. It waits until that is leastLook.
	lookShare, leastLook = 1.0 / 3, 500 * time.Millisecond
)

// stall watches a tree. When its gap stops closing, it runs discovery again with more effort, while the tree waits. The
// tree is given up only for rows that halve the gap of the last ones, or pass the bound that all its nodes have
// reached. So a look that fails costs only its time.
type stall struct {
	*search
	terms, nextLook int64
	zeal            int
	start           time.Time
	lastGap         float64
	// better holds the rows for the next tree, and bound is that of the latest rows.
	better *discovery.Findings
	bound  float64
}

// searchWithRestarts searches a presolved model, and again whenever a stall has led to better rows. It also returns the
// presolved model of the last search.
func (s *search) searchWithRestarts(
	whole, problem bnb.Problem,
	reduced *presolve.Reduced,
) (bnb.Result, *presolve.Reduced) {
	watch := &stall{search: s, nextLook: firstLook, zeal: firstZeal, start: time.Now(), bound: math.Inf(-1)}
	if problem.Bound != nil {
		watch.bound = *problem.Bound
	}
	for _, row := range problem.System.Rows {
		watch.terms += int64(len(row.Body))
	}
	if s.Rules != nil && !s.Tree.Thorough {
		s.stall = watch
		defer func() { s.stall = nil }()
	}
	result := s.searchTree(s.complete(problem, whole, reduced), reduced.Postsolve, 0)
	for result.Status == bnb.Abandoned && watch.better != nil {
		problem, reduced = s.problemOf(watch.better, new(watch.bound))
		watch.better, watch.lastGap = nil, 0
		result = s.searchAgain(s.complete(problem, whole, reduced), reduced.Postsolve, result)
	}
	return result, reduced
}

// hasBetterRoot is asked each time that the nodes have doubled.
func (w *stall) hasBetterRoot(p bnb.Progress) bool {
	gap := p.Best - p.Bound
	hasStalled := w.lastGap > 0 && gap > stalledGap*w.lastGap && !math.IsInf(p.Best, 0)
	w.lastGap = gap
	allowed := time.Duration(lookShare * float64(time.Since(w.start)))
	if !hasStalled || allowed < leastLook || p.Nodes*w.terms < w.nextLook || w.zeal > mostZeal || w.Tree.NodeLimit > 0 {
		return false
	}
	ctx, cancel := context.WithTimeout(w.ctx, allowed)
	defer cancel()
	defer w.time("looking-again")()
	findings := discovery.Propose(ctx, w.units.Model, w.Rules, w.Tree.Engine, false)
	outcome := findings.Select(ctx, discovery.Options{
		Goal: discovery.OwnSearch, Zeal: w.zeal, Engine: w.Tree.Engine, Threads: w.Tree.Threads,
		Best: func(context.Context, []float64) float64 { return p.Best },
	})
	w.nextLook, w.zeal = lookGrowth*p.Nodes*w.terms, w.zeal*mostZeal/firstZeal
	isHalved := !math.IsInf(w.bound, 0) && outcome.After > (w.bound+p.Best)/2
	if (isHalved || outcome.After > p.Bound) && !math.IsInf(outcome.After, 0) && w.ctx.Err() == nil {
		w.better, w.bound = findings, outcome.After
	}
	return w.better != nil
}
