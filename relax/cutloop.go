package relax

import (
	"cmp"
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/cuts"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/relax/internal/safe"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic/interval"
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

// cutLoop is Kelley's cutting-plane method: it solves the LP, has the separators cut off its point, and repeats. After
// each LP it proves a bound from the multipliers.
type cutLoop struct {
	domain *domain.Domain
	lp     *program.Program
	proof  *safe.Certificate
	cuts   *cuts.Separation
	// bound is the best that has been proved for the box.
	bound float64
	// unfinished is set if a limit ended the last solve.
	unfinished bool
	method     method
}

func newCutLoop(p *program.Program) *cutLoop {
	return &cutLoop{domain: p.Domain, lp: p, proof: safe.New(p), cuts: cuts.New(p), bound: -inf}
}

// clone returns an independent copy, with its own domain and engine.
func (l *cutLoop) clone() *cutLoop {
	l.lp.Flush()
	c := newCutLoop(l.lp.Clone(l.domain.Clone()))
	c.bound, c.method = l.bound, l.method
	return c
}

func (l *cutLoop) refine(ctx context.Context, e Effort) Result {
	l.lp.HasPoint, l.proof.Proved = false, -inf
	l.unfinished = false
	stop := plugin.From(ctx).Time(plugin.Core, "propagation")
	isOpen := l.domain.Propagate()
	stop()
	if isOpen && l.domain.Box[lifted.Objective].Lo < l.domain.Cutoff {
		l.cuts.Refresh()
		l.solve(ctx, e)
		l.unfinished = l.unfinished || ctx.Err() != nil
	}
	return l.result()
}

// simplexRounds makes rounds of cuts, within ever wider stand-in bounds while the LP is unbounded.
func (l *cutLoop) simplexRounds(ctx context.Context, e Effort) {
	l.lp.HasPoint, l.unfinished = false, false
	l.cutRounds(ctx, e)
	for l.lp.Reach > 0 && l.lp.Reach < lastReach && l.proof.Proved == -inf && !l.domain.Empty && ctx.Err() == nil {
		l.lp.Reach *= reachGrowth
		l.cutRounds(ctx, e)
	}
	if l.lp.Reach = 0; l.lp.Looseness > 0 {
		l.lp.Loosen(0)
	}
}

func (l *cutLoop) result() Result {
	if l.domain.Empty {
		return Result{Bound: l.domain.Cutoff, Infeasible: l.domain.Cutoff == inf}
	}
	return Result{Bound: min(max(l.bound, l.domain.Box[lifted.Objective].Lo), l.domain.Cutoff), Unfinished: l.unfinished}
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

func (l *cutLoop) cutRounds(ctx context.Context, e Effort) {
	var values trend
	// Many cones take many rounds, in each of which the other estimators would cost pivots and add little.
	conesFirst := e.Exhaustive && len(l.domain.Plan.Cones) >= manyCones
	for made, start := 0, l.domain.Work.Spent; ctx.Err() == nil; made++ {
		value, ok := l.minimise(ctx, l.affordable(e, l.domain.Work.Spent-start))
		if !ok || l.bound >= l.domain.Cutoff || made >= e.Rounds {
			return
		}
		if e.Work > 0 && l.domain.Work.Spent-start >= e.Work {
			l.unfinished = true
			return
		}
		values.add(value)
		l.cuts.Credit(values.rise(1))
		gain, patience := max(e.Gain, e.Precision*math.Abs(value), cuts.LeastViolation), max(e.Patience, 1)
		if e.Exhaustive && value-values.first <= gain {
			patience *= 2 // cuts often need several rounds to move the bound at all
		}
		stalled, idle := values.rise(patience) <= gain, made > 0 && l.lp.Engine.Iterations() == 0
		added, planes := 0, 0
		if conesFirst && !idle && values.rise(patience/2+1) > gain {
			added, _ = l.cuts.Separate(ctx, cuts.Round{Tolerance: cuts.CutTolerance, ConvexOnly: true})
		}
		if added == 0 {
			if !conesFirst && (idle || stalled && !e.Exhaustive) {
				return
			}
			added, planes = l.cuts.Separate(ctx, cuts.Round{Tolerance: cuts.CutTolerance, Stage: e.stage(made)})
			if added == 0 || stalled && planes == 0 && !conesFirst {
				return
			}
			conesFirst = false
		}
		// Deleting rows while the value stands still could cycle.
		if values.rise(1) > gain {
			l.lp.Retire(e.Age)
		}
	}
}

// affordable returns the iteration limit of the next LP, given the work spent. Zero is none.
func (l *cutLoop) affordable(e Effort, spent int64) int {
	if e.Work <= 0 {
		return e.Iterations
	}
	left := int(max(0, e.Work-spent)/(work.Pivot*int64(1+l.lp.Extent()))) + 1
	return min(left, cmp.Or(e.Iterations, l.lp.MostIterations()))
}

// minimise solves the LP for the objective, and raises the bound. It returns the LP's value if it has a point.
func (l *cutLoop) minimise(ctx context.Context, iterations int) (value float64, ok bool) {
	cost := &l.domain.Graph.Cost
	limits := lp.Limits{Iterations: iterations}
	if l.domain.Cutoff < inf && l.lp.Reach == 0 {
		limits.HasCutoff = true
		limits.Cutoff = (l.domain.Cutoff + domain.Feasibility*math.Abs(l.domain.Cutoff) - cost.Bounds.Lo) * l.lp.CostScale
	}
	for restarted := false; ; {
		status := l.lp.Run(ctx, limits)
		switch {
		case status == lp.Optimal:
			value = l.lp.Engine.Objective()/l.lp.CostScale + cost.Bounds.Lo
			l.lp.TakePoint()
			l.takeBound(ctx, value)
			return value, l.lp.HasPoint
		case status == lp.Cutoff && limits.HasCutoff:
			if l.takeDuals(l.domain.Cutoff); l.bound >= l.domain.Cutoff {
				return 0, false
			}
			limits.HasCutoff = false
		case status == lp.Interrupted:
			l.takeDuals(-inf)
			l.unfinished = true
			return 0, false
		case status == lp.Infeasible && l.proof.ProvesEmpty(l.lp.Engine.Ray()):
			l.lp.TakeRay()
			l.domain.Empty = true
			return 0, false
		case status == lp.Unbounded && l.lp.Reach == 0:
			l.lp.Reach, limits.HasCutoff = firstReach, false
		case status == lp.Infeasible && l.lp.Reach > 0 && l.lp.Reach < lastReach:
			l.lp.Reach *= reachGrowth
		case status == lp.Infeasible && l.lp.Looseness == 0:
			l.lp.Loosen(domain.Feasibility)
		case !restarted:
			l.lp.Engine.Close()
			l.lp.Restart()
			restarted = true
		default:
			if status == lp.Failed {
				l.takeDuals(-inf)
			}
			return 0, false
		}
	}
}

// takeDuals raises the bound by the engine's multipliers, and ages the rows that have none.
func (l *cutLoop) takeDuals(promised float64) {
	l.raiseBound(l.proof.Prove(&l.domain.Graph.Cost, l.lp.Engine.Duals(), l.lp.CostScale, promised))
	l.lp.TakeDuals()
}

func (l *cutLoop) raiseBound(proved float64) {
	l.bound = max(l.bound, proved)
	if l.domain.Cutoff < inf && l.roundedUp(l.bound) >= l.domain.Cutoff {
		l.bound = max(l.bound, l.domain.Cutoff)
	}
}

// takeBound is takeDuals after an optimal solve. It tries harder if unbounded columns spoil the bound.
func (l *cutLoop) takeBound(ctx context.Context, value float64) {
	const poor = 1e-4
	l.takeDuals(value)
	enough := value - poor*max(1, math.Abs(value))
	if l.bound >= enough || !interval.IsFinite(value) {
		return
	}
	if l.domain.Cutoff == inf {
		l.bound = max(l.bound, l.proof.BoundInLevelSet(value+max(1, math.Abs(value))))
	}
	if l.bound < enough && l.lp.Reach == 0 {
		l.boundWithShiftedCosts(ctx)
	}
}

func (l *cutLoop) boundWithShiftedCosts(ctx context.Context) {
	shift, shifted := 1.0, false
	for _, cost := range l.lp.Costs {
		shift = max(shift, math.Abs(cost))
	}
	shift *= costShift
	for j, c := range l.lp.Placed {
		if x := l.domain.Box[c]; (x.Lo < -safe.WideRange) != (x.Hi > safe.WideRange) {
			l.lp.Engine.SetCost(j, l.lp.Costs[j]-math.Copysign(shift, x.Lo+x.Hi))
			shifted = true
		}
	}
	if !shifted {
		return
	}
	if l.lp.Run(ctx, lp.Limits{}) == lp.Optimal {
		value := l.lp.Engine.Objective()/l.lp.CostScale + l.domain.Graph.Cost.Bounds.Lo
		l.bound = max(l.bound, l.proof.Prove(&l.domain.Graph.Cost, l.lp.Engine.Duals(), l.lp.CostScale, value))
	}
	for j, cost := range l.lp.Costs {
		l.lp.Engine.SetCost(j, cost)
	}
}

// roundedUp raises a bound to the next value that the objective can take, if it moves in steps.
func (l *cutLoop) roundedUp(bound float64) float64 {
	g := l.domain.Graph
	if !(g.CostStep.Lo > 0) || !interval.IsFinite(bound) {
		return bound
	}
	steps := math.Ceil(interval.Point(bound).Sub(g.CostOffset).Div(g.CostStep).Lo - domain.Feasibility)
	return max(bound, g.CostStep.Scale(steps).Add(g.CostOffset).Lo)
}

func (e Effort) stage(round int) cuts.Stage {
	switch {
	case round >= e.SearchRounds:
		return cuts.InEveryRound
	case e.AtRoot:
		return cuts.AtRoot
	}
	return cuts.AtNodes
}
