package discovery

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/simplex"
)

// Goal says what the rows are chosen for.
type Goal int

// The goals.
const (
	// OtherSolver seeks the best total time of this program and the solver that reads its output.
	OtherSolver Goal = iota
	// TightestBound seeks the best root bound that the time allows.
	TightestBound
	// OwnSearch seeks the best total time of package bnb.
	OwnSearch
)

// Options configure Select.
type Options struct {
	Goal    Goal
	Engine  lp.Factory
	Threads int
	// Zeal, if above 1, multiplies what OwnSearch may spend on products, and admits those with new terms. It is for a
	// search that has stalled.
	Zeal int
	// TimeShare, if positive, leaves time for a search that follows. It is the share of the time left for all
	// tests but that of a convex form, which is worth any time.
	TimeShare float64
	// Best, if set, returns the objective value of a good feasible point near the given one, or +Inf. It is called once.
	// The value is only a yardstick for gains: no row or bound rests on it.
	Best func(ctx context.Context, start []float64) float64
	// Improve, if set, is called last with the final LP point, if a gap is left. It may seek a better point than Best did.
	Improve func(ctx context.Context, start []float64, keptRows bool)
	// Progress, if set, is told of each stage and of the bound so far.
	Progress func(stage string, bound float64)
}

// Outcome is what the tests at the root have shown about the minimised objective.
type Outcome struct {
	// Before and After are the bounds of one procedure, without and with the kept rows. -Inf means none.
	Before, After float64
	Infeasible    bool
	// GainUnknown reports that a limit ended the relaxation without rows, which leaves no Before.
	GainUnknown bool
	// CutShort reports that some stage ran out of time.
	CutShort bool
}

// The shares of the time left that the stages may take.
const (
	firstBoundShare = 0.4
	pointShare      = 0.4 // a local solve that is cut short is lost
	trialShare      = 0.12
	tighteningShare = 0.2
	testingShare    = 0.55
	productsShare   = 0.55
	lastStageShare  = 0.97
)

// selector holds the state of Select.
type selector struct {
	*Findings
	Options
	Outcome
	policy
	// work is the relaxation with the rows kept so far, and bound is its bound.
	work  *relax.Relaxation
	bound float64
	// plain is the bound without rows and without tightening, and best the value of a feasible point.
	plain, best float64
	plainWork   int64
	// plainUnfinished is set if a limit ended that relaxation. A rise over its bound may then owe nothing to any row.
	plainUnfinished bool
	// floor is a bound that the kept rows have reached already.
	floor float64
	// hasDroppedProducts is set once a row has left the working relaxation, where it may have narrowed ranges.
	hasDroppedProducts bool
}

// Select decides which candidates to keep, and adds the products that help. When the context ends, it keeps what it has
// established so far.
func (f *Findings) Select(ctx context.Context, o Options) Outcome {
	if o.Engine == nil {
		o.Engine = simplex.New
	}
	s := &selector{Findings: f, Options: o, best: math.Inf(1), bound: math.Inf(-1), floor: math.Inf(-1)}
	// The tightest bound builds on what the default finds, so that it is no weaker however short the time is.
	if o.Goal == TightestBound {
		s.Goal = OtherSolver
	}
	terms := termsOf(f.presolved.System())
	s.policy = policyFor(ctx, s.Goal, terms).with(o.Zeal)
	s.work = s.newRelaxation(nil)
	defer func() { s.work.Close() }()
	s.stage(ctx, "relaxing", firstBoundShare, func(ctx context.Context) {
		result := s.work.Refine(ctx, s.effort)
		s.bound, s.plainUnfinished = s.boundOf(result), result.Unfinished
	})
	s.plain, s.Before, s.plainWork = s.bound, s.bound, s.work.Work()
	if o.Best != nil {
		s.stage(ctx, "searching for a feasible point", pointShare, func(ctx context.Context) {
			s.best = o.Best(ctx, s.presolved.Postsolve(s.work.Point()))
		})
	}
	if s.Infeasible && !math.IsInf(s.best, 1) { // rounded data: points within the tolerance, and no bound on them
		return Outcome{Before: math.Inf(-1), After: math.Inf(-1)}
	}
	var plain *relax.Relaxation
	if o.Goal == TightestBound || o.Goal == OtherSolver && s.plainWork <= trialWork/2 {
		plain = s.work.Clone()
		defer plain.Close()
	}
	thorough := policyFor(ctx, o.Goal, terms)
	s.chooseRows(ctx, lastStageShare)
	if o.Goal == TightestBound {
		s.Goal, s.policy = o.Goal, thorough
		s.goFurther(ctx, plain)
	} else if o.Goal == OtherSolver && plain != nil && len(s.keptRows()) > 0 {
		s.stage(ctx, "trying a few nodes", trialShare, func(ctx context.Context) { s.dropIfTreeStalls(ctx, plain) })
	}
	s.After = max(s.Before, s.floor)
	if len(s.keptRows()) > 0 && !s.Infeasible {
		s.stage(ctx, "measuring the new bound", lastStageShare, s.measureAfter)
	}
	if o.Improve != nil && !s.isSettled() && s.best-s.After >= openGap*math.Abs(s.After) {
		s.stage(ctx, "searching for a start point", lastStageShare, func(ctx context.Context) {
			o.Improve(ctx, s.presolved.Postsolve(s.work.Point()), len(s.keptRows()) > 0)
		})
	}
	if o.Goal != OwnSearch {
		s.diagnose()
	}
	for _, g := range s.groups {
		s.statistics.Record("rule", g.Name).AddGain(g.gain)
		s.sourceOf[g.Name].AddGain(g.gain)
	}
	if s.plainUnfinished {
		s.Before, s.GainUnknown = math.Inf(-1), true
	}
	return s.Outcome
}

