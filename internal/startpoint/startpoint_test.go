package startpoint

import (
	"math"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/presolve"
	"github.com/grcfind/grcfind/relax/lp/simplex"
	"github.com/grcfind/grcfind/symbolic"
)

func TestPointsOfThePresolvedModelHoldInTheUsers(t *testing.T) {
	const seeds = 40
	found := 0
	for seed := range uint64(seeds) {
		m, _ := planted.Respelt(seed)
		s := New(m, func() *presolve.Reduced { return presolve.Run(t.Context(), m).Reduce() }, simplex.New, false)
		if s.First(t.Context(), make([]float64, len(m.Variables))); s.Point == nil {
			continue
		}
		found++
		value := symbolic.Evaluate(m.Minimand(), s.Point)
		if planted.Violation(m, s.Point) > 1e-6 || math.Abs(value-s.Value) > 1e-6*max(1, math.Abs(value)) {
			t.Errorf("seed %d: %v is infeasible, or its value is %v and not %v", seed, s.Point, value, s.Value)
		}
	}
	if found < seeds*3/4 {
		t.Errorf("only %d models have a point", found)
	}
}
