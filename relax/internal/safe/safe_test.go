package safe_test

import (
	"math"
	"testing"

	"github.com/grcfind/grcfind/relax/internal/relaxtest"
	"github.com/grcfind/grcfind/relax/internal/safe"
	"github.com/grcfind/grcfind/relax/lp"
)

func TestAnyMultipliersGiveAValidBound(t *testing.T) {
	p := relaxtest.Program("x[-9,9] y", "min 0.1*x + 0.1*y", "0.3*x + 0.7*y >= 1", "0.7*x + 0.3*y >= 1")
	p.Run(t.Context(), lp.Limits{})
	proof, cost := safe.New(p), &p.Domain.Graph.Cost
	if got := proof.Prove(cost, p.Engine.Duals(), p.CostScale, 0.2); got > 0.2 || got < 0.2-1e-12 {
		t.Errorf("the engine's multipliers prove %v", got)
	}
	for _, wrong := range [][]float64{{1e9, 0}, {-1, 1}, {math.NaN(), math.Inf(1)}, nil} {
		if got := proof.Prove(cost, wrong, p.CostScale, 7); !(got <= 0.2) {
			t.Errorf("the multipliers %v prove %v", wrong, got)
		}
	}
}
