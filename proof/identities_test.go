package proof_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

func TestIdentitiesHoldWhereDefined(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{-3, -2, -1, -0.5, 0, 0.5, 1, 2, 3, 0.37, -1.21}
	for _, identity := range proof.Identities() {
		scope := func(name string) (*symbolic.Expr, bool) {
			index := slices.Index(identity.Params, name)
			return symbolic.Var(index), index >= 0
		}
		sides, _, err := symbolic.ParseRelation(identity.Left+" == "+identity.Right, scope)
		if err != nil {
			t.Fatal(err)
		}
		tried := 0
		for range 2000 {
			x := make([]float64, len(identity.Params))
			for i := range x {
				x[i] = values[random.IntN(len(values))]
			}
			left, right := symbolic.Evaluate(sides[0], x), symbolic.Evaluate(sides[1], x)
			if math.IsNaN(left+right) || identity.Name == "binary" && x[0] != 0 && x[0] != 1 ||
				identity.Name == "power-of-power" && x[0] < 0 {
				continue
			}
			if tried++; math.Abs(left-right) > 1e-9*max(1, math.Abs(left)) {
				t.Fatalf("%s at %v: %g and %g", identity.Name, x, left, right)
			}
		}
		if tried < 100 {
			t.Errorf("%s was defined at only %d points", identity.Name, tried)
		}
	}
}
