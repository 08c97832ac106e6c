package scaling

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// reweightings is how often the fit is repeated, each time with less weight on the equations that it misses.
	reweightings = 5
	// settled is the change, in decades, below which a further fit is of no use.
	settled = 0.3
	// lopsidedness is how many times cheaper a term is that is far too small than one that is as much too large.
	lopsidedness = 4
	// conjugateSteps bounds the steps of one fit, and accuracy is the change of the unknowns at which it ends.
	conjugateSteps, accuracy = 100, 0.01
	// calmSteps is the number of such small changes in a row that it takes.
	calmSteps = 3
)

// leastSquares holds sparse equations form == 0, each with a weight.
type leastSquares struct {
	equations []form
	weights   []float64
	values    []float64 // of the unknowns
}

// add leaves out an equation about zero, which has no size.
func (l *leastSquares) add(equation form, weight float64) {
	if !math.IsInf(equation.constant, 0) && !math.IsNaN(equation.constant) {
		l.equations, l.weights = append(l.equations, equation), append(l.weights, weight)
	}
}

func (f form) linearPart(values []float64) (sum float64) {
	for _, p := range f.parts {
		sum += p.weight * values[p.unknown]
	}
	return sum
}

// solve minimises Huber's loss by reweighted least squares, so that one odd term misleads no other. The loss is
// lopsided:
// a term may well be negligible in its sum, or a variable far below its bound, but neither can be far above.
func (l *leastSquares) solve() []float64 {
	weights := slices.Clone(l.weights)
	for round := range reweightings {
		before := slices.Clone(l.values)
		if l.fit(weights); floats.Distance(before, l.values, math.Inf(1)) < settled && round > 0 {
			break
		}
		for i, e := range l.equations {
			miss := e.constant + e.linearPart(l.values)
			weights[i] = l.weights[i] / max(1, miss, -miss*(1+min(lopsidedness, -miss)))
		}
	}
	return l.values
}

// fit solves the normal equations by conjugate gradients, with their diagonal as the preconditioner.
func (l *leastSquares) fit(weights []float64) {
	n := len(l.values)
	residual, diagonal := make([]float64, n), make([]float64, n)
	for i, e := range l.equations {
		miss := e.constant + e.linearPart(l.values)
		for _, p := range e.parts {
			residual[p.unknown] -= weights[i] * p.weight * miss
			diagonal[p.unknown] += weights[i] * p.weight * p.weight
		}
	}
	floats.AddConst(math.SmallestNonzeroFloat32, diagonal)
	scaled, direction, image := make([]float64, n), make([]float64, n), make([]float64, n)
	last := math.Inf(1)
	for made, calm := 0, 0; made < conjugateSteps && calm < calmSteps; made++ {
		floats.DivTo(scaled, residual, diagonal)
		now := floats.Dot(scaled, residual)
		floats.AddScaledTo(direction, scaled, now/last, direction)
		clear(image)
		for i, e := range l.equations {
			along := weights[i] * e.linearPart(direction)
			for _, p := range e.parts {
				image[p.unknown] += p.weight * along
			}
		}
		step := now / floats.Dot(direction, image)
		if !(step > 0 && step < math.Inf(1)) {
			return
		}
		floats.AddScaled(l.values, step, direction)
		floats.AddScaled(residual, -step, image)
		last = now
		if calm++; step*floats.Norm(direction, math.Inf(1)) > accuracy {
			calm = 0
		}
	}
}
