package barrier

import (
	"math"

	"github.com/grcfind/grcfind/symbolic/interval"
)

// The line search's constants are those of Wächter and Biegler.
const (
	filterMargin     = 1e-5
	armijo           = 1e-8
	nearlyFeasible   = 1e-4 // times the first infeasibility: below this, a step must lower the barrier function
	wildlyInfeasible = 1e4  // times the same: no step may pass this
	corrections      = 3
	halvings         = 14
	roundoff         = 1e-14 // the relative noise in the barrier function
	multiplierDrift  = 1e10  // how far a bound's multiplier may stray from the central path, as a ratio
)

// measure describes one point.
type measure struct {
	residual             []float64 // of the scaled elastic rows
	theta                float64   // the sum of their sizes
	objective, violation float64   // unscaled, of the original problem
	excess               float64   // the sum of the elastic variables
	barrier              float64   // the factor of mu in the barrier function
}

type filterEntry struct{ theta, phi float64 }

// phi is the barrier function.
func (s *Solver) phi(m *measure) float64 {
	return s.objectiveScale*m.objective + penalty*m.excess + s.mu*m.barrier
}

// measure moves the point a share alpha along the step, and reports whether everything is finite there.
func (s *Solver) measure(alpha float64, m *measure) bool {
	n := len(s.free)
	for k, j := range s.free {
		s.x[j] = (s.unknowns[k].value + alpha*s.unknowns[k].step) * s.columnScale[k]
	}
	if !s.problem.Evaluate(s.x) {
		return false
	}
	outputs := s.problem.Outputs()
	*m = measure{residual: m.residual, objective: outputs[len(s.bounds)]}
	for i, bounds := range s.bounds {
		if miss := max(bounds.Lo-outputs[i], outputs[i]-bounds.Hi); miss > 0 {
			m.violation = max(m.violation, miss/s.unit(i))
		}
	}
	for r, i := range s.rows {
		m.residual[r] = s.rowScale[r]*outputs[i] - s.target[r]
	}
	product := 1.0 // of the distances to bounds, so that one logarithm serves many
	for k := range s.unknowns {
		u := &s.unknowns[k]
		value := u.value + alpha*u.step
		if u.zLower > 0 {
			product *= value - u.lower
		}
		if u.zUpper > 0 {
			product *= u.upper - value
		}
		if product < 1e-150 || product > 1e150 {
			m.barrier, product = m.barrier-math.Log(product), 1
		}
		m.barrier += damping * u.freeSide() * value
		if k >= n {
			m.residual[u.row] += u.sign * value
		}
		if u.elastic {
			m.excess += value
		}
	}
	m.barrier -= math.Log(product)
	for _, r := range m.residual {
		m.theta += math.Abs(r)
	}
	*s.work += 10 * int64(len(s.unknowns))
	return interval.IsFinite(m.barrier + m.theta)
}

// boundaryShare is how much of its distance to a bound a variable may give up in one step.
func (s *Solver) boundaryShare() float64 { return max(0.99, 1-max(s.mu, 1e-4)) }

// longest returns the longest share of the step that goes at most the given share of the way to any bound.
func (s *Solver) longest(share float64) float64 {
	alpha := 1.0
	for k := range s.unknowns {
		u := &s.unknowns[k]
		room := u.upper - u.value
		if u.step < 0 {
			room = u.value - u.lower
		}
		if size := math.Abs(u.step); alpha*size > share*room {
			alpha = share * room / size
		}
	}
	return alpha
}

// lineSearch takes as much of the step as the filter accepts, and reports false if that is none.
func (s *Solver) lineSearch() bool {
	descent := 0.0
	for k := range s.unknowns {
		descent += s.unknowns[k].slope * s.unknowns[k].step
	}
	alpha := s.longest(s.boundaryShare())
	for try := range halvings {
		if s.measure(alpha, &s.trial) {
			if s.accepts(alpha, descent) {
				s.move(alpha, try)
				return true
			}
			if try == 0 && s.trial.theta >= s.now.theta && s.correct(alpha, descent) {
				return true
			}
		}
		alpha /= 2
	}
	return false
}

