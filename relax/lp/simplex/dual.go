package simplex

import (
	"math"

	"github.com/grcfind/grcfind/relax/lp"
)

// degenerateRun is the number of pivots in a row without progress after which a method perturbs the LP.
const degenerateRun = 10

// stepResult says how one iteration ended.
type stepResult int

const (
	moved     stepResult = iota // the objective changed
	stuck                       // a degenerate pivot, or none
	finished                    // nothing is left to improve
	unlimited                   // the ratio test found no limit
	doubtful                    // the factors are too inexact to go on
)

// dualSimplex makes the basis primal feasible, and keeps it dual feasible for the working cost, which it may shift.
// It needs the duals.
func (e *engine) dualSimplex(useCutoff bool) lp.Status {
	if e.forceDualFeasible() || !e.valuesKnown {
		e.computeValues()
	}
	e.perturbCost()
	e.startDual()
	idle, cutoffAt := 0, 0
	for {
		if status, ended := e.mustEnd(); ended {
			return status
		}
		if useCutoff && e.iterations >= cutoffAt && e.objective > e.limits.Cutoff*e.costScale {
			if e.provesCutoff() {
				return lp.Cutoff
			}
			cutoffAt = e.iterations + 1 + e.iterations/4
		}
		result := e.dualStep()
		switch result {
		case finished:
			return lp.Optimal
		case unlimited:
			return lp.Infeasible
		case moved:
			idle = 0
		case stuck:
			if idle++; idle%degenerateRun == 0 {
				e.perturbCost()
			}
		}
		if result == doubtful || e.worn() {
			if !e.refactor() {
				return lp.Interrupted
			}
			e.computeDuals()
			e.forceDualFeasible()
			e.computeValues()
			e.startDual()
		}
	}
}

// startDual prepares the pricing and the running objective from fresh values.
func (e *engine) startDual() {
	e.listViolations()
	e.objective = 0
	for j, cost := range e.workCost {
		e.objective += cost * e.variables[j].value
	}
}

// provesCutoff reports whether the duals of the true cost give a bound above the cutoff.
func (e *engine) provesCutoff() bool {
	e.express(e.scaledCost)
	bound := 0.0
	for slot, k := range e.nonbasic {
		if k < 0 {
			continue
		}
		v, dual := &e.variables[k], e.bySlot[slot]
		side := v.lower
		if dual < 0 {
			side = v.upper
		}
		if !finite(side) && math.Abs(dual) <= polishTolerance {
			side = v.value
		}
		bound += dual * side
	}
	return bound > e.limits.Cutoff*e.costScale
}

func (e *engine) dualStep() stepResult {
	k := e.priceRow()
	if k < 0 {
		return finished
	}
	v := &e.variables[k]
	violation, sign, state := v.violation(), 1.0, lp.AtLower
	if v.value > v.upper {
		sign, state = -1, lp.AtUpper
	}
	if violation < roundingNoise*e.magnitude && violation < e.noise(v) {
		return e.forgive(v)
	}
	fresh := e.factor.Updates() == 0
	chosen, flips := e.dualRatioTest(sign, violation, v.tolerance, pivotTolerance)
	if chosen == nil {
		if violation < doubtfulViolation*v.tolerance {
			return e.forgive(v)
		}
		if e.findRay(v, k, sign) {
			return unlimited
		}
		if !fresh {
			return doubtful
		}
		e.row = e.factor.Solve(e.normal(v), e.row)
		e.exactWeight(k)
		if chosen, flips = e.dualRatioTest(sign, violation, v.tolerance, lastResortPivot); chosen == nil {
			return e.giveUpOn(v)
		}
	}
	e.direction = e.factor.InverseRow(chosen.slot, e.direction)
	switch mismatch := pivotError(chosen.pivot, e.along(v, e.direction)); {
	case !fresh && (!(mismatch < pivotAgreement) || chosen.size < smallPivot):
		return doubtful
	case !(mismatch < hopelessPivot):
		return e.forgive(v)
	}
	return e.dualPivot(k, state, chosen, flips)
}

// along returns the change of a variable when x changes by direction.
func (e *engine) along(v *variable, direction []entry) float64 {
	normal := e.normal(v)
	spread(normal, e.dense)
	change := dot(direction, e.dense)
	unspread(normal, e.dense)
	return change
}

// noise estimates the rounding error in the value of the variable whose pivot row is at hand.
func (e *engine) noise(v *variable) float64 {
	sum := 0.0
	for _, a := range e.normal(v) {
		sum += math.Abs(a.Value * e.variables[a.Index].value)
	}
	for _, a := range e.row {
		sum += math.Abs(a.Value * e.variables[e.nonbasic[a.Index]].value)
	}
	return roundingNoise * sum
}

// forgive accepts a violation that no trustworthy pivot can remove, until the tolerances are restored.
func (e *engine) forgive(v *variable) stepResult {
	v.tolerance = 2 * v.violation()
	e.forgiven = true
	e.budget--
	return stuck
}

// giveUpOn ends the search for a pivot on a violated variable. Its ray stands unless rounding explains the violation.
func (e *engine) giveUpOn(v *variable) stepResult {
	const safety = 100
	if v.violation() < safety*e.noise(v) {
		return e.forgive(v)
	}
	return unlimited
}

// dualPhaseOne seeks a dual feasible basis by solving the LP with each bound replaced: a finite one by 0, a missing
// one by ±1. That LP is feasible, and its optimum is minus the least sum of wrong signs.
func (e *engine) dualPhaseOne() lp.Status {
	for k := range e.variables {
		v := &e.variables[k]
		lower, upper := 0.0, 0.0
		if !finite(v.lower) {
			lower = -1
		}
		if !finite(v.upper) {
			upper = 1
		}
		if v.lower, v.upper = lower, upper; v.state != lp.Basic {
			v.place()
		}
	}
	e.valuesKnown = false
	status := e.dualSimplex(false)
	e.restoreBounds()
	e.restoreTolerances()
	return status
}
