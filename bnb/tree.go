package bnb

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/grcfind/grcfind/relax"
)

// reportEvery is the least time between two reports of progress, unless there is a better point.
const reportEvery = 100 * time.Millisecond

// tree is what the workers share.
type tree struct {
	options Options
	stop    context.CancelFunc
	root    relax.Snapshot // not changed while the workers run
	costs   *pseudocosts
	// main holds the best point. It is the tree itself, or the one that this sub-search serves.
	main *tree
	best atomic.Pointer[incumbent]
	// ceiling is a sub-search's own cutoff.
	ceiling float64
	// work is the first worker's.
	work atomic.Int64

	mu        sync.Mutex
	changed   sync.Cond
	open      frontier
	held      []float64 // by worker: the bound of the node that it holds, or +Inf
	busy      int
	nodes     int64
	rootBound float64
	// lifted is the best bound from Options.Lift, and liftedAt the first worker's work at its last call.
	lifted   float64
	liftedAt int64
	// unresolved has the least bound of the boxes that could be neither discarded nor divided.
	unresolved setback
	// unboundedAtRoot lists the variables that lack a bound at the root.
	unboundedAtRoot []int
	unbounded       bool
	atLimit         bool
	abandoned       bool
	reported        time.Time
	// zeroPatience is the work at which the search accepts an optimum of zero, once it has a point with that value.
	zeroPatience int64
}

// newTree returns a tree whose root the first worker holds.
func newTree(o Options, stop context.CancelFunc) *tree {
	t := &tree{
		options: o, stop: stop, costs: &pseudocosts{}, ceiling: inf, rootBound: -inf, lifted: -inf,
		unresolved: setback{bound: inf},
	}
	t.main, t.changed.L = t, &t.mu
	t.best.Store(&incumbent{value: inf, cutoff: inf})
	t.held = slices.Repeat([]float64{inf}, max(o.Threads, 1))
	t.open.dives = make([][]*node, len(t.held))
	t.held[0], t.busy, t.nodes = -inf, 1, 1
	return t
}

func (t *tree) declareUnbounded() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.unbounded = true
	t.stop()
}

func (t *tree) giveUp(s setback) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if s.bound < t.unresolved.bound || s.obstacle == Diverging {
		t.unresolved = s
	}
}

func (t *tree) raiseRoot(bound float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.rootBound = max(t.rootBound, min(bound, t.cutoff()))
	t.report()
}

// gap returns the distance from the bound to the best value.
func (t *tree) gap() float64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	now := t.progress()
	return now.Best - now.Bound
}

// exchange takes back the open nodes that a worker's last node left, and gives it the next one, or nil at the end.
func (t *tree) exchange(ctx context.Context, worker int, left []*node) *node {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.open.put(worker, left)
	t.held[worker] = inf
	t.busy--
	defer t.changed.Broadcast()
	for t.mayGoOn(ctx) {
		if next := t.open.take(worker, t.cutoff()); next != nil {
			t.held[worker] = next.bound
			t.busy++
			if t.nodes++; t.options.MemoryLimit > 0 && t.nodes%memoryCheckEvery == 0 {
				t.open.depthFirst = isCrowded(t.options.MemoryLimit)
			}
			if t.options.Abandon != nil && t.nodes&(t.nodes-1) == 0 {
				t.abandoned = t.abandoned || t.options.Abandon(t.progress())
			}
			t.report()
			return next
		}
		if t.busy == 0 {
			break
		}
		t.changed.Wait()
	}
	return nil
}

// wake lets the workers that wait for a node see that the context has ended.
func (t *tree) wake() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.changed.Broadcast()
}

// join counts in a worker that holds no node yet.
func (t *tree) join() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.busy++
}

func (t *tree) mayGoOn(ctx context.Context) bool {
	t.atLimit = t.options.NodeLimit > 0 && t.nodes >= t.options.NodeLimit
	return !t.atLimit && !t.abandoned && t.lifted < t.cutoff() && ctx.Err() == nil
}

func (t *tree) progress() Progress {
	best := t.incumbent()
	bound := min(slices.Min(t.held), t.open.bound(), t.unresolved.bound, best.cutoff)
	return Progress{
		Best: best.value, Bound: max(bound, t.rootBound, min(t.lifted, best.cutoff)),
		Nodes: t.nodes, Open: int64(t.open.size()),
		FoundBy: best.foundBy, DepthFirst: t.open.depthFirst, ZeroGap: best.zeroGap, Work: t.work.Load(),
	}
}

func (t *tree) report() {
	if t.options.Progress != nil && time.Since(t.reported) >= reportEvery {
		t.reported = time.Now()
		t.options.Progress(t.progress())
	}
}

func (t *tree) result() Result {
	best := t.incumbent()
	r := Result{Progress: t.progress(), RootBound: t.rootBound, Point: best.point}
	exhausted := t.open.size() == 0 && slices.Min(t.held) == inf
	switch {
	case t.unbounded:
		r.Status, r.Bound, r.RootBound = Unbounded, -inf, -inf
	case r.Bound == inf:
		r.Status = Infeasible
	case r.Bound >= best.cutoff || exhausted && r.Bound <= 0 && r.Bound >= best.value-best.zeroGap:
		r.Status = Optimal
	case exhausted || t.unresolved.obstacle == Diverging:
		r.Status, r.Obstacle, r.UnboundedVariables = Unresolved, t.unresolved.obstacle, t.unresolved.unbounded
	case t.atLimit:
		r.Status = NodeLimit
	case t.abandoned:
		r.Status = Abandoned
	default:
		r.Status = Interrupted
	}
	if (r.Status == NodeLimit || r.Status == Interrupted) && r.Bound == -inf && len(t.unboundedAtRoot) > 0 {
		r.Obstacle, r.UnboundedVariables = MissingBounds, t.unboundedAtRoot
	}
	return r
}
