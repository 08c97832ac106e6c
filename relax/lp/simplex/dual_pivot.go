package simplex

import (
	"math"

	"github.com/grcfind/grcfind/relax/lp"
)

// dualPivot flips the given variables, and exchanges the basic variable k, which takes the state, with the chosen.
func (e *engine) dualPivot(k int32, state lp.State, chosen *breakpoint, flips []breakpoint) stepResult {
	leaving, q := &e.variables[k], e.nonbasic[chosen.slot]
	entering, weight := &e.variables[q], leaving.weight
	e.solved = e.factor.SolveTransposed(e.rhs, e.solved)
	if entering.wrongSign() > 0 {
		e.shiftDual(entering, 0)
	}
	if len(flips) > 0 {
		e.flipAll(flips)
	}
	target := leaving.lower
	if state == lp.AtUpper {
		target = leaving.upper
	}
	step, dualStep := (target-leaving.value)/chosen.pivot, entering.dual/chosen.pivot
	e.objective += step * entering.dual
	e.basicChanges(e.direction)
	e.moveAndReweigh(k, step, chosen.pivot, weight)
	e.moveDuals(k, dualStep)
	entering.value += step
	entering.weight = math.Max(weight/(chosen.pivot*chosen.pivot), leastWeight)
	leaving.weight = 1
	e.exchange(k, chosen.slot, state, chosen.pivot)
	e.shortlist.consider(entering, q)
	if math.Abs(dualStep) < dualTolerance {
		return stuck
	}
	return moved
}

// flipAll moves nonbasic variables to their other bounds, and the basic ones with them.
func (e *engine) flipAll(flips []breakpoint) {
	rhs := e.rhs[:0]
	for _, b := range flips {
		v := &e.variables[e.nonbasic[b.slot]]
		old := v.value
		v.flip()
		e.objective += (v.value - old) * v.dual
		rhs = append(rhs, entry{Index: b.slot, Value: v.value - old})
	}
	e.rhs, e.flipped = rhs, e.factor.SolveTransposed(rhs, e.flipped)
	e.basicChanges(e.flipped)
	for _, a := range e.column {
		v := &e.variables[a.Index]
		v.value += a.Value
		e.shortlist.consider(v, a.Index)
	}
}
