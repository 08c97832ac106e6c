package local

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/barrier"
)

// polishing is a local solve that stays where it starts, and ends with small errors in the optimality conditions.
var polishing = barrier.Options{Mu: 1e-4, Gap: 1e-9, Iterations: 200}

// Polish returns the end of an accurate local solve from x, with the integers fixed. It need not be feasible.
func (s *Searcher) Polish(ctx context.Context, x []float64) []float64 {
	var lower, upper []float64
	for j, r := range s.bounds {
		if s.integer[j] {
			r.Lo, r.Hi = x[j], x[j]
		}
		lower, upper = append(lower, r.Lo), append(upper, r.Hi)
	}
	r := s.begin(ctx, lower, upper, 1)
	if r == nil {
		return x
	}
	return r.minimise(x, polishing).X
}

// Tangent is the value of a function at a point, and its derivatives in its variables. A vertical slope counts as 0.
type Tangent struct {
	Value     float64
	Variables []int32
	Slopes    []float64
}

// Linearise returns the tangents at x of the rows, and last of the objective to minimise. It returns nil if one of
// them is undefined there, or if they are too dense.
func (s *Searcher) Linearise(x []float64) []Tangent {
	if !s.isSmooth() || !s.tape.Evaluate(x) {
		return nil
	}
	s.derivatives.Differentiate()
	tangents := make([]Tangent, len(s.rows)+1)
	for i := range tangents {
		variables, slopes := s.derivatives.Gradient(i)
		tangents[i] = Tangent{s.tape.Outputs()[i], variables, slices.Clone(slopes)}
	}
	return tangents
}
