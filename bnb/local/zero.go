package local

import (
	"math"
	"slices"
)

const (
	// nearZero is the size of objective from which a value is never taken for an inexact zero.
	nearZero = 1e-6
	// illConditioned is the condition number of the objective from which its value is what cancellation has left.
	illConditioned = 1e3
)

// MayBeZero reports whether a point's objective could be an inexact zero, and not a small quantity. It could if it is
// what remains of larger terms, as in (x - 1)^2, or if its variables can be set to zero without breaking a row.
func (s *Searcher) MayBeZero(p Point) bool {
	if p.Objective == 0 {
		return true
	}
	if math.Abs(p.Objective) > nearZero || !s.isSmooth() || !s.tape.Evaluate(p.X) {
		return false
	}
	s.derivatives.Differentiate()
	variables, gradient := s.derivatives.Gradient(len(s.rows))
	sensitivity, zeroed := 0.0, slices.Clone(p.X)
	for k, j := range variables {
		if !s.integer[j] {
			sensitivity += math.Abs(gradient[k] * p.X[j])
		}
		if s.isNoise(int(j), p.X[j], math.Sqrt(nearZero)) {
			zeroed[j] = 0
		}
	}
	if sensitivity >= illConditioned*math.Abs(p.Objective) {
		return true
	}
	other, feasible := s.Check(zeroed)
	return feasible && illConditioned*math.Abs(other.Objective) <= math.Abs(p.Objective)
}