// correct tries second-order corrections of a step that the rows' curvature spoilt.
func (s *Solver) correct(firstAlpha, descent float64) bool {
	alpha := firstAlpha
	copy(s.correction, s.now.residual)
	for range corrections {
		before := s.trial.theta
		for r := range s.correction {
			s.correction[r] = alpha*s.correction[r] + s.trial.residual[r]
		}
		s.direction(s.correction, refinedResidual)
		if alpha = s.longest(s.boundaryShare()); !s.measure(alpha, &s.trial) {
			break
		}
		if s.accepts(firstAlpha, descent) {
			s.move(alpha, 0)
			return true
		}
		if s.trial.theta > 0.99*before {
			break
		}
	}
	s.direction(s.now.residual, refinedResidual)
	return false
}

// accepts judges the trial point. If it passes for its feasibility, the current point joins the filter.
func (s *Solver) accepts(alpha, descent float64) bool {
	theta, phi := s.now.theta, s.phi(&s.now)
	trialTheta, trialPhi := s.trial.theta, s.phi(&s.trial)-roundoff*max(1, math.Abs(phi))
	if trialTheta+s.trial.excess > wildlyInfeasible*s.thetaScale {
		return false
	}
	for _, e := range s.filter {
		if trialTheta >= e.theta && trialPhi >= e.phi {
			return false
		}
	}
	if theta <= nearlyFeasible*s.thetaScale && descent < 0 && alpha*math.Pow(-descent, 2.3) > math.Pow(theta, 1.1) {
		return trialPhi <= phi+armijo*alpha*descent
	}
	entry := filterEntry{(1 - filterMargin) * theta, phi - armijo*theta}
	if trialTheta > entry.theta && trialPhi > entry.phi {
		return false
	}
	s.filter = append(s.filter, entry)
	return true
}

// move goes to the trial point, which took that many halvings, and updates the multipliers.
func (s *Solver) move(alpha float64, halved int) {
	s.now, s.trial = s.trial, s.now
	dualAlpha, share, centre := 1.0, s.boundaryShare(), aim{s.mu, s.mu}
	for k := range s.unknowns {
		dualAlpha = s.unknowns[k].longestDual(centre, dualAlpha, share)
	}
	for k := range s.unknowns {
		u := &s.unknowns[k]
		lower, upper := u.multiplierSteps(centre)
		u.value += alpha * u.step
		u.zLower = nearCentre(u.zLower+dualAlpha*lower, s.mu/(u.value-u.lower))
		u.zUpper = nearCentre(u.zUpper+dualAlpha*upper, s.mu/(u.upper-u.value))
	}
	for r := range s.y {
		s.y[r] += alpha * s.solution[len(s.free)+r]
	}
	// Steps that must be cut short are too long, and a shift shortens them as a trust region would.
	if halved >= 3 {
		s.leastShift = max(10*s.leastShift, 1e-6)
	} else if s.leastShift /= 10; s.leastShift < primalRegularisation {
		s.leastShift = 0
	}
}

func (u *unknown) multiplierSteps(a aim) (lower, upper float64) {
	lower = (a.lower-u.zLower*u.step)/(u.value-u.lower) - u.zLower
	return lower, (a.upper+u.zUpper*u.step)/(u.upper-u.value) - u.zUpper
}

// longestDual shortens alpha until the multipliers go at most the given share of the way to zero.
func (u *unknown) longestDual(a aim, alpha, share float64) float64 {
	lower, upper := u.multiplierSteps(a)
	if -alpha*lower > share*u.zLower {
		alpha = -share * u.zLower / lower
	}
	if -alpha*upper > share*u.zUpper {
		alpha = -share * u.zUpper / upper
	}
	return alpha
}

func nearCentre(z, centre float64) float64 {
	if z > centre*multiplierDrift {
		return centre * multiplierDrift
	}
	if z*multiplierDrift < centre {
		return centre / multiplierDrift
	}
	return z
}

// restore follows a failed line search. The elastic variables absorb the residuals, which makes the point
// feasible for the elastic problem, and so acceptable to any filter.
func (s *Solver) restore() {
	for k := range s.unknowns {
		u := &s.unknowns[k]
		if u.step = 0; u.elastic && u.sign*s.now.residual[u.row] < 0 {
			u.value += math.Abs(s.now.residual[u.row])
			u.centre(s.mu)
		}
	}
	s.measure(0, &s.now)
	s.filter = s.filter[:0]
	s.leastShift = max(100*s.leastShift, s.lastShift, firstShift)
}
