package relax

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/obbt"
	"github.com/grcfind/grcfind/internal/parallel"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/cuts"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// noticeable is the share of its width that a range must lose to count as narrowed.
	noticeable = 1e-3
	// atBound is the share of its width within which an LP point shows that a bound cannot be improved.
	atBound = 1e-6
	// probeRounds is the most rounds of cuts for one bound, and probeTolerance the violation that they need.
	probeRounds, probeTolerance = 2, 1e-4
	// roughTolerance is the violation from which a search adds a tangent after a probe.
	roughTolerance = 1e-2
	// probesPerThread is the least number of bounds that is worth a clone.
	probesPerThread = 16
)

// TightenOptions configure Tighten.
type TightenOptions struct {
	// Cutoff, if HasCutoff is set, is passed to SetCutoff.
	HasCutoff bool
	Cutoff    float64
	// Work, if positive, limits the work of each thread.
	Work int64
	// Eager propagates each new bound and renews the estimators at once. That narrows more in one pass, but the
	// outcome depends on the order of the variables.
	Eager bool
	// Columns, if not nil, are the columns to narrow.
	Columns []Column
}

// Tighten minimises and maximises each argument of a nonconvex term over the LP, and returns the number of ranges
// that became noticeably narrower. Solve again afterwards.
func (r *Relaxation) Tighten(ctx context.Context, o TightenOptions) (narrowed int) {
	r.prepareWith(ctx)
	if o.HasCutoff {
		r.SetCutoff(o.Cutoff)
	}
	if o.Columns == nil {
		o.Columns = r.domain.Plan.Nonconvex
	}
	record := r.statistics.Record(plugin.Core, "obbt")
	start := record.Start()
	narrowed = r.tightener.tighten(ctx, o, r.options.Threads)
	record.Stop(start, narrowed)
	return narrowed
}

// tightener is optimisation-based bound tightening (OBBT) on the relaxation's own LP, with safe bounds from its duals.
type tightener struct {
	*cutLoop
	before []span
	basis  program.Basis
	goals  []obbt.Goal
	cost   lifted.Linear
}

func (t *tightener) tighten(ctx context.Context, o TightenOptions, threads int) (narrowed int) {
	if !t.domain.Propagate() || len(o.Columns) == 0 {
		return 0
	}
	t.before, t.goals = append(t.before[:0], t.domain.Box...), t.goals[:0]
	for _, c := range o.Columns {
		if t.lp.Place[c] >= 0 && (t.isThorough() || !t.domain.Graph.IsBinary(c)) {
			t.goals = obbt.Both(t.goals, int32(c))
		}
	}
	if len(t.goals) == 0 || !t.crossOver(ctx) {
		return 0
	}
	t.cuts.Refresh()
	standing := len(t.lp.Rows)
	t.lp.SaveBasis(&t.basis)
	if t.isThorough() {
		t.cuts.Outline()
	}
	if t.domain.Cutoff < inf {
		t.cuts.Offer(program.Recipe{Kind: program.CutoffRow}, cuts.Always)
	}
	t.probeOnThreads(ctx, o, max(1, min(threads, len(t.goals)/probesPerThread)))
	t.lp.RestoreBasis(&t.basis)
	t.dropProbingRows(standing)
	t.domain.Propagate()
	for _, c := range o.Columns {
		if t.domain.Empty || isNarrower(t.domain.Box[c], t.before[c]) {
			narrowed++
		}
	}
	return narrowed
}

// isThorough reports whether probes take rounds of cuts, and try binaries. In a search, nodes use that work better.
func (t *tightener) isThorough() bool { return !t.domain.Graph.ForSearch }

func isNarrower(x, old span) bool {
	if old.IsBounded() {
		return x.Width() < (1-noticeable)*old.Width() && old.Width() > domain.Feasibility*old.Mag()
	}
	return interval.IsFinite(x.Lo) != interval.IsFinite(old.Lo) || interval.IsFinite(x.Hi) != interval.IsFinite(old.Hi)
}

// Narrowing returns the mean share of its width that a range has lost. Gaining a bound counts as losing all.
func Narrowing(before, after []interval.Interval) float64 {
	const hairline = 1e-6
	total := 0.0
	for i, old := range before {
		switch now := after[i]; {
		case math.IsInf(old.Lo, 0) && !math.IsInf(now.Lo, 0) || math.IsInf(old.Hi, 0) && !math.IsInf(now.Hi, 0):
			total++
		case old.IsBounded() && !now.IsEmpty() && old.Hi-old.Lo > hairline*max(1, math.Abs(old.Lo)):
			total += 1 - min(1, (now.Hi-now.Lo)/(old.Hi-old.Lo))
		}
	}
	return total / float64(max(1, len(before)))
}

