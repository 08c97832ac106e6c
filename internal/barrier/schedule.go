package barrier

import (
	"math"

	"github.com/grcfind/grcfind/internal/ldl"
)

// isCentred reports whether the current barrier problem is solved well enough.
func (s *Solver) isCentred(iterations int) bool {
	const ordinaryMultiplier = 100 // larger multipliers loosen the test in proportion
	primal := ldl.Largest(s.now.residual)
	if primal > centred*s.mu {
		return false
	}
	worst, total := 0.0, 0.0
	for k := range s.unknowns {
		u := &s.unknowns[k]
		dual := math.Abs(u.cost + u.pull - u.zLower + u.zUpper)
		if u.elastic {
			dual /= penalty
		} else {
			total += u.zLower + u.zUpper
		}
		worst = max(worst, dual)
		if u.zLower > 0 {
			worst = max(worst, u.zLower*(u.value-u.lower)-s.mu)
		}
		if u.zUpper > 0 {
			worst = max(worst, u.zUpper*(u.upper-u.value)-s.mu)
		}
	}
	for _, y := range s.y {
		total += math.Abs(y)
	}
	scale := max(1, total/float64(len(s.unknowns))/ordinaryMultiplier)
	return worst <= centred*s.mu*scale || iterations > patience
}

// advance moves on from a solved barrier problem, to a higher penalty or a lower mu. It reports false at the end.
func (s *Solver) advance(state *progress, options Options) bool {
	excess := 0.0
	for k := range s.unknowns {
		if s.unknowns[k].elastic {
			excess = max(excess, s.unknowns[k].value)
		}
	}
	size := max(min(1, s.unit(len(s.bounds))), math.Abs(s.now.objective))
	wanted := options.Gap * s.objectiveScale * size / float64(len(s.free)+len(s.rows))
	wanted = max(min(wanted, options.Gap), smallestMu)
	switch feasible := s.now.violation <= options.tolerance(); {
	case feasible && s.mu <= 2*wanted:
		return false
	case s.mu <= smallestMu && excess <= s.mu && s.now.violation <= projectable: // no penalty would help
		return false
	case !feasible && (excess > s.mu || s.mu <= smallestMu):
		// Two rises in a row that change little mean a local minimum of the violation.
		if state.futileRaises++; excess < 0.8*state.excessAtRaise {
			state.futileRaises = 0
		}
		if state.futileRaises == 2 || s.raises >= mostRaises {
			return false
		}
		state.excessAtRaise, state.settledAt = excess, s.best.Iterations+settling
		s.raisePenalty()
		s.mu = max(s.mu, min(options.Mu/10, penaltyGrowth*s.mu)) // the point must move far, and needs room for that
	default:
		if s.mu <= 2*wanted {
			wanted = smallestMu
		}
		s.mu = max(wanted, min(s.mu/5, s.mu*math.Sqrt(s.mu)))
	}
	state.since, s.filter = 0, s.filter[:0]
	return true
}

// raisePenalty shrinks the objective instead, which is the same and leaves the multipliers of the violated rows right.
func (s *Solver) raisePenalty() {
	s.raises++
	s.objectiveScale /= penaltyGrowth
	s.filter = s.filter[:0]
	for k := range s.free {
		s.unknowns[k].cost /= penaltyGrowth
	}
}