// chooseRows tests the groups for a share of the time left, and then looks for products.
func (s *selector) chooseRows(ctx context.Context, share float64) {
	s.stage(ctx, "testing rows", share, s.testGroups)
	if !s.isSettled() && s.gainShare(s.bound, s.best) >= s.minProductGain {
		s.stage(ctx, "multiplying rows", productsShare, s.addProducts)
	}
}

// goFurther measures the plain model by the thorough procedure, and then chooses among the rows not yet kept.
func (s *selector) goFurther(ctx context.Context, plain *relax.Relaxation) {
	s.floor = s.bound
	if s.Infeasible {
		return
	}
	s.stage(ctx, "tightening", tighteningShare, func(ctx context.Context) {
		again := plain.Clone()
		s.plainUnfinished = s.plainUnfinished && again.Solve(ctx).Unfinished
		s.Before = max(s.Before, s.rootBound(ctx, again))
	})
	if s.isSettled() {
		return
	}
	if s.hasDroppedProducts {
		s.work.Close()
		s.work = s.newRelaxation(s.keptRows())
	}
	s.stage(ctx, "relaxing", firstBoundShare, func(ctx context.Context) {
		s.bound = max(s.bound, s.boundOf(s.work.Refine(ctx, s.effort)))
	})
	s.chooseRows(ctx, testingShare)
}

// stage runs a step for at most a share of the time left.
func (s *selector) stage(ctx context.Context, name string, share float64, step func(context.Context)) {
	ctx, cancel := work.ShareOfTimeLeft(ctx, share)
	defer cancel()
	s.report(name)
	step(ctx)
	s.CutShort = s.CutShort || ctx.Err() != nil
}

func (s *selector) report(stage string) {
	if s.Progress != nil {
		s.Progress(stage, s.bound)
	}
}

func (s *selector) newRelaxation(rows []*row) *relax.Relaxation {
	options := relax.Options{Engine: s.Engine, Threads: s.Threads, ForSearch: s.Goal == OwnSearch}
	return relax.New(s.presolved.System(presolvedRows(rows)...), options)
}

// boundOf returns a result's bound, and notes infeasibility. A model with a point that is feasible within the solvers'
// tolerance is not called infeasible, even if it is so exactly.
func (s *selector) boundOf(result relax.Result) float64 {
	if result.Infeasible && math.IsInf(s.best, 1) {
		s.Infeasible = true
	} else if result.Infeasible {
		return math.Inf(-1)
	}
	return result.Bound
}

// rootBound runs the procedure behind Before and After, and closes the relaxation.
func (s *selector) rootBound(ctx context.Context, r *relax.Relaxation) float64 {
	defer r.Close()
	return s.boundOf(r.Root(ctx, s.root))
}

// measureAfter starts afresh from the rows as they are written, so that no dropped row gets any credit.
func (s *selector) measureAfter(ctx context.Context) {
	if s.Goal == OwnSearch || s.root.Rounds == 0 && !s.hasDroppedProducts {
		s.After = max(s.After, s.bound)
		return
	}
	s.publishBounds()
	s.After = max(s.After, s.rootBound(ctx, s.newRelaxation(s.keptRows())))
	if ctx.Err() != nil {
		s.After = max(s.After, s.bound)
	}
}

// openGap is the relative gap above which the best point may be worth improving.
const openGap = 0.01

// closedGap is the distance from the best value, as a share of it, within which a bound cannot usefully rise.
const closedGap = 1e-6

// isSettled reports whether no row can improve the bound.
func (s *selector) isSettled() bool {
	return s.Infeasible || !math.IsInf(s.best, 1) && s.best-s.bound <= closedGap*max(math.Abs(s.best), s.smallValue())
}

// share returns the part of the gap that a rise of the bound closes. Without a feasible point, the size of the bound
// stands in for the gap.
func (s *selector) share(from, to float64) float64 {
	to = min(to, s.best)
	switch {
	case !(to > from):
		return 0
	case math.IsInf(from, -1) || math.IsInf(to, 1):
		return 1
	case to-from <= closedGap*max(math.Abs(from), closedGap):
		return 0
	case math.IsInf(s.best, 1):
		return (to - from) / max(math.Abs(from), math.Abs(to))
	}
	return (to - from) / (s.best - from)
}

// gainShare measures a rise against the gap that the model began with, so that polishing counts for little.
func (s *selector) gainShare(from, to float64) float64 {
	if math.IsInf(s.best, 1) || math.IsInf(from, 0) {
		return s.share(from, to)
	}
	gap := s.best - s.plain
	if math.IsInf(gap, 1) {
		gap = max(s.best-s.bound, math.Abs(s.best))
	}
	return s.share(from, to) * (s.best - from) / gap
}

// smallValue returns a size of the objective that counts as next to zero, in whatever units it has.
func (s *selector) smallValue() float64 { return 1e-3 * min(1, s.presolved.Objective.Norm()) }