// dropProbingRows returns the LP to its objective. The rows from standing on are left to retire soon.
func (t *tightener) dropProbingRows(standing int) {
	for i := standing; i < len(t.lp.Rows); i++ {
		t.lp.Rows[i].Age = math.MaxInt16
	}
	t.lp.DeleteRows(func(w *program.Row) bool { return w.Kind == program.CutoffRow })
	t.lp.SetCosts(&t.domain.Graph.Cost)
	t.proof.Proved = -inf
}

// probeOnThreads gives each thread a share of the goals and a copy of the LP, and intersects their boxes.
func (t *tightener) probeOnThreads(ctx context.Context, o TightenOptions, threads int) {
	if threads == 1 {
		t.probeAll(ctx, t.goals, o)
		return
	}
	all := []*tightener{t}
	for len(all) < threads {
		helper := &tightener{cutLoop: t.clone()}
		defer helper.lp.Engine.Close()
		all = append(all, helper)
	}
	parallel.Run(ctx, threads, func(ctx context.Context, k int) {
		all[k].probeAll(ctx, t.goals[k*len(t.goals)/threads:(k+1)*len(t.goals)/threads], o)
	})
	for _, helper := range all[1:] {
		t.domain.Empty = t.domain.Empty || helper.domain.Empty
		t.domain.Work.Spent = max(t.domain.Work.Spent, helper.domain.Work.Spent)
		for c, x := range helper.domain.Box {
			t.domain.Narrow(lifted.Column(c), x, 0)
		}
	}
}

func (t *tightener) probeAll(ctx context.Context, goals []obbt.Goal, o TightenOptions) {
	start := t.domain.Work.Spent
	for g, waiting := range obbt.NearestFirst(goals, t.room, atBound) {
		if t.domain.Empty || ctx.Err() != nil || o.Work > 0 && t.domain.Work.Spent-start >= o.Work {
			return
		}
		t.domain.Work.Add(waiting, work.Entry)
		if t.runProbe(ctx, g) && o.Eager && t.domain.Propagate() {
			t.cuts.Refresh()
		}
	}
}

// room returns the share of a column's range that lies between the LP point and the probed bound.
func (t *tightener) room(g obbt.Goal) float64 {
	x, value := t.domain.Box[g.Column].Scale(g.Sign), g.Sign*t.lp.X[g.Column]
	switch {
	case x.Width() <= cuts.LeastViolation*max(1, x.Mag()) && x.IsBounded():
		return 0
	case !t.lp.HasPoint || x.Lo == -inf:
		return 1
	}
	return math.Abs(value-x.Lo) / min(x.Width(), max(1, math.Abs(x.Lo), math.Abs(value)))
}

// runProbe reports whether it narrowed the column.
func (t *tightener) runProbe(ctx context.Context, g obbt.Goal) (narrowed bool) {
	cost := &t.cost
	cost.Reset(span{})
	cost.Push(lifted.Column(g.Column), interval.Point(g.Sign))
	t.lp.SetCosts(cost)
	for made := 0; ; made++ {
		if status := t.lp.Run(ctx, lp.Limits{}); status != lp.Optimal {
			t.domain.Empty = t.domain.Empty || status == lp.Infeasible && t.proof.ProvesEmpty(t.lp.Engine.Ray())
			return narrowed
		}
		t.lp.TakePoint()
		if t.room(g) > atBound {
			least := t.proof.Prove(cost, t.lp.Engine.Duals(), t.lp.CostScale, t.lp.Engine.Objective())
			if t.domain.Narrow(lifted.Column(g.Column), interval.AtLeast(least).Scale(g.Sign), min(t.domain.Grain, noticeable)) {
				t.domain.Note(lifted.Column(g.Column))
				narrowed = true
			}
		}
		if made == probeRounds || t.domain.Empty || len(t.lp.Rows) > t.mostRows() {
			return narrowed
		}
		if !t.isThorough() { // the tangents serve the next probes
			t.cuts.Separate(ctx, cuts.Round{Tolerance: roughTolerance, ConvexOnly: true})
			return narrowed
		}
		if added, _ := t.cuts.Separate(ctx, cuts.Round{Tolerance: probeTolerance}); added == 0 {
			return narrowed
		}
	}
}

// mostRows is the size of the LP at which probes stop adding cuts.
func (t *tightener) mostRows() int {
	terms := len(t.domain.Plan.Terms) + len(t.domain.Plan.Cones) + len(t.domain.Graph.Products)
	return 200 + len(t.domain.Graph.Constraints) + 10*terms
}
