package prover

import (
	"math/rand/v2"
	"testing"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/symbolic"
)

// Every column has a nonnegative constant, so a target with a negative one lies outside their cone.
func TestTheSimplexDecidesMembershipOfACone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		columns := make([]symbolic.Poly, 1+random.IntN(10))
		var target symbolic.Poly
		for j := range columns {
			terms := []symbolic.Term{{Coef: symbolic.Int(random.Int64N(2))}}
			for range 3 {
				terms = append(terms, symbolic.Term{Mono: symbolic.Mono(1 + random.IntN(6)),
					Coef: symbolic.Int(random.Int64N(7) - 3)})
			}
			columns[j] = symbolic.Collect(terms)
			target = target.AddScaled(symbolic.Fraction(random.Int64N(3), 3), columns[j])
		}
		budget := work.NewBudget(t.Context(), 1e6)
		weights, found := nonnegativeSolution(columns, target, budget)
		rest := target
		for j, weight := range weights {
			rest, found = rest.AddScaled(weight.Neg(), columns[j]), found && weight.Sign() >= 0
		}
		if !found || len(rest) > 0 {
			t.Fatalf("the weights %v of %v do not give %v", weights, columns, target)
		}
		_, varying := target.Split()
		if _, found := nonnegativeSolution(columns, varying.Shift(symbolic.Int(-1)), budget); found || budget.Exhausted() {
			t.Fatalf("a point outside the cone of %v was not refused", columns)
		}
	}
}
