package barrier

import (
	"context"
	"math"
)

const (
	// The matrix always gets these proximal terms, which make it quasidefinite where the problem is convex.
	primalRegularisation = 1e-9
	dualRegularisation   = 1e-10
	// A row that is eliminated early adds its inverse regularisation to the Hessian, and rounding noise with it. A
	// shift whose product with that regularisation is below pivotNoise may answer only this noise, and it slows every
	// step. So the regularisation grows instead, up to lastingDual, and falls by dualDecay in each iteration.
	pivotNoise, lastingDual, dualDecay = 1e-14, 1e-8, 1.5

	firstShift, largestShift = 1e-4, 1e20
	// refinedResidual is the relative residual to which a solution of the Newton system is refined.
	refinedResidual = 1e-10
	// trustedResidual is the relative residual above which a solution of the Newton system is refused.
	trustedResidual = 1e-5
	// damping, times mu, is a cost that keeps a variable with one bound from running away from it.
	damping = 1e-4
)

// linearise differentiates at the current point, and puts the scaled Jacobian in the matrix.
func (s *Solver) linearise() {
	s.problem.Differentiate()
	n := len(s.free)
	for k := range s.unknowns {
		if u := &s.unknowns[k]; k < n {
			u.cost, u.pull = 0, 0
		} else {
			u.pull = u.sign * s.y[u.row]
		}
	}
	variables, gradient := s.problem.Gradient(len(s.bounds))
	for k, j := range variables {
		if c := s.column[j]; c >= 0 {
			s.unknowns[c].cost = s.objectiveScale * gradient[k] * s.columnScale[c]
		}
	}
	values, at := s.matrix.Values, len(s.hessian)
	for r, i := range s.rows {
		variables, gradient := s.problem.Gradient(int(i))
		for k, j := range variables {
			if c := s.column[j]; c >= 0 {
				values[at] = s.rowScale[r] * gradient[k] * s.columnScale[c]
				s.unknowns[c].pull += values[at] * s.y[r]
				at++
			}
		}
		if s.sizes[i] > largeTerm { // such a row is allowed more only while its terms stay large
			s.sizes[i] = 0
			s.scaleOf(int(i))
			s.sizes[i] = max(s.sizes[i], largeTerm)
		}
	}
}

// assemble completes the matrix. With the slack and elastic variables eliminated, it is
//
//	[ H + Sigma   Jᵀ ]
//	[ J           -D ]   where D sums 1/sigma over each row's own variables.
func (s *Solver) assemble(primal, dual float64) {
	n, diagonal := len(s.free), s.matrix.Diagonal
	clear(s.weights)
	s.weights[len(s.bounds)] = s.objectiveScale
	for r, i := range s.rows {
		s.weights[i] = s.y[r] * s.rowScale[r]
		diagonal[n+r] = -dual
	}
	for k := range s.unknowns {
		u := &s.unknowns[k]
		below, above := 1/(u.value-u.lower), 1/(u.upper-u.value)
		u.sigma = u.zLower*below + u.zUpper*above + primal
		u.slope = u.cost + s.mu*(above-below+damping*u.freeSide())
		if k < n {
			diagonal[k] = u.sigma
		} else {
			diagonal[n+int(u.row)] -= 1 / u.sigma
		}
	}
	hessian := s.problem.Hessian(s.weights)
	for k, slot := range s.hessian {
		e := s.entries[k]
		s.matrix.Values[k] = hessian[slot] * s.columnScale[e.Row] * s.columnScale[e.Column]
	}
	for _, slot := range s.diagonal {
		c := s.column[s.pattern[slot].Row]
		diagonal[c] += hessian[slot] * s.columnScale[c] * s.columnScale[c]
	}
}

// freeSide is 1 for a variable with only a lower bound, -1 for one with only an upper bound, and otherwise 0.
func (u *unknown) freeSide() float64 {
	switch {
	case u.zLower > 0 && u.zUpper == 0:
		return 1
	case u.zLower == 0 && u.zUpper > 0:
		return -1
	}
	return 0
}

// newton finds the step. It shifts the Hessian until the matrix has one negative eigenvalue a row, which makes the
// step lead to a minimum and not to a saddle.
func (s *Solver) newton(ctx context.Context) bool {
	dual := max(s.lastDual/dualDecay, dualRegularisation)
	s.assemble(primalRegularisation, dual)
	n, diagonal := len(s.free), s.matrix.Diagonal
	copy(s.curvature, diagonal[:n])
	shift := s.leastShift
	soften := func() {
		for r := range s.rows {
			diagonal[n+r] -= 9 * dual
		}
		dual *= 10
	}
	for shift < largestShift && ctx.Err() == nil {
		// A negative entry is mirrored first, or one steep term such as x^0.7 near 0 would set the shift for all.
		for k := 0; k < n && shift > 0; k++ {
			diagonal[k] = math.Abs(s.curvature[k]) + shift
		}
		if s.matrix.Factor(ctx, len(s.rows)) {
			if s.direction(s.now.residual, refinedResidual) <= trustedResidual {
				if s.lastDual = min(dual, lastingDual); shift > 0 {
					s.lastShift = shift
				}
				return true
			}
			if dual < trustedResidual {
				soften()
			}
		} else if s.lastShift > 0 && s.lastShift*dual < pivotNoise && dual < lastingDual {
			soften()
			continue
		}
		switch {
		case shift > 0:
			shift *= 8
		case s.lastShift == 0:
			shift = firstShift
		default:
			shift = max(s.lastShift/3, primalRegularisation)
		}
	}
	return false
}

// direction solves for the step that removes the given residual of the rows, and returns the solve's own error.
func (s *Solver) direction(residual []float64, tolerance float64) float64 {
	n := len(s.free)
	for r, value := range residual {
		s.rhs[n+r] = -value
	}
	for k := range s.unknowns {
		if u := &s.unknowns[k]; k < n {
			s.rhs[k] = -u.slope - u.pull
		} else {
			s.rhs[n+int(u.row)] += u.sign * (u.slope + u.pull) / u.sigma
		}
	}
	inaccuracy := s.matrix.Solve(s.solution, s.rhs, tolerance)
	for k := range s.unknowns {
		if u := &s.unknowns[k]; k < n {
			u.step = s.solution[k]
		} else {
			u.step = -(u.slope + u.pull + u.sign*s.solution[n+int(u.row)]) / u.sigma
		}
	}
	return inaccuracy
}
