package presolve_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/shorthand"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/proof"
)

func inEveryCase(t *testing.T, text string) (*proof.Ledger, []proof.Fact) {
	t.Helper()
	r := run(t, text)
	shared, facts := r.InEveryCase(t.Context())
	for _, found := range shared {
		facts = append(facts, found.Facts...)
	}
	return r.Ledger, facts
}

// A tank is either filled or drawn from. Neither disjunct states its inventory balance.
const tank = `binary fill; 0 <= in, out, before, after <= 10
	after - before - in <= 20*(1 - fill); after - before - in >= -20*(1 - fill); out <= 10*(1 - fill)
	after - before + out <= 20*fill; after - before + out >= -20*fill; in <= 10*fill`

func TestABalanceThatNoDisjunctStates(t *testing.T) {
	l, facts := inEveryCase(t, tank)
	models.Expect(t, l, facts, "after == before + in - out")
}

func TestACaseThatLeaksHasNoBalance(t *testing.T) {
	l, facts := inEveryCase(t, strings.Replace(tank, "in <= 10*fill", "in <= 0.001 + 10*fill", 1))
	if shorthand.States(l, facts, models.Claim(t, l, "after == before + in - out")) {
		t.Error("the balance was proved although the inflow leaks")
	}
}

func TestThreeCasesWithACover(t *testing.T) {
	l, facts := inEveryCase(t, `binary a b c; 0 <= cost <= 9; a + b + c == 1; min cost
		cost >= 2*a; cost <= 9 - 7*a; cost >= 3*b; cost <= 9 - 6*b; cost >= 7*c; cost <= 9 - 2*c`)
	if !slices.ContainsFunc(facts, func(f proof.Fact) bool {
		return l.Claim(f).Equality && !l.Claim(f).Poly.Coef(models.Poly(t, l, "cost")[0].Mono).IsZero()
	}) {
		t.Errorf("the cost is not given by the binaries: %s", shorthand.Describe(l, facts))
	}
}

func TestAHullFormIsRestatedInTheOriginalVariables(t *testing.T) {
	l, facts := inEveryCase(t, `min f - c - m; binary y; 0 <= f, c, m, f1, f2, c1, c2, m1, m2 <= 8
		f == f1 + f2; c == c1 + c2; m == m1 + m2; f1 <= 8*y; c1 <= 8*y; m1 <= 8*y; f2 + m2 <= 0; c2 <= 8*(1 - y)
		(0.999*y + 0.001)*(f1/(0.999*y + 0.001)*c1/(0.999*y + 0.001) - m1/(0.999*y + 0.001)) == 0`)
	models.Expect(t, l, facts, "f*c == m")
}

func TestAUnitsOwnVariablesAreEliminated(t *testing.T) {
	l, facts := inEveryCase(t, `min cost + a*c - b; binary y; 0 <= a, b <= 9; 1 <= own <= 9; 0 <= cost <= 99; 0 <= c <= 5
		a + b <= 18*y; cost <= 99*y; c <= 5 - 4*y; a*c + b >= 0.1*y
		own - a - b <= 9*(1 - y); own - a - b >= -18*(1 - y); cost - 4*sqrt(own) >= -12*(1 - y)`)
	models.Expect(t, l, facts, "a*c <= a")
	if !slices.ContainsFunc(facts, func(f proof.Fact) bool { // the secant through (1, 4) and (9, 12)
		rest := l.Claim(f).Poly.Sub(models.Poly(t, l, "cost - a - b - 3*y"))
		return rest.Norm() < 1e-4
	}) {
		t.Errorf("no secant is among: %s", shorthand.Describe(l, facts))
	}
}

// Each unit's off case closes only its inlet. Only the balance of the whole shows that nothing leaves it then.
func TestInequalitiesThatTheWholeNetworkMakesEqualities(t *testing.T) {
	l, facts := inEveryCase(t, `min in1*out2 + in2*out1; binary y z; 0 <= in1, in2, out1, out2 <= 9
		in1 + in2 == out1 + out2
		in1 <= 9*y; out1 - in1 <= 9*(1 - y); out1 - in1 >= -9*(1 - y); in2 <= 9*z; out2 - in2 <= 9*(1 - z)
		out2 - in2 >= -9*(1 - z)`)
	models.Expect(t, l, facts, "out1 == in1", "out2 == in2", "out1 <= 9*y")
}
