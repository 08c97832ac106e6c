package relax

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/parallel"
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

// probe asks for the least value of sign*column.
type probe struct {
	column Column
	sign   float64
}

// Tighten minimises and maximises each argument of a nonconvex term over the LP, and returns the number of ranges
// that became noticeably narrower. Solve again afterwards.
func (r *Relaxation) Tighten(ctx context.Context, o TightenOptions) (narrowed int) {
	r.prepare()
	if o.HasCutoff {
		r.SetCutoff(o.Cutoff)
	}
	if o.Columns == nil {
		o.Columns = r.plan.nonconvex
	}
	if !r.propagate() || len(o.Columns) == 0 {
		return 0
	}
	before := append(r.search.before[:0], r.box...)
	probes := r.search.probes[:0]
	for _, c := range o.Columns {
		if r.place[c] >= 0 {
			probes = append(probes, probe{c, 1}, probe{c, -1})
		}
	}
	r.search.before, r.search.probes = before, probes
	r.refresh()
	standing := len(r.rows)
	r.outline()
	if r.cutoff < inf {
		r.offer(recipe{kind: cutoffRow}, always)
	}
	r.probeOnThreads(ctx, probes, o)
	r.dropProbingRows(standing)
	r.propagate()
	for _, c := range o.Columns {
		if r.empty || isNarrower(r.box[c], before[c]) {
			narrowed++
		}
	}
	return narrowed
}

func isNarrower(x, old span) bool {
	if old.IsBounded() {
		return width(x) < (1-noticeable)*width(old) && width(old) > feasibility*size(old)
	}
	return finite(x.Lo) != finite(old.Lo) || finite(x.Hi) != finite(old.Hi)
}

// dropProbingRows returns the LP to its objective. The rows from standing on are left to retire soon.
func (r *Relaxation) dropProbingRows(standing int) {
	for i := standing; i < len(r.rows); i++ {
		r.rows[i].age = math.MaxInt16
	}
	r.deleteRows(func(w *row) bool { return w.kind == cutoffRow })
	r.setCosts(&r.graph.cost)
	r.proved = -inf
}

func (r *Relaxation) probeOnThreads(ctx context.Context, probes []probe, o TightenOptions) {
	threads := max(1, min(r.options.Threads, len(probes)/probesPerThread))
	if threads == 1 {
		r.probeAll(ctx, probes, o)
		return
	}
	share := func(k int) []probe { return probes[k*len(probes)/threads : (k+1)*len(probes)/threads] }
	helpers := make([]*Relaxation, threads-1)
	for k := range helpers {
		helpers[k] = r.Clone()
		defer helpers[k].Close()
	}
	all := append([]*Relaxation{r}, helpers...)
	parallel.Run(ctx, threads, func(ctx context.Context, k int) { all[k].probeAll(ctx, share(k), o) })
	for _, helper := range helpers {
		r.empty, r.work = r.empty || helper.empty, max(r.work, helper.work)
		for c, x := range helper.box {
			r.narrow(Column(c), x, 0)
		}
	}
}

// probeAll runs the probes, each time the one whose bound is nearest to the LP point, which takes the fewest pivots.
// A probe is dropped once some LP point reaches its bound.
func (r *Relaxation) probeAll(ctx context.Context, probes []probe, o TightenOptions) {
	start := r.work
	for !r.empty && ctx.Err() == nil && (o.Work <= 0 || r.work-start < o.Work) {
		probes = slices.DeleteFunc(probes, func(p probe) bool { return r.room(p) <= atBound })
		if len(probes) == 0 {
			return
		}
		best, least := 0, inf
		for i, p := range probes {
			if room := r.room(p); room < least {
				best, least = i, room
			}
		}
		r.work += workPerEntry * int64(len(probes))
		p := probes[best]
		probes = slices.Delete(probes, best, best+1)
		if r.runProbe(ctx, p) && o.Eager && r.propagate() {
			r.refresh()
		}
	}
}

// room returns the share of a column's range that lies between the LP point and the probed bound.
func (r *Relaxation) room(p probe) float64 {
	x, value := r.box[p.column].Scale(p.sign), p.sign*r.x[p.column]
	switch {
	case width(x) <= leastViolation*max(1, size(x)) && x.IsBounded():
		return 0
	case !r.hasPoint || x.Lo == -inf:
		return 1
	}
	return math.Abs(value-x.Lo) / min(width(x), max(1, math.Abs(x.Lo), math.Abs(value)))
}

// runProbe reports whether it narrowed the column.
func (r *Relaxation) runProbe(ctx context.Context, p probe) (narrowed bool) {
	cost := &r.search.cost
	cost.reset(span{})
	cost.push(p.column, interval.Point(p.sign))
	r.setCosts(cost)
	for round := 0; ; round++ {
		if status := r.run(ctx, lp.Limits{}); status != lp.Optimal {
			r.empty = r.empty || status == lp.Infeasible && r.provesEmpty()
			return narrowed
		}
		r.takePoint()
		if r.room(p) > atBound {
			least := r.prove(cost, r.engine.Duals(), r.costScale, r.engine.Objective())
			if r.narrow(p.column, atLeast(least).Scale(p.sign), min(r.grain, noticeable)) {
				r.search.note(p.column)
				narrowed = true
			}
		}
		if round == probeRounds || r.empty || len(r.rows) > r.mostRows() {
			return narrowed
		}
		if added, _ := r.separate(probeTolerance, false); added == 0 {
			return narrowed
		}
	}
}

// mostRows is the size of the LP at which probes stop adding cuts.
func (r *Relaxation) mostRows() int {
	return 200 + len(r.graph.constraints) + 10*(len(r.plan.terms)+len(r.plan.cones)+len(r.graph.products))
}

// RootOptions configure Root.
type RootOptions struct {
	// Rounds is the most rounds of tightening. Zero means none.
	Rounds int
	// Work, if positive, limits the work of tightening.
	Work int64
}

// Root solves, and then tightens and solves in rounds while they pay.
func (r *Relaxation) Root(ctx context.Context, o RootOptions) Result {
	const idleRounds, leastGain = 3, 1e-6
	result := r.Solve(ctx)
	start := r.work
	for round, idle := 0, 0; round < o.Rounds && idle < idleRounds && !r.empty && ctx.Err() == nil; round++ {
		var limit TightenOptions
		if o.Work > 0 {
			if limit.Work = o.Work - (r.work - start); limit.Work <= 0 {
				break
			}
		}
		narrowed := r.Tighten(ctx, limit)
		before := result.Bound
		if result = r.Solve(ctx); narrowed == 0 {
			break
		}
		if idle++; result.Bound-before > leastGain*min(math.Abs(result.Bound), hugeBound) {
			idle = 0
		}
	}
	return result
}
