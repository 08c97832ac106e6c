package bnb

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/internal/judge"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax"
)

const (
	// mostPasses bounds how often one node is solved again after its box was narrowed.
	mostPasses = 20
	// nodeRounds is the most rounds of cuts in a solve, and cutAge the solves that a cut may stay idle.
	nodeRounds, cutAge = 4, 10
	// strictGap is the gap of a node below which rounded data get no allowance. That could hide only a point which is
	// better by less, while it would keep the relative gap of a small optimum from closing.
	strictGap = 1e-5
	// tightenedColumns is the number of branching candidates that a node narrows by LP.
	tightenedColumns = 10
)

// worker processes nodes with a relaxation of its own.
type worker struct {
	fork
	id      int
	tree    *tree
	problem Problem
	primal  *primal
	scout   *local.Searcher // of the root's second core
	rules   []brancher

	last *node   // the node whose box the relaxation holds
	left []*node // what it left open
	// mostWork, if positive, limits each solve. It is set in a sub-search.
	mostWork int64
	// unboundedVisits counts the nodes that had no finite bound.
	unboundedVisits int
	tightening      workShare

	columns []relax.Column
	changes []relax.Change
}

func newWorker(ctx context.Context, t *tree, p Problem, r *relax.Relaxation, id int) *worker {
	if id > 0 {
		t.join()
	}
	return &worker{
		fork: newFork(t, r), id: id, tree: t, problem: p, primal: newPrimal(ctx, t, p, r, id), rules: newBranchers(ctx),
		left:       make([]*node, 0, 3),
		tightening: workShare{leastShare: 0.015, mostShare: 0.3, fullPay: 0.3},
	}
}

func (w *worker) run(ctx context.Context) {
	w.relaxation.Coarsen()
	for {
		n := w.tree.exchange(ctx, w.id, w.left)
		if n == nil {
			return
		}
		w.tree.considerZero(w.relaxation.Work())
		if w.id == 0 {
			w.considerLift(ctx)
		}
		w.enter(n)
		w.process(ctx, n)
	}
}

// enter gives the relaxation a node's box.
func (w *worker) enter(n *node) {
	r := w.relaxation
	r.SetStrict(w.tree.cutoff()-n.bound < strictGap)
	if n.parent != w.last || n.parent == nil {
		r.Restore(&w.tree.root)
		for above := n.parent; above != nil; above = above.parent {
			for _, c := range above.decided {
				r.Narrow(c.Column, c.Range)
			}
			if above.parent != nil {
				r.Narrow(above.branch.Column, above.branch.Range)
			}
		}
	}
	if n.parent != nil {
		r.Narrow(n.branch.Column, n.branch.Range)
	}
	w.last = n
}

// solve raises a node's bound by the LP, and reports whether the node stays open.
func (w *worker) solve(ctx context.Context, n *node, thorough bool) bool {
	const shareOfGap, precision = 0.01, 1e-4
	defer plugin.From(ctx).Time(plugin.Core, "node-relaxations")()
	cutoff := w.tree.cutoff()
	w.relaxation.SetCutoff(cutoff)
	effort := relax.Effort{Rounds: nodeRounds, Patience: 1, Age: cutAge, Precision: precision, SearchRounds: 1}
	if cutoff-n.bound < inf {
		effort.Gain, effort.Precision = shareOfGap*(cutoff-n.bound), 0
	}
	if thorough {
		effort = relax.Effort{Rounds: 100, Patience: 5, Age: effort.Age, Exhaustive: true}
	}
	if effort.Work = w.mostWork; w.mostWork > 0 {
		effort.SearchRounds, effort.Rounds = 0, min(effort.Rounds, subSearchRounds)
	}
	n.bound = max(n.bound, w.relaxation.Refine(ctx, effort).Bound)
	return n.bound < cutoff
}

