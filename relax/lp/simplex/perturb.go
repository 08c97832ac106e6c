package simplex

import (
	"math"

	"github.com/grcfind/grcfind/relax/lp"
)

// uniform returns the next number in [1, 2) of a sequence that starts afresh with each Solve.
func (e *engine) uniform() float64 {
	e.random = e.random*6364136223846793005 + 1442695040888963407
	return 1 + float64(e.random>>11)*0x1p-53
}

// shiftDual changes the working cost so that the dual of one nonbasic variable, and no other, becomes dual.
func (e *engine) shiftDual(v *variable, dual float64) {
	for _, a := range e.normal(v) {
		e.workCost[a.Index] += (dual - v.dual) * a.Value
	}
	v.dual, e.costShifted = dual, true
}

// margin returns a small random dual of the right sign for a nonbasic variable.
func (e *engine) margin(v *variable) float64 {
	size := costPerturbation * e.uniform()
	switch v.state {
	case lp.AtLower:
		return size
	case lp.AtUpper:
		return -size
	}
	return 0
}

// perturbCost moves each dual a little further to its right side, which breaks the ties of the dual ratio test.
func (e *engine) perturbCost() {
	for _, k := range e.nonbasic {
		if k < 0 {
			continue
		}
		if v := &e.variables[k]; v.lower < v.upper && math.Abs(v.dual) < costPerturbation {
			e.shiftDual(v, v.dual+e.margin(v))
		}
	}
}

// forceDualFeasible flips or shifts each variable whose dual has the wrong sign, and reports whether any flipped.
// After a change of cost it only shifts: the point is then nearly feasible, and so many flips would throw that away.
func (e *engine) forceDualFeasible() (flipped bool) {
	for _, k := range e.nonbasic {
		if k < 0 {
			continue
		}
		v := &e.variables[k]
		switch wrong := v.wrongSign(); {
		case wrong <= dualTolerance:
		case !e.newCost && (v.boxed() || int(k) >= e.columns && e.boxByActivity(v)):
			v.flip()
			flipped = true
		default:
			e.shiftDual(v, e.margin(v))
		}
	}
	return flipped
}

// restoreCost undoes all shifts. The duals are then out of date.
func (e *engine) restoreCost() {
	if e.costShifted {
		copy(e.workCost, e.scaledCost)
		e.costShifted, e.dualsKnown = false, false
	}
}

// perturbBounds widens the bounds that basic variables touch, which breaks the ties of the primal ratio test.
func (e *engine) perturbBounds() {
	for k := range e.variables {
		v := &e.variables[k]
		if v.state != lp.Basic {
			continue
		}
		room := boundPerturbation * v.tolerance
		if v.value-v.lower < room {
			v.lower -= room * e.uniform()
		}
		if v.upper-v.value < room {
			v.upper += room * e.uniform()
		}
	}
	e.boundsMoved = true
}

// restoreBounds returns to the given bounds.
func (e *engine) restoreBounds() {
	for k := range e.variables {
		e.applyBounds(k)
	}
	e.boundsMoved = false
}

func (e *engine) restoreTolerances() {
	for k := range e.variables {
		e.variables[k].tolerance = e.given[k].tolerance()
	}
	e.forgiven = false
}

// boxByActivity gives a tight row the bound that it lacks, a little beyond what its columns can reach. It can then flip
// instead of having its cost shifted, which would leave a long way for the primal method. It fails if there is no
// moderate such bound.
func (e *engine) boxByActivity(v *variable) bool {
	const farthest, beyond = 1e6, 1.01
	if v.state == lp.AtZero {
		return false
	}
	reach := 0.0
	for _, a := range e.normal(v) {
		if column := &e.variables[a.Index]; (a.Value > 0) == (v.state == lp.AtLower) {
			reach += a.Value * column.upper
		} else {
			reach += a.Value * column.lower
		}
	}
	width := reach - v.value
	if v.state == lp.AtUpper {
		width = -width
	}
	if !(width >= 0 && width < farthest) {
		return false
	}
	if width = beyond*width + 100*v.tolerance; v.state == lp.AtLower {
		v.upper = v.lower + width
	} else {
		v.lower = v.upper - width
	}
	e.boundsMoved = true
	return true
}
