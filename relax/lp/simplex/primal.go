package simplex

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/relax/lp"
)

// maxPhantoms limits the entries of one pivot column that are struck out as rounding error, because their rows do
// not confirm them.
const maxPhantoms = 20

// primalSimplex removes the wrong signs above the tolerance from the duals of a primal feasible basis, in at most
// limit steps. It may move bounds.
func (e *engine) primalSimplex(tolerance float64, limit int) lp.Status {
	e.listWrongSigns(tolerance)
	for idle := 0; limit > 0; limit-- {
		if status, ended := e.mustEnd(); ended {
			return status
		}
		result := e.primalStep(tolerance)
		switch result {
		case finished:
			return lp.Optimal
		case unlimited:
			return lp.Unbounded
		case moved:
			idle = 0
		case stuck:
			if idle++; idle%degenerateRun == 0 {
				e.perturbBounds()
			}
		}
		if result == doubtful || e.worn() {
			repairs := e.repairs
			if !e.rebuild() {
				return lp.Interrupted
			}
			if e.repairs > repairs {
				break
			}
			e.listWrongSigns(tolerance)
		}
	}
	return lp.Optimal
}

// room returns how far a basic variable can move at the rate before it meets a bound.
func (v *variable) room(rate float64) float64 {
	if rate > 0 {
		return v.upper - v.value
	}
	return v.value - v.lower
}

// primalRatioTest is Harris's test for a move of at most limit along sign times the pivot column. It returns the
// entry of the variable that blocks, with the index -1 if none does.
func (e *engine) primalRatioTest(sign, limit, leastPivot float64) entry {
	ties := e.rhs[:0]
	for _, a := range e.column {
		size := math.Abs(a.Value)
		if size < leastPivot {
			continue
		}
		v := &e.variables[a.Index]
		if room := v.room(sign * a.Value); room < limit*size {
			ties = append(ties, a)
			limit = min(limit, (max(room, 0)+v.tolerance/2)/size)
		}
	}
	e.rhs = ties
	best := entry{Index: -1}
	for _, a := range ties {
		size := math.Abs(a.Value)
		if size > math.Abs(best.Value) && e.variables[a.Index].room(sign*a.Value)/size <= limit {
			best = a
		}
	}
	return best
}

func (e *engine) primalStep(tolerance float64) stepResult {
	slot := e.priceEdge(tolerance)
	if slot < 0 {
		return finished
	}
	v, fresh := &e.variables[e.nonbasic[slot]], e.factor.Updates() == 0
	sign := -math.Copysign(1, v.dual)
	e.basicChanges(e.direction)
	e.solved = e.factor.Solve(e.direction, e.solved)
	for range maxPhantoms {
		block := e.primalRatioTest(sign, v.upper-v.lower, pivotTolerance)
		if block.Index < 0 && v.boxed() {
			return e.primalFlip(v, sign)
		}
		if !fresh && math.Abs(block.Value) < smallPivot {
			return doubtful
		}
		if block.Index < 0 {
			if math.Abs(v.dual) < smallPivot {
				break
			}
			if block = e.primalRatioTest(sign, math.Inf(1), lastResortPivot); block.Index < 0 {
				return unlimited
			}
		}
		pivot := e.pivotByRow(block.Index, slot)
		if mismatch := pivotError(pivot, block.Value); mismatch < pivotAgreement || fresh && mismatch < hopelessPivot {
			result := e.primalPivot(block.Index, slot, sign, pivot)
			e.listPivotRow(tolerance)
			return result
		}
		if !fresh {
			return doubtful
		}
		e.column[slices.Index(e.column, block)].Value = 0
	}
	return e.neglect(v)
}

// pivotByRow finds the pivot row of the basic variable k, and returns its entry in a slot.
func (e *engine) pivotByRow(k, slot int32) float64 {
	e.row = e.factor.Solve(e.normal(&e.variables[k]), e.row)
	for _, a := range e.row {
		if a.Index == slot {
			return a.Value
		}
	}
	return 0
}

// primalFlip moves a nonbasic variable that nothing blocks to its other bound.
func (e *engine) primalFlip(v *variable, sign float64) stepResult {
	e.moveBasics(sign * (v.upper - v.lower))
	v.flip()
	e.iterations++
	e.valuesKnown = false
	return moved
}

// neglect passes over a wrong sign that no trustworthy pivot can remove, until the duals are next computed.
func (e *engine) neglect(v *variable) stepResult {
	v.dual, e.dualsKnown = 0, false
	e.budget--
	return stuck
}

func (e *engine) moveBasics(step float64) {
	for _, a := range e.column {
		e.variables[a.Index].value += step * a.Value
	}
}

// primalPivot moves the variable in the slot in the direction of sign until the basic variable k meets a bound.
func (e *engine) primalPivot(k, slot int32, sign, pivot float64) stepResult {
	leaving, entering := &e.variables[k], &e.variables[e.nonbasic[slot]]
	state, bound := lp.AtLower, &leaving.lower
	if sign*pivot > 0 {
		state, bound = lp.AtUpper, &leaving.upper
	}
	room := leaving.room(sign * pivot)
	if room > 0 {
		step := sign * room / math.Abs(pivot)
		e.moveBasics(step)
		entering.value += step
	} else if room < -tightestTolerance/10 { // A step back would raise the cost, so the bound gives way.
		if *bound, e.boundsMoved = leaving.value, true; e.given[k].lower == e.given[k].upper {
			leaving.lower, leaving.upper = leaving.value, leaving.value
		}
	}
	leaving.weight = max(entering.weight/(pivot*pivot), leastEdgeWeight)
	e.reweighEdges(pivot, entering.weight)
	e.moveDuals(k, entering.dual/pivot)
	leaving.listed, entering.weight = false, e.guessedWeight()
	e.exchange(k, slot, state, pivot)
	if room < leaving.tolerance {
		return stuck
	}
	return moved
}
