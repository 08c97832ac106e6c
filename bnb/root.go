package bnb

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
)

const (
	// mostRootRounds bounds the rounds of tightening at the root, and idleRounds those in a row that do not pay.
	mostRootRounds, idleRounds = 100, 2
	// payingShare is the share of the gap that a round must close to pay.
	payingShare = 0.02
	// cheapRound is the work below which a round that narrows something never counts as idle.
	cheapRound = 2e6
	// A round of tightening may cost roundAllowance, plus roundMultiple times the first solve.
	roundAllowance, roundMultiple = 3e8, 5
)

// processRoot strengthens the root and divides it. It reports whether anything is left to search.
func (w *worker) processRoot(ctx context.Context) bool {
	r, t := w.relaxation, w.tree
	root := &node{bound: -inf}
	w.primal.tryStart(ctx)
	open := w.solveRoot(ctx, root)
	if root.bound == inf {
		w.confirmEmpty(ctx)
		return false
	}
	limit := roundAllowance + roundMultiple*r.Work()
	if open {
		w.primal.visit(ctx, firstLP, root.bound)
	}
	if open && w.hasIntegers() {
		open = w.cutRoot(ctx, root)
	}
	for round, idle := 0, 0; open && round < mostRootRounds && idle < idleRounds && ctx.Err() == nil; round++ {
		before, gap, work := root.bound, t.cutoff()-root.bound, r.Work()
		if gap <= 0 {
			break
		}
		changed := r.Tighten(ctx, relax.TightenOptions{HasCutoff: true, Cutoff: t.cutoff(), Work: limit, Eager: true})
		if open = w.solveRoot(ctx, root); open {
			w.primal.visit(ctx, rootRound, root.bound)
		}
		if gap == inf {
			gap = math.Abs(root.bound)
		}
		switch paid := min(t.cutoff(), before+gap)-root.bound < (1-payingShare)*gap; {
		case paid || before == -inf && root.bound > -inf:
			idle = 0
		case changed == 0 || r.Work()-work >= limit:
			idle = idleRounds
		case r.Work()-work > cheapRound:
			idle++
		}
	}
	if t.raiseRoot(root.bound); root.bound < t.cutoff() {
		r.TakeChanges(nil)
		r.Save(&t.root)
		w.primal.read()
		t.unboundedAtRoot = unboundedAmong(w.primal.ranges)
		w.last, w.start = root, r.Work()
		w.process(ctx, root)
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

func (w *worker) hasIntegers() bool {
	return slices.ContainsFunc(w.problem.Model.Variables, func(v model.Variable) bool { return v.Type != model.Continuous })
}

// cutRoot probes the binaries, and adds rounds of cuts for the integers while they pay.
func (w *worker) cutRoot(ctx context.Context, root *node) bool {
	const rounds, shareOfGap, allowance = 50, 3e-3, 1e8
	r := w.relaxation
	r.SetCutoff(w.tree.cutoff())
	if !plugin.From(ctx).IsDisabled("root-probing") {
		r.Probe(ctx, allowance+r.Work())
	}
	effort := relax.Effort{Rounds: rounds, SearchRounds: rounds, AtRoot: true, Patience: 3, Precision: 1e-3, Age: 3, Work: 5*allowance + 5*r.Work()}
	if gap := w.tree.cutoff() - root.bound; gap < inf {
		effort.Gain, effort.Precision = shareOfGap*gap, 0
	}
	root.bound = max(root.bound, r.Refine(ctx, effort).Bound)
	return w.solveRoot(ctx, root)
}
