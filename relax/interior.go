package relax

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/barrier"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax/internal/convex"
	"github.com/grcfind/grcfind/relax/internal/cuts"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// interiorGap is the relative gap that the barrier method aims for. With acceptedGap it has succeeded, and with
	// roughGap nearly.
	interiorGap, acceptedGap, roughGap = 1e-6, 1e-4, 5e-3
	// interiorRounds is the most solves between which cuts are added, for the terms that are not curves.
	interiorRounds = 4
	// usualFactorings is about the number of iterations of one solve.
	usualFactorings = 40
)

// outcome says how the interior-point method ended.
type outcome uint8

const (
	solved   outcome = iota // or a limit was reached; either way the simplex has nothing to add
	rough                   // it came near the optimum, and the simplex could add a little
	unproved                // it found the optimum, but its multipliers prove far less
	tooDear                 // it was not started, since the factors are dense
	failed
)

// solveInterior solves the relaxation by the barrier method, if that should take at most the given work. It leaves the
// LP with the cuts that bind, and a basis near the optimum.
func (l *cutLoop) solveInterior(ctx context.Context, e Effort, affordable int64) (end outcome) {
	record := plugin.From(ctx).Record(methodKind, interiorName)
	began, before := record.Start(), l.result().Bound
	defer func() {
		record.Stop(began, len(l.lp.Rows))
		record.AddGain(l.result().Bound - before)
	}()
	l.cuts.SurroundCurves()
	curves, last := convex.Curves(l.domain), -inf
	for round, start := 1, l.domain.Work.Spent; ; round++ {
		spent, standing := l.domain.Work.Spent, len(l.lp.Rows)
		options := barrier.ConvexOptions{
			Gap:    min(max(interiorGap, e.Precision/10), acceptedGap/10),
			Cutoff: l.interiorCutoff(), Work: e.after(spent - start).Work,
		}
		if end = l.followPath(ctx, curves, options, affordable); end == tooDear || end == failed {
			l.lp.DropUnsent()
			return end
		}
		cost, tangents := l.domain.Work.Spent-spent, len(l.lp.Rows)
		l.method.interiorWork = max(l.method.interiorWork, cost)
		gain := max(e.Gain, max(e.Precision, acceptedGap)*math.Abs(l.bound))
		isOpen := end == solved && !l.unfinished && l.bound < l.domain.Cutoff && !l.domain.Empty
		mayGoOn := round < min(e.Rounds, interiorRounds) && (e.Work == 0 || options.Work > 3*cost)
		if !isOpen || !mayGoOn || l.bound-last <= gain || l.promiseOfCuts(ctx) <= gain {
			l.lp.DeleteRows(func(w *program.Row) bool { return w.Kind > program.CutoffRow && w.Dual == 0 })
			l.lp.Crash(l.proof.Reduced)
			return end
		}
		last = l.bound
		l.lp.DeleteRange(standing, tangents)
	}
}

// interiorCutoff is the bound at which the method may stop. One far above every objective in the box shows it empty.
func (l *cutLoop) interiorCutoff() float64 {
	objective := l.domain.Box[lifted.Objective]
	if l.domain.Cutoff < inf {
		return l.domain.Cutoff + acceptedGap*math.Abs(l.domain.Cutoff)
	}
	return objective.Hi + 1e3*(1+objective.Mag())
}

