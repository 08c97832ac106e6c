package bnb

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/relax"
)

const (
	// mostRootRounds bounds the rounds of tightening at the root, and idleRounds those in a row that do not pay.
	mostRootRounds, idleRounds = 100, 2
	// cheapRound is the work below which a round that narrows something never counts as idle.
	cheapRound = 2e6
	// focusColumns is the number of columns that a focused round narrows.
	focusColumns = 20
	// furtherAllowance is the extra work for such a round, or for one that may find missing bounds.
	furtherAllowance = 3e8
	// Without a point, a round gets allowanceWithoutPoint more, and pays if the ranges lose payingNarrowing on average.
	allowanceWithoutPoint, payingNarrowing = 1e9, 0.05
)

// rootPolicy says how much tightening by LP the root gets.
type rootPolicy struct {
	// payingShare is the share of the gap that a round must close to pay.
	payingShare float64
	// A round over all columns may cost allowance, plus multiple times the first solve.
	allowance, multiple int64
}

var usualRoot, thoroughRoot = rootPolicy{0.1, 2e7, 2}, rootPolicy{0.01, 3e9, 30}

// processRoot strengthens the root and divides it. It reports whether anything is left to search.
func (w *worker) processRoot(ctx context.Context) bool {
	r, t := w.relaxation, w.tree
	root, open, isEmpty, firstSolve := &node{bound: t.rootBound}, false, false, int64(0)
	w.tryStart(ctx)
	w.withScout(ctx, func() {
		w.solveRoot(ctx, root)
		if isEmpty = root.bound == inf; !isEmpty {
			t.takeFirstBound(root.bound)
		}
		open, firstSolve = root.bound < t.cutoff(), r.Work()
		if open {
			w.primal.visit(ctx, firstLP, root.bound)
		}
		if open && len(w.primal.integers) > 0 {
			if open = w.cutRoot(ctx, root); open {
				w.primal.visit(ctx, cutRoot, root.bound)
			}
		}
	})
	if isEmpty {
		w.confirmEmpty(ctx)
		return false
	}
	if open {
		w.tightenRoot(ctx, root, firstSolve)
	}
	if t.raiseRoot(root.bound); root.bound < t.cutoff() {
		r.TakeChanges(nil)
		r.Save(&t.root)
		w.primal.read(r)
		t.unboundedAtRoot = unboundedAmong(w.primal.ranges)
		w.last, w.start = root, r.Work()
		w.withScout(ctx, func() { w.process(ctx, root) })
		if len(w.left) == 0 {
			root.bound = min(t.cutoff(), t.unresolved.bound)
		}
		t.raiseRoot(root.bound)
	}
	if len(w.left) == 0 {
		t.exchange(ctx, w.id, nil)
	}
	return len(w.left) > 0
}

// tryStart offers the start, or a point near it, since rounding may have moved it.
func (w *worker) tryStart(ctx context.Context) {
	if start := w.problem.Start; start != nil && len(start) >= len(w.problem.Model.Variables) {
		w.primal.credited = FromStart
		w.primal.offer(w.primal.searcher.Mend(ctx, start))
	}
}

// tightenRoot is OBBT against the best point, in rounds while they pay. A round over all columns is dear on a large
// model. If it would not fit its allowance, the rounds focus on the columns that the LP point violates most.
//
// Until there is a point, the bound says little: the box may be empty, or the objective constant. A round then also
// pays by narrowing the box.
func (w *worker) tightenRoot(ctx context.Context, root *node, firstSolve int64) {
	r, t, policy := w.relaxation, w.tree, usualRoot
	if t.options.Thorough {
		policy = thoroughRoot
	}
	focused := false
	for round, idle := 0, 0; round < mostRootRounds && idle < idleRounds && ctx.Err() == nil; round++ {
		before, gap, work, box := root.bound, t.cutoff()-root.bound, r.Work(), r.AppendRanges(nil)
		if gap <= 0 {
			return
		}
		o := relax.TightenOptions{HasCutoff: true, Cutoff: t.cutoff(), Eager: true}
		o.Work = policy.allowance + policy.multiple*firstSolve
		switch {
		case root.bound == -inf:
			o.Work += furtherAllowance
		case focused && r.HasPoint():
			r.Save(&t.root)
			w.candidates = r.Candidates(w.candidates)
			o.Columns, o.Work = w.mostViolated(focusColumns), o.Work+furtherAllowance
		case t.cutoff() == inf:
			o.Work += allowanceWithoutPoint
		}
		changed := r.Tighten(ctx, o)
		cutShort := r.Work()-work >= o.Work
		if changed > 0 && t.cutoff() == inf { // narrower ranges refute more cases, and shrink the big-Ms
			r.Probe(ctx, r.Work()-work)
		}
		if !w.solveRoot(ctx, root) {
			return
		}
		w.primal.visit(ctx, rootRound, root.bound)
		if gap == inf {
			gap = math.Abs(root.bound)
		}
		hasNarrowed := t.cutoff() == inf && relax.Narrowing(box, r.AppendRanges(nil)) >= payingNarrowing
		switch paid := min(t.cutoff(), before+gap)-root.bound < (1-policy.payingShare)*gap; {
		case paid || hasNarrowed || before == -inf && root.bound > -inf:
			idle = 0
		case cutShort && !focused && root.bound > -inf:
			idle++
		case changed == 0 || cutShort:
			idle = idleRounds
		case r.Work()-work > cheapRound:
			idle++
		}
		focused = focused || cutShort
	}
}

// confirmEmpty ends a search whose root holds no exactly feasible point. Rounded data can do that to a model which
// has points within the tolerance. Such a model is not called infeasible, and nothing bounds those points.
func (w *worker) confirmEmpty(ctx context.Context) {
	w.primal.credited = multistart.Name
	w.primal.offer(w.primal.searcher.Search(ctx, nil, nil, nil, 1))
	if w.tree.cutoff() < inf {
		w.tree.giveUp(setback{bound: -inf, obstacle: NearlyFeasible})
	}
	w.tree.exchange(ctx, w.id, nil)
}

// solveRoot reports whether the root stays open.
func (w *worker) solveRoot(ctx context.Context, root *node) bool {
	const shareOfGap = 1e-3
	effort := relax.Effort{Rounds: 100, Patience: 3, Precision: w.tree.options.Gap / 10, Age: 4, Exhaustive: true}
	if gap := w.tree.cutoff() - root.bound; gap < inf {
		effort.Gain, effort.Precision = shareOfGap*gap, 0
	}
	root.bound = max(root.bound, w.relaxation.Refine(ctx, effort).Bound)
	if root.bound < inf {
		w.tree.raiseRoot(root.bound)
	}
	return root.bound < w.tree.cutoff()
}

// cutRoot probes the binaries, and adds rounds of cuts for the integers while they pay.
func (w *worker) cutRoot(ctx context.Context, root *node) bool {
	const rounds, shareOfGap, allowance = 50, 3e-3, 1e8
	r := w.relaxation
	r.SetCutoff(w.tree.cutoff())
	r.Probe(ctx, allowance+r.Work())
	effort := relax.Effort{
		Rounds: rounds, SearchRounds: rounds, AtRoot: true, Patience: 3, Precision: 1e-3, Age: 3,
		Work: 5*allowance + 5*r.Work(),
	}
	if gap := w.tree.cutoff() - root.bound; gap < inf {
		effort.Gain, effort.Precision = shareOfGap*gap, 0
	}
	root.bound = max(root.bound, r.Refine(ctx, effort).Bound)
	return w.solveRoot(ctx, root)
}
