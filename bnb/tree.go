package bnb

import (
	"container/heap"
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/grcfind/grcfind/relax"
)

// reportEvery is the least time between two reports of progress.
const reportEvery = 100 * time.Millisecond

// node is a box, stored as its differences from its parent's.
type node struct {
	parent *node
	branch relax.Change
	// decided holds the ranges that processing the node narrowed. Its children share them.
	decided []relax.Change
	bound   float64
	// distance is how far the branch moved the LP point, for pseudocosts. It is zero if nothing is to be learnt.
	distance float32
	depth    int32
	way      direction
	kind     branchKind
}

// queue is a heap of open nodes, least bound first. Among equals the shallowest comes first, so that no endless
// chain of unbounded boxes starves the others.
type queue []*node

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(n any)   { *q = append(*q, n.(*node)) }

func (q queue) Less(i, j int) bool {
	return q[i].bound < q[j].bound || q[i].bound == q[j].bound && q[i].depth < q[j].depth
}

func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}

// tree is what the workers share.
type tree struct {
	options Options
	stop    context.CancelFunc
	root    relax.Snapshot // not changed once the workers run
	costs   pseudocosts

	mu        sync.Mutex
	changed   sync.Cond
	open      queue
	held      []float64 // by worker: the least bound of the nodes that it holds, or +Inf
	siblings  []*node   // by worker: where its dive goes on if the node that it holds is discarded
	busy      int
	nodes     int64
	best      float64
	point     []float64
	rootBound float64
	// unresolved has the least bound of the boxes that could be neither discarded nor divided.
	unresolved setback
	// unboundedAtRoot lists the variables that lack a bound at the root.
	unboundedAtRoot []int
	unbounded       bool
	atLimit         bool
	reported        time.Time
}

func newTree(o Options, stop context.CancelFunc) *tree {
	t := &tree{options: o, stop: stop, best: inf, rootBound: -inf, unresolved: setback{bound: inf}}
	t.changed.L = &t.mu
	t.held = slices.Repeat([]float64{inf}, max(o.Threads, 1))
	t.siblings = make([]*node, len(t.held))
	t.held[0], t.busy, t.nodes = -inf, 1, 1
	return t
}

// cutoff returns the value from which a box is of no interest.
func (t *tree) cutoff() float64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.cutoffLocked()
}

func (t *tree) cutoffLocked() float64 {
	if t.best == inf {
		return inf
	}
	return max(t.best-gapShare*max(t.options.Gap*math.Abs(t.best), absoluteGap), -math.MaxFloat64)
}

// offer takes a feasible point if it is the best so far.
func (t *tree) offer(point []float64, value float64) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !(value < t.best) {
		return false
	}
	t.best, t.point = value, slices.Clone(point)
	cutoff := t.cutoffLocked()
	t.open = slices.DeleteFunc(t.open, func(n *node) bool { return n.bound >= cutoff })
	heap.Init(&t.open)
	return true
}

// incumbent returns the best point, which the caller must not change, and its value.
func (t *tree) incumbent() ([]float64, float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.point, t.best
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
	t.rootBound = max(t.rootBound, bound)
	t.report()
}

// exchange takes back the open nodes that a worker's last node left, and gives it the next one, or nil at the end.
// The worker dives on with the first of them whose bound is near enough to the least.
func (t *tree) exchange(ctx context.Context, worker int, left []*node) *node {
	t.mu.Lock()
	defer t.mu.Unlock()
	var next *node
	sibling := t.siblings[worker]
	t.siblings[worker] = nil
	for _, n := range append(left, sibling) {
		switch {
		case n == nil || n.bound >= t.cutoffLocked():
		case next == nil && t.mayGoOn(ctx) && t.isWorthDiving(n):
			next = n
		case next != nil && next.parent == n.parent && len(t.open) >= len(t.held):
			t.siblings[worker] = n
		default:
			heap.Push(&t.open, n)
		}
	}
	t.held[worker] = inf
	t.busy--
	t.changed.Broadcast()
	for next == nil && t.mayGoOn(ctx) {
		switch {
		case len(t.open) > 0:
			next = heap.Pop(&t.open).(*node)
		case t.busy == 0:
			return nil
		default:
			t.changed.Wait()
		}
	}
	if next != nil {
		t.held[worker] = next.bound
		if sibling = t.siblings[worker]; sibling != nil {
			t.held[worker] = min(next.bound, sibling.bound)
		}
		t.busy++
		t.nodes++
		t.report()
	}
	return next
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
	return !t.atLimit && ctx.Err() == nil
}

// isWorthDiving reports whether to go on with a child, whose LP is warm, although better nodes are open.
func (t *tree) isWorthDiving(n *node) bool {
	const deepest, shareOfGap = 1000, 0.5
	switch {
	case len(t.open) == 0 || n.bound < t.open[0].bound:
		return true
	case n.bound == -inf || t.open[0].bound == -inf || n.depth > deepest:
		return false
	}
	return n.bound-t.open[0].bound <= shareOfGap*(t.cutoffLocked()-t.open[0].bound)
}

func (t *tree) progress() Progress {
	bound := min(slices.Min(t.held), t.unresolved.bound, t.cutoffLocked())
	if len(t.open) > 0 {
		bound = min(bound, t.open[0].bound)
	}
	return Progress{Best: t.best, Bound: min(max(bound, t.rootBound), t.best), Nodes: t.nodes, Open: int64(len(t.open))}
}

func (t *tree) report() {
	if t.options.Progress != nil && time.Since(t.reported) >= reportEvery {
		t.reported = time.Now()
		t.options.Progress(t.progress())
	}
}

func (t *tree) result() Result {
	r := Result{Progress: t.progress(), RootBound: min(t.rootBound, t.best), Point: t.point}
	exhausted := len(t.open) == 0 && slices.Min(t.held) == inf
	switch {
	case t.unbounded:
		r.Status, r.Bound, r.RootBound = Unbounded, -inf, -inf
	case r.Bound == inf:
		r.Status = Infeasible
	case r.Bound >= t.cutoffLocked():
		r.Status = Optimal
	case exhausted || t.unresolved.obstacle == Diverging:
		r.Status, r.Obstacle, r.UnboundedVariables = Unresolved, t.unresolved.obstacle, t.unresolved.unbounded
	case t.atLimit:
		r.Status = NodeLimit
	default:
		r.Status = Interrupted
	}
	if (r.Status == NodeLimit || r.Status == Interrupted) && r.Bound == -inf && len(t.unboundedAtRoot) > 0 {
		r.Obstacle, r.UnboundedVariables = MissingBounds, t.unboundedAtRoot
	}
	return r
}
