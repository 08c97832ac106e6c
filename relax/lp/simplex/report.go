package simplex

import (
	"math"

	"github.com/grcfind/grcfind/internal/buffer"
	"github.com/grcfind/grcfind/relax/lp"
)

// report turns the working state into the results, in the caller's units.
func (e *engine) report(status lp.Status) {
	e.hasRay = e.hasRay && status == lp.Infeasible
	e.primal, e.objective = buffer.Zeroed(e.primal, e.columns), 0
	for j := range e.primal {
		if x := e.variables[j].value / e.given[j].scale; finite(x) {
			e.primal[j] = x
			e.objective += e.cost[j] * x
		}
	}
	e.duals = buffer.Zeroed(e.duals, len(e.variables)-e.columns)
	if !e.factored || !e.costScaled || status == lp.Infeasible {
		return
	}
	if !e.dualsKnown {
		e.computeDuals()
	}
	for _, k := range e.nonbasic {
		if int(k) >= e.columns {
			e.duals[int(k)-e.columns] = e.multiplier(k, e.variables[k].dual, e.costScale)
		}
	}
}

// multiplier unscales the multiplier y of variable k, for a cost of this scale. One that is noise, overflows or leans
// on a missing bound is zero.
func (e *engine) multiplier(k int32, y, costScale float64) float64 {
	g := &e.given[k]
	unscaled := y * g.scale / costScale
	if finite(unscaled) && (y > dualNoise && finite(g.lower) || y < -dualNoise && finite(g.upper)) {
		return unscaled
	}
	return 0
}

// findRay stores the ray that says that the basic variable k cannot move far enough in the direction of sign,
// and reports whether it proves that. The ray is sign·(g - M·M⁻¹g), which is zero, read as a sum of variables.
func (e *engine) findRay(v *variable, k int32, sign float64) bool {
	spread(e.normal(v), e.dense)
	e.express(e.dense[:e.columns])
	unspread(e.normal(v), e.dense)
	e.ray, e.hasRay = buffer.Zeroed(e.ray, len(e.variables)-e.columns), true
	bound, magnitude := 0.0, 0.0
	add := func(k int32, y float64) {
		if math.Abs(y) <= dualNoise {
			return
		}
		if int(k) >= e.columns {
			e.ray[int(k)-e.columns] = e.multiplier(k, y, 1)
		}
		side := e.variables[k].lower
		if y < 0 {
			side = e.variables[k].upper
		}
		if finite(side) || math.Abs(y) > lastResortPivot {
			bound += y * side
			magnitude += math.Abs(y * side)
		}
	}
	add(k, sign)
	for slot, k := range e.nonbasic {
		if k >= 0 {
			add(k, -sign*e.bySlot[slot])
		}
	}
	return bound > roundingNoise*magnitude
}

// TableauRow calls visit with the multiplier of each row in the sum of rows that holds the given basic column, with the
// coefficient 1, and no other basic one. It does nothing unless the last solve left its factors.
func (e *engine) TableauRow(column int, visit func(row int, multiplier float64)) {
	if !e.factored || e.variables[column].state != lp.Basic {
		return
	}
	e.row = e.factor.Solve(e.normal(&e.variables[column]), e.row)
	for _, a := range e.row {
		if k := int(e.nonbasic[a.Index]); k >= e.columns {
			visit(k-e.columns, a.Value*e.given[k].scale/e.given[column].scale)
		}
	}
}