// process solves a node, and leaves in w.left its children, or the node itself if the context ended.
func (w *worker) process(ctx context.Context, n *node) {
	r := w.relaxation
	w.left = w.left[:0]
	inherited := n.bound
	open := w.solve(ctx, n, false)
	if n.distance > 0 && ctx.Err() == nil {
		w.tree.costs.learn(n.branch.Column, n.kind, n.way, n.bound-inherited, float64(n.distance))
	}
	thorough := false
	for passes := 0; open; passes++ {
		if ctx.Err() != nil {
			w.left = append(w.left, n)
			return
		}
		w.candidates = w.candidates[:0]
		if r.HasPoint() {
			r.TightenByCosts()
			w.candidates = r.Candidates(w.candidates)
		}
		if passes == 0 || len(w.candidates) == 0 {
			w.primal.visit(ctx, occasionOf(w.candidates), n.bound)
			if n.bound == -inf && !w.primal.isSubSearch() {
				w.lookForRay(ctx)
			}
		}
		switch {
		case n.bound >= w.tree.cutoff():
			return
		case w.primal.isSubSearch() && !w.keepFractional():
			return // a sub-search leaves the continuous variables to the local solve
		case len(w.candidates) == 0 && !thorough:
			thorough = true
		case passes == 0 && w.isTimeToTighten():
			open = w.tighten(ctx, n)
			continue
		default:
			w.node, w.mayNarrow = n, passes < mostPasses
			switch choice, verdict := w.branch(ctx, w.rules); verdict {
			case chosen:
				w.divide(n, choice)
				return
			case passed:
				w.giveUp(n)
				return
			}
		}
		open = w.solve(ctx, n, thorough)
	}
}

// divide makes a node's two children, the one to dive into first.
func (w *worker) divide(n *node, s split) {
	if w.changes = w.relaxation.TakeChanges(w.changes[:0]); len(w.changes) > 0 {
		n.decided = slices.Clone(w.changes)
	}
	children := new([2]node)
	for way := range direction(2) {
		children[way] = node{
			parent: n, branch: relax.Change{Column: s.column, Range: s.ranges[way]}, bound: max(n.bound, s.bounds[way]),
			depth: n.depth + 1, way: way, kind: s.kind,
		}
		if !s.tried {
			children[way].distance = float32(s.distances[way])
		}
	}
	w.left = append(w.left, &children[s.first], &children[1-s.first])
}

func (w *worker) isTimeToTighten() bool {
	return slices.ContainsFunc(w.candidates, func(c relax.Candidate) bool { return !c.Integer }) &&
		w.tightening.isAffordable(w.treeWork())
}

// tighten is OBBT at a node: it narrows the most violated columns by LP, solves again, and reports whether the
// node stays open.
func (w *worker) tighten(ctx context.Context, n *node) bool {
	r := w.relaxation
	work, before := r.Work(), n.bound
	r.Tighten(ctx, relax.TightenOptions{Eager: true, Columns: w.mostViolated(tightenedColumns)})
	open := w.solve(ctx, n, false)
	w.tightening.record(r.Work()-work, before, n.bound, w.tree.cutoff())
	return open
}

// keepFractional drops the other candidates, and reports whether any are left.
func (w *worker) keepFractional() bool {
	w.candidates = slices.DeleteFunc(w.candidates, func(c relax.Candidate) bool { return !c.Fractional })
	return len(w.candidates) > 0
}

// mostViolated lists the best candidates that are not fractional.
func (w *worker) mostViolated(count int) []relax.Column {
	w.columns = slices.Grow(w.columns[:0], count) // nil would mean all
	for _, k := range w.rank() {
		if c := w.candidates[k.index]; !c.Fractional && len(w.columns) < count {
			w.columns = append(w.columns, c.Column)
		}
	}
	return w.columns
}

// giveUp leaves a node that cannot be divided in the tree's bound for good. A box of one point is judged exactly first.
func (w *worker) giveUp(n *node) {
	if _, fixed := w.relaxation.Divisible(w.candidates); fixed {
		n.bound = max(n.bound, w.settle())
	}
	if n.bound < w.tree.cutoff() {
		w.primal.read(w.relaxation)
		w.tree.giveUp(diagnose(n.bound, w.primal.ranges))
	}
}

// settle offers the only point of a box, and returns the box's bound.
func (w *worker) settle() float64 {
	at := &w.primal.site
	at.read(w.relaxation)
	at.credited = lpPoint.Name
	verdict, value := at.judge().Printed(at.x)
	at.offer(local.Point{X: at.x, Objective: value}, verdict == judge.Feasible)
	return at.judge().LowerBound(at.x)
}
