package local

import (
	"math"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/planted"
)

// The profit grows with a quality that has no bound but 1e6, and is best at the smallest flow.
func TestConfinementHoldsAFactorNearItsStartForOneSolve(t *testing.T) {
	m := planted.Written("flow[0.0001,1] quality[0,1000000] load[0,5]", "max quality", "flow*quality == load")
	r, start := New(m, nil).begin(t.Context(), nil, nil, 1), []float64{1, 2, 2}
	if !r.hasWideFactors() {
		t.Fatal("the quality does not count as wide")
	}
	for _, c := range []struct {
		restraint
		quality float64
	}{{restraint{confines: true}, 2 + 2*confinement}, {restraint{}, 50000}} {
		r.restraint = c.restraint
		if x := r.minimise(start, roaming).X; math.Abs(x[1]/c.quality-1) > 1e-4 {
			t.Errorf("%+v: got %v", c, x)
		}
	}
}
