package barrier

import (
	"context"
	"math"
)

const (
	// The factors are those of a matrix with a proximal term, which grows between these limits while rounding spoils
	// them. Refinement then solves for the matrix with only the residual one.
	leastProximal, greatestProximal, residualProximal = 1e-10, 1e-4, 1e-14
	// The predictor only guides, so it is refined less than the corrector.
	predictorResidual, correctorResidual = 1e-3, 1e-8
	// leastCentring bounds the fall of mu in one step, as a ratio. Nor may mu fall further below the gap's share of
	// each bound, or the iterate would stick to its bounds while the curved rows are still unsettled.
	leastCentring = 0.01
	// stepShare is how much of its distance to a bound a step may take, and bendShare how much a row's curvature may.
	stepShare, bendShare = 0.99, 0.9
	// shortPredictor is the product of the predictor's step lengths below which its second-order terms count for less.
	shortPredictor = 0.1
)

// aim is what a step should make of the products of an unknown's distances to its bounds and their multipliers.
type aim struct{ lower, upper float64 }

// step makes one iteration of Mehrotra's (1992) method, and reports whether it could. The predictor aims at the
// optimum. How far it gets says how far mu may fall, and the corrector makes up for the products of its steps.
func (f *pathFollower) step(ctx context.Context, gap float64) bool {
	defer f.chargeMatrix()
	*f.work += 100 * int64(len(f.unknowns))
	if !f.factor(ctx) {
		return false
	}
	clear(f.aims)
	primal, dual := f.aimAt(predictorResidual, 1)
	centre := f.mu * max(math.Pow(min(1, f.meanProduct(primal, dual)/f.mu), 3), leastCentring)
	centre = max(centre, min(f.mu/2, leastCentring*gap*f.objectiveScale/f.pairs))
	trust := min(1, primal*dual/shortPredictor)
	for k := range f.unknowns {
		u := &f.unknowns[k]
		lower, upper := u.multiplierSteps(aim{})
		f.aims[k] = aim{centre - trust*u.step*lower, centre + trust*u.step*upper}
	}
	primal, dual = f.aimAt(correctorResidual, stepShare)
	for !f.measure(primal, &f.trial) {
		if primal /= 2; !(primal > roundoff) {
			return false
		}
	}
	f.move(primal, dual)
	return true
}

// factor factors the Newton matrix, which is quasidefinite but for rounding.
func (f *pathFollower) factor(ctx context.Context) bool {
	f.assemble(residualProximal, residualProximal)
	diagonal := f.matrix.Diagonal
	f.exact = append(f.exact[:0], diagonal...)
	f.proximal = max(f.proximal/2, leastProximal)
	for ; f.proximal <= greatestProximal && ctx.Err() == nil; f.proximal *= 10 {
		for k, d := range f.exact {
			diagonal[k] = d + math.Copysign(f.proximal, d)
		}
		if f.matrix.Factor(ctx, len(f.rows)) {
			copy(diagonal, f.exact)
			return true
		}
	}
	return false
}

// aimAt finds the step that meets the aims. It returns the lengths at which a variable, and a multiplier, has gone the
// given share of the way to its bound.
func (f *pathFollower) aimAt(tolerance, share float64) (primal, dual float64) {
	for k := range f.unknowns {
		u := &f.unknowns[k]
		u.slope = u.cost + f.aims[k].upper/(u.upper-u.value) - f.aims[k].lower/(u.value-u.lower)
	}
	f.direction(f.now.residual, tolerance)
	dual = 1
	for k := range f.unknowns {
		dual = f.unknowns[k].longestDual(f.aims[k], dual, share)
	}
	return f.longest(share), dual
}

// move goes to the trial point. What curvature has added to a row is taken from its slack, as far as there is room, so
// that the residuals fall as those of linear rows do.
func (f *pathFollower) move(primal, dual float64) {
	for k := range f.unknowns {
		u := &f.unknowns[k]
		lower, upper := u.multiplierSteps(f.aims[k])
		u.value, u.zLower, u.zUpper = u.value+primal*u.step, u.zLower+dual*lower, u.zUpper+dual*upper
		if k >= len(f.free) && u.zLower == 0 {
			bend := min(f.trial.residual[u.row]-(1-primal)*f.now.residual[u.row], bendShare*(u.upper-u.value))
			u.value += bend
			f.trial.residual[u.row] -= bend
		}
	}
	for r := range f.y {
		f.y[r] += dual * f.solution[len(f.free)+r]
	}
	f.now, f.trial = f.trial, f.now
	f.followSlacks()
}

// followSlacks gives each inequality the multiplier of its slack, whose sign keeps the Lagrangian convex.
func (f *pathFollower) followSlacks() {
	for k := len(f.free); k < len(f.unknowns); k++ {
		u := &f.unknowns[k]
		f.y[u.row] = u.zUpper - u.zLower
	}
}

// meanProduct returns the mean product of a distance to a bound and its multiplier, after steps of the given lengths.
func (f *pathFollower) meanProduct(primal, dual float64) float64 {
	total := 0.0
	for k := range f.unknowns {
		u := &f.unknowns[k]
		var lower, upper float64
		if dual > 0 {
			lower, upper = u.multiplierSteps(f.aims[k])
		}
		if u.zLower > 0 {
			total += (u.value + primal*u.step - u.lower) * (u.zLower + dual*lower)
		}
		if u.zUpper > 0 {
			total += (u.upper - u.value - primal*u.step) * (u.zUpper + dual*upper)
		}
	}
	return total / f.pairs
}
