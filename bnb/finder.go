package bnb

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/bnb/internal/ray"
	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/internal/judge"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// rootAttempts and rootAllowance bound the multistart at the root, in attempts and in work.
	rootAttempts, rootAllowance = 8, 2e7
	// Local search may take eagerShare of the tree's work while there is no point or it keeps finding better
	// ones, and leastShare after many failures.
	eagerShare, leastShare = 0.5, 0.03
	// searchEvery is how many local solves from LP points go with one attempt from elsewhere.
	searchEvery = 4
	// minusInfinity is the value at which a search without a finite bound stops following its points downward.
	// It first looks at divergingVisits boxes without a bound.
	minusInfinity, divergingVisits = -1e20, 400
)

// finder looks for feasible points, and offers them to the tree.
type finder struct {
	tree     *tree
	problem  Problem
	searcher *local.Searcher
	judge    func() *judge.Judge

	rootWork        int64 // the searcher's work at the root, which the tree's share leaves out
	calls, failures int
	unboundedVisits int
	x, lower, upper []float64
	ranges          []interval.Interval
}

func newFinder(t *tree, p Problem) *finder {
	return &finder{
		tree: t, problem: p, searcher: local.New(p.Model, t.options.Engine),
		judge: sync.OnceValue(func() *judge.Judge { return judge.New(p.Model) }),
	}
}

func (f *finder) offer(point local.Point, feasible bool) {
	if f.failures++; !feasible {
		return
	}
	if point.Objective < f.tree.cutoff() {
		f.failures = 0
	}
	f.tree.offer(point.X, point.Objective)
}

// read takes the relaxation's point and box, without the variables that were added to the model.
func (f *finder) read(r *relax.Relaxation) {
	n := len(f.problem.Model.Variables)
	f.x, f.ranges = r.AppendPoint(f.x[:0])[:n], r.AppendRanges(f.ranges[:0])[:n]
	f.lower, f.upper = f.lower[:0], f.upper[:0]
	for _, x := range f.ranges {
		f.lower, f.upper = append(f.lower, x.Lo), append(f.upper, x.Hi)
	}
}

func (f *finder) tryStart() {
	if len(f.problem.Start) >= len(f.problem.Model.Variables) && f.problem.Start != nil {
		f.offer(f.searcher.Check(f.problem.Start))
	}
}

// check offers the LP point as it is.
func (f *finder) check(r *relax.Relaxation) {
	f.read(r)
	if point, feasible := f.searcher.Check(f.x); feasible {
		f.offer(point, true)
	}
}

// settle offers the only point of a box, and returns the box's bound.
func (f *finder) settle(r *relax.Relaxation) float64 {
	f.read(r)
	if verdict, value := f.judge().Printed(f.x, local.Tolerance); verdict == judge.Feasible {
		f.offer(local.Point{X: f.x, Objective: value}, true)
	}
	return f.judge().LowerBound(f.x)
}

// improve solves locally from the LP point.
func (f *finder) improve(ctx context.Context, r *relax.Relaxation) {
	f.read(r)
	f.offer(f.searcher.Improve(ctx, f.x, nil, nil))
}

// improveAtRoot is improve, as long as it has cost less than the relaxation.
func (f *finder) improveAtRoot(ctx context.Context, r *relax.Relaxation) {
	if f.searcher.Work()-f.rootWork <= r.Work() {
		f.improve(ctx, r)
	}
}

func (f *finder) searchRoot(ctx context.Context, r *relax.Relaxation, bound float64) {
	if f.check(r); bound < f.tree.cutoff() {
		f.improve(ctx, r)
	}
	for attempt := 0; attempt < rootAttempts && bound < f.tree.cutoff() && ctx.Err() == nil; attempt++ {
		if attempt > 0 && f.searcher.Work() > rootAllowance+r.Work() {
			break
		}
		var starts [][]float64
		if attempt == 0 {
			starts = [][]float64{f.x}
		}
		f.offer(f.searcher.Search(ctx, starts, f.lower, f.upper, 1))
	}
	f.rootWork = f.searcher.Work()
}

func (f *finder) searchOnce(ctx context.Context) { f.offer(f.searcher.Search(ctx, nil, nil, nil, 1)) }

// visit looks for points near a node's LP point, within local search's share of the work.
func (f *finder) visit(ctx context.Context, r *relax.Relaxation, candidates []relax.Candidate, bound float64) {
	whole := !slices.ContainsFunc(candidates, func(c relax.Candidate) bool { return c.Fractional })
	if whole {
		f.check(r)
	}
	share := eagerShare
	if f.tree.cutoff() < inf {
		share = max(leastShare, eagerShare/(1+float64(f.failures)/4))
	}
	if !whole {
		share /= 2 // rounding seldom works, so the work is saved for the ends of dives
	}
	if len(candidates) == 0 {
		share = 1
	}
	if bound < f.tree.cutoff() && float64(f.searcher.Work()-f.rootWork) <= share*float64(r.Work()) {
		f.read(r)
		switch f.calls++; {
		case len(candidates) > 0 && f.calls%searchEvery == 0:
			f.offer(f.searcher.Search(ctx, [][]float64{f.x}, nil, nil, 1))
		case f.calls%2 == 0:
			f.offer(f.searcher.Improve(ctx, f.x, f.lower, f.upper))
		default:
			f.offer(f.searcher.Improve(ctx, f.x, nil, nil))
		}
	}
	if bound == -inf {
		f.lookForRay(ctx, r)
	}
}

// lookForRay seeks a proof that the problem is unbounded, ever more rarely.
func (f *finder) lookForRay(ctx context.Context, r *relax.Relaxation) {
	f.unboundedVisits++
	point, value := f.tree.incumbent()
	if root := math.Sqrt(float64(f.unboundedVisits)); point == nil || f.problem.Bounded || root != math.Floor(root) {
		return
	}
	f.read(r)
	switch m := f.problem.Model; {
	case ray.Find(ctx, m, point, f.x) || ray.Find(ctx, m, point, point):
		f.tree.declareUnbounded()
	case value <= minusInfinity && f.unboundedVisits >= divergingVisits:
		f.tree.giveUp(setback{bound: -inf, obstacle: Diverging})
		f.tree.stop()
	}
}
