package simplex

import (
	"math"

	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/internal/lu"
)

func (e *engine) Basis() lp.Basis {
	states, weights := make([]lp.State, len(e.variables)), make([]float32, len(e.variables))
	for k := range states {
		states[k], weights[k] = e.variables[k].state, float32(e.variables[k].weight)
	}
	return lp.Basis{Columns: states[:e.columns:e.columns], Rows: states[e.columns:], Weights: weights}
}

func (e *engine) SetBasis(basis lp.Basis) {
	e.warm = true
	e.setStates(e.variables[:e.columns], basis.Columns, lp.AtZero)
	e.setStates(e.variables[e.columns:], basis.Rows, lp.Basic)
	for k, weight := range basis.Weights[:min(len(basis.Weights), len(e.variables))] {
		if weight > 0 && weight <= math.MaxFloat32 {
			e.variables[k].weight = float64(weight)
		}
	}
}

// setStates gives the variables their states, and the state missing to those beyond the list.
func (e *engine) setStates(variables []variable, states []lp.State, missing lp.State) {
	for k := range variables {
		v, state := &variables[k], missing
		if k < len(states) {
			state = states[k]
		}
		if (state == lp.Basic) != (v.state == lp.Basic) {
			e.factored, v.weight = false, 1
		}
		if state != v.state {
			if v.state, e.valuesKnown = state, false; state != lp.Basic {
				v.place()
			}
		}
	}
}

// place puts a nonbasic variable on the bound that its state names, or else on the bound nearest zero.
func (v *variable) place() {
	hasLower, hasUpper := finite(v.lower), finite(v.upper)
	switch {
	case v.state == lp.AtLower && hasLower:
		v.value = v.lower
	case v.state == lp.AtUpper && hasUpper:
		v.value = v.upper
	case !hasLower && !hasUpper:
		v.state, v.value = lp.AtZero, 0
	case math.Abs(v.lower) <= math.Abs(v.upper):
		v.state, v.value = lp.AtLower, v.lower
	default:
		v.state, v.value = lp.AtUpper, v.upper
	}
}

// flip moves a nonbasic variable to its other bound.
func (v *variable) flip() {
	if v.state == lp.AtLower {
		v.state, v.value = lp.AtUpper, v.upper
	} else {
		v.state, v.value = lp.AtLower, v.lower
	}
}

// violation returns the distance of the value from its bounds; it is not positive within them.
func (v *variable) violation() float64 {
	if v.value < v.lower {
		return v.lower - v.value
	}
	return v.value - v.upper
}

// wrongSign returns the rate at which moving a nonbasic variable lowers the cost; it is not positive if none does.
func (v *variable) wrongSign() float64 {
	switch {
	case v.lower == v.upper:
		return 0
	case v.state == lp.AtLower:
		return -v.dual
	case v.state == lp.AtUpper:
		return v.dual
	}
	return math.Abs(v.dual)
}

func (v *variable) boxed() bool { return finite(v.upper - v.lower) }

// refactor factorises the nonbasic normals, and repairs the basis if they are dependent, too few or too many.
// It returns false if the context ended.
func (e *engine) refactor() bool {
	e.matrix, e.members = e.matrix[:0], e.members[:0]
	for k := range e.variables {
		if v := &e.variables[k]; v.state != lp.Basic {
			e.matrix, e.members = append(e.matrix, e.normal(v)), append(e.members, int32(k))
		}
	}
	e.valuesKnown, e.dualsKnown = false, false
	if e.factored = e.factor.Factorize(e.columns, e.matrix, e.cancelled); !e.factored {
		return false
	}
	e.nonbasic = e.nonbasic[:0]
	repaired := len(e.members) != e.columns
	for slot := range e.columns {
		member, j := e.factor.Source(slot)
		if member >= 0 {
			e.nonbasic = append(e.nonbasic, e.members[member])
			e.members[member] = -1
			continue
		}
		v := &e.variables[j]
		v.state, v.weight, repaired = lp.AtLower, 1, true
		if v.upper-v.value < v.value-v.lower {
			v.state = lp.AtUpper
		}
		v.place()
		e.nonbasic = append(e.nonbasic, int32(j))
	}
	if repaired {
		e.repairs++
		for _, k := range e.members {
			if k >= 0 {
				e.variables[k].state = lp.Basic
			}
		}
	}
	return true
}

// exchange makes variable k nonbasic in the given state, and the variable in a slot basic. The pivot row and
// direction must be the last ones solved for.
func (e *engine) exchange(k, slot int32, state lp.State, pivot float64) {
	entering := &e.variables[e.nonbasic[slot]]
	entering.state, entering.dual = lp.Basic, 0
	e.variables[k].state = state
	e.variables[k].place()
	e.factor.Update(slot, pivot)
	e.nonbasic[slot] = -1
	e.nonbasic = append(e.nonbasic, k)
	e.iterations++
	e.valuesKnown, e.dualsKnown = false, false
	e.work += len(e.row) + len(e.column) + e.factor.Effort()/16
}

// worn reports whether the updates have slowed the solves by as much as fresh factors would cost.
func (e *engine) worn() bool {
	return e.factor.Updates() == lu.MaxUpdates || e.factor.Waste() > float64(e.factor.Effort()+e.nonzeros+len(e.variables))
}
