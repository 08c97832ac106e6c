package simplex

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/internal/lu"
)

const (
	// workBetweenChecks is the number of entries touched between two looks at the context: under a millisecond.
	workBetweenChecks = 1 << 15
	// workPerStep is the fixed cost of an iteration in that unit.
	workPerStep = 100
	// maxRounds limits the alternation of the dual and primal methods, each cleaning up after the other. From half
	// as many rounds on, each has fresh factors; from this many, a looser dual tolerance; twice as many fail.
	maxRounds = 12
	// maxRepairs is the number of singular bases at which an attempt is abandoned.
	maxRepairs = 30
	// An attempt has stalled after baseBudget pivots plus budgetPerVariable for each row and column.
	baseBudget, budgetPerVariable = 2000, 20
	// polishSteps limits the pivots spent on wrong signs that are within the dual tolerance.
	polishSteps = 200
)

func (e *engine) Solve(ctx context.Context, limits lp.Limits) lp.Status {
	e.run, e.hasRay = run{ctx: ctx, limits: limits, newCost: e.warm && !e.costScaled}, false
	if size := e.columns + lu.MaxUpdates; len(e.dense) < size {
		e.dense = make([]float64, size)
	}
	if e.nonzeros > 2*e.scaledAt {
		e.scaleColumns()
	}
	status := e.checkData()
	if status == lp.Optimal {
		if status = e.attempt(); status == lp.Failed {
			e.SetBasis(lp.Basis{})
			e.warm, e.newCost = false, false
			e.scaleColumns()
			e.scaleCost()
			status = e.attempt()
		}
	}
	e.report(status)
	e.ctx = nil
	return status
}

// checkData returns Failed for data that are no numbers, Infeasible for crossed bounds, and otherwise Optimal.
func (e *engine) checkData() lp.Status {
	if !e.costScaled && !e.scaleCost() {
		return lp.Failed
	}
	if !e.suspect {
		return lp.Optimal
	}
	status := lp.Optimal
	for k, g := range e.given {
		switch width := g.upper - g.lower; {
		case math.IsNaN(width) || e.variables[k].invalid:
			return lp.Failed
		case width < 0:
			status = lp.Infeasible
		}
	}
	e.suspect = status != lp.Optimal
	return status
}

// attempt solves from the current basis, in rounds.
func (e *engine) attempt() lp.Status {
	e.budget, e.repairs, e.polished = e.iterations+baseBudget+budgetPerVariable*len(e.variables), 0, false
	if e.forgiven {
		e.restoreTolerances()
	}
	if e.cancelled() || !e.factored && !e.refactor() {
		return lp.Interrupted
	}
	for round := 0; ; round++ {
		before := e.iterations
		status, done := e.round(round)
		e.warm = true
		if e.restoreCost(); e.boundsMoved {
			e.restoreBounds()
		}
		switch {
		case done || status != lp.Optimal:
			return status
		case round >= maxRounds/2:
			if !e.refactor() {
				return lp.Interrupted
			}
		case e.forgiven && e.iterations > before:
			e.restoreTolerances() // What was rounding noise at a far vertex may be a true violation at this one.
		}
	}
}

// round judges the basis by values and duals computed for the true data, so that a verdict never rests on a
// perturbation or on updated numbers. Unless that settles the matter, it runs the method that suits the basis.
func (e *engine) round(number int) (status lp.Status, done bool) {
	if !e.dualsKnown {
		e.computeDuals()
	}
	if !e.valuesKnown {
		e.computeValues()
	}
	wrong, unboxed := e.worstSigns()
	allowed := polishTolerance
	if number >= maxRounds {
		allowed = smallPivot
	} else if e.polished {
		allowed = dualTolerance
	}
	switch feasible := e.feasible(); {
	case !finite(e.magnitude) || number > 2*maxRounds:
		return lp.Failed, true
	case feasible && wrong <= allowed:
		return lp.Optimal, true
	case feasible && wrong <= dualTolerance:
		e.polished = true
		return e.primalSimplex(polishTolerance, polishSteps), false
	case feasible && e.warm:
		return e.primalSimplex(dualTolerance, math.MaxInt), false
	}
	return e.dualPhases(!e.warm && unboxed > smallPivot), false
}

// dualPhases runs the dual method, with its first phase if asked. Wrong signs that remain are shifted away, and left
// to the primal method, which also decides whether the LP is unbounded.
func (e *engine) dualPhases(phaseOne bool) lp.Status {
	if phaseOne {
		if status := e.dualPhaseOne(); status == lp.Interrupted || status == lp.Failed {
			return status
		}
		e.hasRay = false
	}
	return e.dualSimplex(e.limits.HasCutoff)
}

// worstSigns returns the largest wrong sign of a dual, and the largest that no flip can mend.
func (e *engine) worstSigns() (all, unboxed float64) {
	for _, k := range e.nonbasic {
		if k < 0 {
			continue
		}
		v := &e.variables[k]
		if wrong := v.wrongSign(); wrong > 0 {
			if all = max(all, wrong); !v.boxed() {
				unboxed = max(unboxed, wrong)
			}
		}
	}
	return all, unboxed
}

// feasible reports whether all values are within their bounds.
func (e *engine) feasible() bool {
	for k := range e.variables {
		if v := &e.variables[k]; v.violation() > v.tolerance {
			return false
		}
	}
	return true
}

func (e *engine) cancelled() bool { return e.ctx.Err() != nil }

// mustEnd reports whether a limit forbids another iteration, and with which status.
func (e *engine) mustEnd() (lp.Status, bool) {
	if e.limits.Iterations > 0 && e.iterations >= e.limits.Iterations {
		return lp.Interrupted, true
	}
	if e.work += workPerStep; e.work > workBetweenChecks {
		if e.work = 0; e.cancelled() {
			return lp.Interrupted, true
		}
	}
	return lp.Failed, e.iterations >= e.budget || e.repairs > maxRepairs
}
