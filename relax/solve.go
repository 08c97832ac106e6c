package relax

import (
	"cmp"
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax/lp"
)

const (
	// firstReach, reachGrowth and lastReach give the stand-in bounds of an unbounded LP.
	firstReach, reachGrowth, lastReach = 1e4, 1e3, 1e10
	// costShift is the share of the largest cost by which half-bounded columns are pushed toward their open end,
	// so that their true reduced costs have the safe sign.
	costShift = 1e-7
	// longestStall is the most rounds that Effort.Patience may span.
	longestStall = 16
	// manyCones is the number of cones from which they are approximated before anything else.
	manyCones = 20
)

// Result is what a relaxation has proved.
type Result struct {
	// Bound is at most the objective of every feasible point in the box. It is -Inf if nothing is known, and +Inf
	// if there is no such point.
	Bound float64
	// Infeasible reports that the box holds no feasible point. It is never set once there is a cutoff: the bound
	// is then the cutoff.
	Infeasible bool
}

// Effort limits the rounds of cuts in one solve.
type Effort struct {
	// Rounds is the most rounds.
	Rounds int
	// The rounds end when the last Patience of them raised the LP's value by less than Gain.
	Patience int
	Gain     float64
	// Precision is such a gain too, as a share of the value.
	Precision float64
	// Iterations, if positive, limits each LP.
	Iterations int
	// Work, if positive, limits the work of the rounds.
	Work int64
	// Age is the number of solves without a multiplier after which a cut is deleted.
	Age int32
	// Exhaustive goes on, whatever the gain, while McCormick's planes or secants are violated.
	Exhaustive bool
}

// Solve propagates, solves the LP, and adds violated estimators until the bound stalls. If the context ends first,
// it returns what it has proved so far.
func (r *Relaxation) Solve(ctx context.Context) Result {
	return r.Refine(ctx, Effort{Rounds: 200, Patience: 4, Precision: 1e-6, Age: 5, Exhaustive: true})
}

// Refine is Solve with a chosen effort.
func (r *Relaxation) Refine(ctx context.Context, e Effort) Result {
	r.prepare()
	r.hasPoint, r.proved = false, -inf
	if r.propagate() && r.box[objective].Lo < r.cutoff {
		r.refresh()
		r.cutRounds(ctx, e)
		for r.reach > 0 && r.reach < lastReach && r.proved == -inf && !r.empty && ctx.Err() == nil {
			r.reach *= reachGrowth
			r.cutRounds(ctx, e)
		}
		if r.reach = 0; r.looseness > 0 {
			r.loosen(0)
		}
	}
	return r.result()
}

func (r *Relaxation) result() Result {
	if r.empty {
		return Result{Bound: r.cutoff, Infeasible: r.cutoff == inf}
	}
	return Result{Bound: min(max(r.bound, r.box[objective].Lo), r.cutoff)}
}

// trend is the LP's value in the latest rounds.
type trend struct {
	values [longestStall]float64
	first  float64
	count  int
}

func (t *trend) add(value float64) {
	if t.count == 0 {
		t.first = value
	}
	t.values[t.count%longestStall] = value
	t.count++
}

// rise returns the gain over the given number of rounds, or +Inf if there have not been as many.
func (t *trend) rise(rounds int) float64 {
	if rounds = min(rounds, longestStall-1); rounds >= t.count {
		return inf
	}
	return t.values[(t.count-1)%longestStall] - t.values[(t.count-1-rounds)%longestStall]
}

func (r *Relaxation) cutRounds(ctx context.Context, e Effort) {
	var values trend
	// Many cones take many rounds, in each of which the other estimators would cost pivots and add little.
	conesFirst := e.Exhaustive && len(r.plan.cones) >= manyCones
	for round, start := 0, r.work; ctx.Err() == nil; round++ {
		value, ok := r.minimise(ctx, r.affordable(e, r.work-start))
		if !ok || r.bound >= r.cutoff || round >= e.Rounds || e.Work > 0 && r.work-start >= e.Work {
			return
		}
		values.add(value)
		gain, patience := max(e.Gain, e.Precision*math.Abs(value), leastViolation), max(e.Patience, 1)
		if e.Exhaustive && value-values.first <= gain {
			patience *= 2 // cuts often need several rounds to move the bound at all
		}
		stalled, idle := values.rise(patience) <= gain, round > 0 && r.engine.Iterations() == 0
		added, planes := 0, 0
		if conesFirst && !idle && values.rise(patience/2+1) > gain {
			added, _ = r.separate(cutTolerance, true)
		}
		if added == 0 {
			if !conesFirst && (idle || stalled && !e.Exhaustive) {
				return
			}
			if added, planes = r.separate(cutTolerance, false); added == 0 || stalled && planes == 0 && !conesFirst {
				return
			}
			conesFirst = false
		}
		// Deleting rows while the value stands still could cycle.
		if values.rise(1) > gain {
			r.retire(e.Age)
		}
	}
}

// affordable returns the iteration limit of the next LP, given the work spent. Zero is none.
func (r *Relaxation) affordable(e Effort, spent int64) int {
	if e.Work <= 0 {
		return e.Iterations
	}
	left := int(max(0, e.Work-spent)/(workPerPivot*int64(1+len(r.rows)+len(r.placed)))) + 1
	return min(left, cmp.Or(e.Iterations, r.mostIterations()))
}

