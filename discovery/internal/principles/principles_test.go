package principles

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
)

func find(t *testing.T, source proposal.Source, text string) (l *proof.Ledger, facts []proof.Fact) {
	t.Helper()
	l = models.Ledger(t, text)
	pass := &proposal.Pass{View: view.Of(l)}
	for _, g := range source(t.Context(), pass) {
		facts = append(facts, g.Facts...)
	}
	if pass.Failures > 0 {
		t.Errorf("%d steps were refused: %v", pass.Failures, pass.Cause)
	}
	return l, facts
}

// storeWith returns a store over some periods. The work of a step is a format for its rate, its level and the one
// before.
func storeWith(periods int, work string) string {
	rows := []string{"1 <= x0 <= 5"}
	for i := 1; i <= periods; i++ {
		u, x, y := fmt.Sprint("u", i), fmt.Sprint("x", i), fmt.Sprint("x", i-1)
		rows = append(rows, fmt.Sprintf("1 <= %s <= 5; -1 <= %s <= 1; %[1]s - %[3]s == %[2]s", x, u, y),
			fmt.Sprintf("p%d == ", i)+strings.NewReplacer("U", u, "X", x, "Y", y).Replace(work))
	}
	return strings.Join(rows, "; ")
}

func TestAStoreGivesThePotentialOfItsWeight(t *testing.T) {
	for work, row := range map[string]string{
		"U*(X + Y)":     "p2 == x2^2 - x1^2",
		"U*X":           "2*p2 == x2^2 - x1^2 + u2^2",
		"U*Y":           "2*p2 == x2^2 - x1^2 - u2^2",
		"3*U*(X + Y)^2": "p2 == 4*x2^3 - 4*x1^3 - u2^3",
	} {
		l, facts := find(t, Stores, storeWith(3, work))
		models.Expect(t, l, facts, row)
	}
}

func TestAnyWeightGetsBothSidesOfTaylorsTheorem(t *testing.T) {
	for _, work := range []string{"U*log(X)", "U/Y", "U*sqrt(X + Y)", "U*X/(X + 1)", "U*tanh(X)", "U*sin(X)"} {
		l, facts := find(t, Stores, storeWith(3, work))
		sides := 0
		for _, f := range facts {
			if !l.Claim(f).Equality {
				sides++
			}
		}
		if sides != 6 {
			t.Errorf("%s gives %d inequalities for three steps", work, sides)
		}
	}
}

func TestAStoresWorkGrowsLinearlyWithItsPeriods(t *testing.T) {
	size := func(periods int) int {
		l, _ := find(t, Stores, storeWith(periods, "U*log(X)"))
		return l.System().Ring.NumMonos()
	}
	if short, long := size(10), size(100); long > 11*short {
		t.Errorf("10 periods take %d monomials, and 100 take %d", short, long)
	}
}

func TestBalancesThatFormNoChainAreNoStore(t *testing.T) {
	if _, facts := find(t, Stores, "0 <= a, b, c <= 5; min a*b; a + b == c"); len(facts) > 0 {
		t.Errorf("got %d rows", len(facts))
	}
}

const twoBars = "0.1 <= a, b, c <= 3; -1 <= u, v <= 1; -4 <= s, r, q <= 4; -9 <= n, m, k <= 9; " +
	"n == a*s; m == b*r; k == c*q; " +
	"n + 2*m == 1; m - k == 2; s == u; q == -v; "

func TestDualityHoldsForAnyMatrix(t *testing.T) {
	l, facts := find(t, Elements, twoBars+"r == 2*u + v")
	models.Expect(t, l, facts, "work_n + work_m + work_k == s + 2*v", "work_n*a >= n^2")
	if _, facts := find(t, Elements, twoBars+"r == 2*u + v + w; -1 <= w <= 1"); len(facts) > 0 {
		t.Errorf("without the transposed matrix there are %d rows", len(facts))
	}
}

