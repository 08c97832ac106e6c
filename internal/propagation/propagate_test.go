package propagation

import (
	"math"
	"slices"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
)

func TestBoundsPassThroughProductsFunctionsAndIntegers(t *testing.T) {
	l := models.Ledger(t, "integer n; 2 <= x <= 4; x*y == 8; exp(z) <= y; 2*n <= x + 1")
	Propagate(t.Context(), l, slices.Concat(l.RowFacts(0), l.RowFacts(1), l.RowFacts(2)))
	for name, want := range map[string]float64{"y": 4, "z": math.Log(4), "n": 2} {
		if got := l.Range(models.Poly(t, l, name)).Hi; got < want || got > want+1e-5 {
			t.Errorf("%s is at most %v, not %v", name, want, got)
		}
	}
}