// mostIterations is far more than any LP needs that is not cycling.
func (r *Relaxation) mostIterations() int { return 2000 + 20*(len(r.rows)+len(r.placed)) }

// minimise solves the LP for the objective, and raises the bound. It returns the LP's value if it has a point.
func (r *Relaxation) minimise(ctx context.Context, iterations int) (value float64, ok bool) {
	cost := &r.graph.cost
	limits := lp.Limits{Iterations: iterations}
	if r.cutoff < inf && r.reach == 0 {
		limits.HasCutoff = true
		limits.Cutoff = (r.cutoff + feasibility*math.Abs(r.cutoff) - cost.bounds.Lo) * r.costScale
	}
	for restarted := false; ; {
		status := r.run(ctx, limits)
		switch {
		case status == lp.Optimal:
			value = r.engine.Objective()/r.costScale + cost.bounds.Lo
			r.takePoint()
			r.takeBound(ctx, value)
			return value, r.hasPoint
		case status == lp.Cutoff && limits.HasCutoff:
			if r.takeDuals(r.cutoff); r.bound >= r.cutoff {
				return 0, false
			}
			limits.HasCutoff = false
		case status == lp.Interrupted:
			r.takeDuals(-inf)
			return 0, false
		case status == lp.Infeasible && r.provesEmpty():
			r.empty = true
			return 0, false
		case status == lp.Unbounded && r.reach == 0:
			r.reach, limits.HasCutoff = firstReach, false
		case status == lp.Infeasible && r.reach > 0 && r.reach < lastReach:
			r.reach *= reachGrowth
		case status == lp.Infeasible && r.looseness == 0:
			r.loosen(feasibility)
		case !restarted:
			r.engine.Close()
			r.restart()
			restarted = true
		default:
			if status == lp.Failed {
				r.takeDuals(-inf)
			}
			return 0, false
		}
	}
}

// run solves the engine's LP once.
func (r *Relaxation) run(ctx context.Context, limits lp.Limits) lp.Status {
	r.flush()
	extent := len(r.rows) + len(r.placed)
	if limits.Iterations == 0 {
		limits.Iterations = r.mostIterations()
	}
	status := r.engine.Solve(ctx, limits)
	plugin.From(ctx).CountLP(r.engine.Iterations())
	r.work += int64(extent) * (workPerSolve + workPerPivot*int64(max(r.engine.Iterations(), 0)))
	return status
}

func (r *Relaxation) takePoint() {
	primal := r.engine.Primal()
	if r.hasPoint = len(primal) == len(r.placed); !r.hasPoint {
		return
	}
	for j, c := range r.placed {
		value := primal[j]
		if !finite(value) {
			value = 0
		}
		r.x[c] = clamp(value, r.box[c])
	}
}

// takeDuals raises the bound by the engine's multipliers, and ages the rows that have none.
func (r *Relaxation) takeDuals(promised float64) {
	duals := r.engine.Duals()
	r.bound = max(r.bound, r.prove(&r.graph.cost, duals, r.costScale, promised))
	if r.graph.columns[objective].integer && r.cutoff < inf && math.Ceil(r.bound-feasibility) >= r.cutoff {
		r.bound = max(r.bound, r.cutoff)
	}
	r.duals = nil
	for i := 0; len(duals) == len(r.rows) && i < len(duals); i++ {
		w := &r.rows[i]
		w.age++
		if w.dual = duals[i] * w.scale / r.costScale; w.dual != 0 {
			w.age = 0
		}
	}
}

// takeBound is takeDuals after an optimal solve. It tries harder if unbounded columns spoil the bound.
func (r *Relaxation) takeBound(ctx context.Context, value float64) {
	const poor = 1e-4
	r.takeDuals(value)
	enough := value - poor*max(1, math.Abs(value))
	if r.bound >= enough || !finite(value) {
		return
	}
	if r.cutoff == inf {
		r.bound = max(r.bound, r.boundInLevelSet(value+max(1, math.Abs(value))))
	}
	if r.bound < enough && r.reach == 0 {
		r.boundWithShiftedCosts(ctx)
	}
}

func (r *Relaxation) boundWithShiftedCosts(ctx context.Context) {
	shift, shifted := 1.0, false
	for _, cost := range r.costs {
		shift = max(shift, math.Abs(cost))
	}
	shift *= costShift
	for j, c := range r.placed {
		if x := r.box[c]; (x.Lo < -wideRange) != (x.Hi > wideRange) {
			r.engine.SetCost(j, r.costs[j]-math.Copysign(shift, x.Lo+x.Hi))
			shifted = true
		}
	}
	if !shifted {
		return
	}
	if r.run(ctx, lp.Limits{}) == lp.Optimal {
		r.bound = max(r.bound, r.prove(&r.graph.cost, r.engine.Duals(), r.costScale, r.engine.Objective()/r.costScale+r.graph.cost.bounds.Lo))
	}
	for j, cost := range r.costs {
		r.engine.SetCost(j, cost)
	}
}