func TestASandwichMakesARowAPolynomial(t *testing.T) {
	const pipe = "min m*y; 10 <= x, y <= 90; y == x*exp(-0.1/m); "
	l, facts := find(t, Sandwiches, pipe+"1 <= m <= 50")
	models.Expect(t, l, facts, "m*y == m*x + slip_m")
	if slip := l.Range(models.Poly(t, l, "slip_m")); slip.Lo < -9.1 || slip.Hi > -0.9 {
		t.Errorf("the error lies in %v", slip)
	}
	if _, facts := find(t, Sandwiches, pipe+"0.01 <= m <= 0.2"); len(facts) > 0 {
		t.Errorf("a factor far from a line gives %d rows", len(facts))
	}
}

func TestASwitchedConeHoldsInItsPerspective(t *testing.T) {
	const line = "binary z; -5 <= p, q <= 5; 0 <= c <= 30; 0.8 <= v <= 1.1; p^2 + q^2 == c*v; " +
		"p <= 5*z; q <= 5*z; p >= -5*z; "
	l, facts := find(t, Perspectives, line+"q >= -5*z")
	models.Expect(t, l, facts, "p^2 + q^2 <= 1.1*c*z")
	if _, facts := find(t, Perspectives, line+"q >= -5*z - 0.1"); len(facts) > 0 {
		t.Errorf("a flow that leaks gives %d rows", len(facts))
	}
}

func TestAChordIsNoLongerThanItsArc(t *testing.T) {
	l, facts := find(t, Chords, "min cos(a) + sin(a) - cos(b) - sin(b); 0 <= d <= 2; a - b <= 2*d; b - a <= 2*d")
	models.Expect(t, l, facts, "chord_cos_a^2 + chord_sin_a^2 <= 4*d^2")
}

func TestAnImplicitLawIsSolved(t *testing.T) {
	l := models.Ledger(t, "1 <= p, r, d, a <= 9; p*r^2 == 5; log(d) == 2*log(a) - 1.5*log(p) + 1")
	models.Expect(t, l, solvedRows(view.Of(l), false), "p == 5*r^-2", "d == exp(1)*a^2*p^-1.5")
}

func TestAnAntiderivativeHasTheFunctionForItsSlope(t *testing.T) {
	l := models.Ledger(t, "1 <= x <= 2")
	for _, text := range []string{
		"3*x^2 + 1", "1/(5 - x)", "(2*x + 1)^0.3", "exp(-2*x)", "log(3*x + 1)", "sin(2*x) - cos(x)", "x^-2",
	} {
		f, _ := functionOf(l.System().Ring, models.Poly(t, l, text), models.Poly(t, l, "x"))
		potential, ok := antiderivative(f, 1.5)
		if slope := (potential.Value(1.5+1e-6) - potential.Value(1.5-1e-6)) / 2e-6; !ok ||
			!(math.Abs(slope-f.Value(1.5)) < 1e-6) {
			t.Errorf("%s is %g, and its antiderivative has the slope %g", text, f.Value(1.5), slope)
		}
	}
}

func TestAVoltageThatLeadsToTheChargeIsNoStoreOfItsOwn(t *testing.T) {
	const periods = 12
	const step = "-1200 <= U <= 1200; 600 <= V <= 950; 0.1 <= X <= 0.9; " +
		"X == Y + U/2500; V == 650 + 120*(X + Y) + 0.03*U; P == U*V/1000"
	var rows []string
	for i, before := 1, "0.5"; i <= periods; i++ {
		u, v, x, p := fmt.Sprint("u", i), fmt.Sprint("v", i), fmt.Sprint("x", i), fmt.Sprint("p", i)
		rows = append(rows, strings.NewReplacer("U", u, "V", v, "X", x, "Y", before, "P", p).Replace(step))
		before = x
	}
	l, facts := find(t, Stores, strings.Join(rows, "; "))
	models.Expect(t, l, facts, "p1 == 0.71*u1 - 150*x1 + 300*x1^2 + 0.00003*u1^2",
		"p12 == 0.65*u12 + 300*(x12^2 - x11^2) + 0.00003*u12^2")
}
