package scaling

import (
	"math"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/symbolic"
)

func TestAModerateModelKeepsItsUnits(t *testing.T) {
	m := planted.Written("x[0,1e9] y[1e-9,100] z:binary", "min x*y", "x + y == 50", "x <= 1e9*z", "1e-15*x + y^2 >= 4")
	if s := New(m); s.Model != m {
		t.Errorf("the units are %v", s.variables)
	}
}

func TestSizesFollowFromTheRows(t *testing.T) {
	m := planted.Written("p[1e5,8e6] q[0,] k T[300,400]", "min q", "p^2 == 3.7e8*q^2", "k == 7.2e10*exp(-8750/T)")
	for j, want := range []float64{8e6, 400, 20, 400} {
		if got := math.Pow(10, Sizes(m)[j]); got < want/10 || got > want*10 {
			t.Errorf("%s has the size %g, want about %g", m.Variables[j].Name, got, want)
		}
	}
}

// Each scaled row is a positive multiple of the original, at every point.
func TestScalingKeepsFeasibilityAndValues(t *testing.T) {
	for seed := range 4 * uint64(len(planted.Families())) {
		own, point := planted.Generate(seed)
		unit := func() symbolic.Rat { return powerOfTen(int(seed%25) - 12) }
		m, move := planted.InUnits(own, unit, unit)
		point = move(point)
		for _, s := range []*Scaled{New(m), At(m, point)} {
			x := s.Point(point)
			want, got := symbolic.Evaluate(m.Minimand(), point), s.OriginalValue(symbolic.Evaluate(s.Model.Minimand(), x))
			if by := planted.Violation(s.Model, x); by > 1e-7 || math.Abs(got-want) > 1e-7*max(1, math.Abs(want)) {
				t.Errorf("%s: the point is infeasible by %g, and has the value %g for %g", m.Name, by, got, want)
			}
		}
	}
}
