package barrier

import "context"

const (
	// nearby is the scaled violation up to which a point is worth projecting.
	nearby = 0.1
	// projections bounds the steps of one projection.
	projections = 12
	// stiffness is the weight that holds an elastic variable still.
	stiffness = 1e14
	// projectionRegularisation lets the rows be dependent.
	projectionRegularisation = 1e-12
)

// project moves a nearly feasible iterate onto the rows, ignoring the objective. Each step is the shortest that
// satisfies the linearised rows, in a norm that holds still the variables near their bounds. This finishes a
// degenerate problem, on which the barrier method nears feasibility only slowly.
func (s *Solver) project(ctx context.Context) {
	if s.now.theta+s.now.excess > nearby*float64(1+len(s.rows)) {
		return
	}
	for k := range s.unknowns {
		u := &s.unknowns[k]
		if u.step = 0; u.elastic {
			u.value = 1 / (stiffness * stiffness)
		}
	}
	s.measure(0, &s.now)
	for range projections {
		s.linearise()
		s.assembleProjection()
		if !s.matrix.Factor(ctx, len(s.rows)) {
			return
		}
		s.direction(s.now.residual, refinedResidual)
		for k := range s.unknowns {
			u := &s.unknowns[k]
			u.step = min(max(u.step, 0.99*(u.lower-u.value)), 0.99*(u.upper-u.value))
		}
		alpha := 1.0
		for !s.measure(alpha, &s.trial) || s.trial.theta >= s.now.theta {
			if alpha /= 4; alpha < 0.01 {
				return
			}
		}
		for k := range s.unknowns {
			s.unknowns[k].value += alpha * s.unknowns[k].step
		}
		s.now, s.trial = s.trial, s.now
		if s.remember(); s.now.violation <= Accuracy/10 {
			return
		}
	}
}

func (s *Solver) assembleProjection() {
	n, diagonal := len(s.free), s.matrix.Diagonal
	clear(diagonal)
	clear(s.matrix.Values[:len(s.hessian)])
	for k := range s.unknowns {
		u := &s.unknowns[k]
		u.slope, u.pull = 0, 0
		u.sigma = min(1/min(u.value-u.lower, u.upper-u.value, 1), stiffness)
		if k < n {
			diagonal[k] = u.sigma
		} else {
			diagonal[n+int(u.row)] -= 1 / u.sigma
		}
	}
	for r := range s.rows {
		diagonal[n+r] -= projectionRegularisation
	}
}