// followPath solves the LP's rows and the curves together. It then adds each curve's tangent at the end of the path,
// and proves a bound from the multipliers just as for any LP, so that nothing rests on the method having converged.
func (l *cutLoop) followPath(
	ctx context.Context, curves []convex.Curve, o barrier.ConvexOptions, affordable int64,
) outcome {
	problem := convex.New(l.lp, curves)
	solver := barrier.New(problem, problem.Bounds, &l.domain.Work.Spent)
	solver.Threads = l.method.threads
	factorWork, ok := solver.Prepare(problem)
	if !ok {
		return failed
	}
	l.method.interiorWork = max(l.method.interiorWork, usualFactorings*factorWork)
	if usualFactorings*factorWork > affordable {
		return tooDear
	}
	dual := solver.SolveConvex(ctx, o)
	if l.unfinished = dual.Stopped; dual.X == nil {
		return failed
	}
	multipliers := l.addTangents(curves, &dual)
	if !dual.Stopped && dual.Bound > dual.Objective+roughGap*dual.Size && l.domain.Cutoff == inf {
		// The multipliers have run away. Their bound may rest on a violation that the rounding of the data explains.
		if l.domain.Empty = l.proof.ProvesEmpty(multipliers); l.domain.Empty {
			return solved
		}
		return failed
	}
	l.takeMultipliers(multipliers, dual)
	l.lp.SetPoint(dual.X)
	switch shortfall := max(dual.Gap, (dual.Bound-l.result().Bound)/dual.Size); {
	case dual.Stopped || l.bound >= l.domain.Cutoff:
		return solved
	case shortfall <= acceptedGap:
		return solved
	case shortfall <= roughGap:
		return rough
	case dual.Gap <= roughGap:
		return unproved
	}
	return failed
}

// addTangents gives each row of the LP its multiplier if it binds, and returns all multipliers as an engine would.
func (l *cutLoop) addTangents(curves []convex.Curve, dual *barrier.Dual) []float64 {
	rows := len(l.lp.Rows)
	multipliers, binding := dual.Multipliers[:rows], dual.Binding[:rows]
	for k := range curves {
		if factor := l.cuts.AddTangent(&curves[k], dual.X); factor != 0 {
			multipliers = append(multipliers, factor*dual.Multipliers[rows+k])
			binding = append(binding, dual.Binding[rows+k])
		}
	}
	for i := range l.lp.Rows {
		w := &l.lp.Rows[i]
		if w.Age, w.Dual = w.Age+1, 0; binding[i] {
			w.Age, w.Dual = 0, multipliers[i]
		}
		multipliers[i] /= w.Scale
	}
	return multipliers
}

// takeMultipliers raises the bound. If unbounded columns spoil it, the binding rows alone are tried, whose multipliers
// are large enough to be repaired.
func (l *cutLoop) takeMultipliers(multipliers []float64, dual barrier.Dual) {
	cost, enough := &l.domain.Graph.Cost, dual.Bound-acceptedGap*dual.Size
	for attempt := 0; attempt == 0 || attempt == 1 && l.result().Bound < enough; attempt++ {
		l.raiseBound(l.proof.Prove(cost, multipliers, 1, dual.Bound))
		if l.bound < enough && l.domain.Cutoff == inf && interval.IsFinite(dual.Bound) {
			l.raiseBound(l.proof.BoundInLevelSet(dual.Bound + dual.Size))
		}
		for i := range l.lp.Rows {
			multipliers[i] = l.lp.Rows[i].Dual / l.lp.Rows[i].Scale
		}
	}
}

// promiseOfCuts adds the cuts that the point violates, and estimates their gain: for a term's envelope, the violation
// times the multipliers that it has now. It is +Inf if there are cuts of other kinds.
func (l *cutLoop) promiseOfCuts(ctx context.Context) (gain float64) {
	weights, first := make([]float64, len(l.domain.Graph.Terms)), len(l.lp.Rows)
	for i := range l.lp.Rows {
		if w := &l.lp.Rows[i]; w.Kind == program.EnvelopeCut {
			weights[w.Source] += math.Abs(w.Dual)
		}
	}
	l.cuts.Separate(ctx, cuts.Round{Tolerance: acceptedGap})
	for i := first; i < len(l.lp.Rows); i++ {
		switch w := &l.lp.Rows[i]; w.Kind {
		case program.FixedCut:
			return inf
		case program.EnvelopeCut:
			activity := 0.0
			for k, c := range w.Index {
				activity += w.Coef[k].Lo * l.lp.X[c]
			}
			gain += weights[w.Source] * max(w.Bounds.Lo-activity, activity-w.Bounds.Hi)
		}
	}
	return gain
}
