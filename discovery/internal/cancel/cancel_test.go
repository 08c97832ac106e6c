package cancel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

func find(t *testing.T, text string) (l *proof.Ledger, facts []proof.Fact) {
	l = models.Ledger(t, text)
	for _, g := range Find(t.Context(), &proposal.Pass{View: view.Of(l)}) {
		facts = append(facts, g.Facts...)
	}
	return l, facts
}

func TestSquaresMayStay(t *testing.T) {
	l, facts := find(t, "min i*u; 0 <= x, y, u <= 2; -1 <= i <= 1; x - y == i; u == x + y")
	models.Expect(t, l, facts, "i*u == x^2 - y^2")
}

func TestADivisorCancelsAgainstItsReciprocal(t *testing.T) {
	l, facts := find(t, "0 <= f, g <= 9; 1.1 <= r <= 1.9; 2*f/(r - 2) + g/(r - 1) == 0")
	models.Expect(t, l, facts, "4*f/(r - 2) + g/(r - 1) + 2*f + g == 0")
}

func TestTwoProductsCancelInTheirCommonMultiple(t *testing.T) {
	l, facts := find(t, "1 <= v, w, d <= 9; -2 <= a <= 2; v - w == a*d; d*v + d*w == 8")
	models.Expect(t, l, facts, "v^2 - w^2 == 8*a")
}

func TestABinaryThatKeepsTwoSlacksApartGivesStrongDuality(t *testing.T) {
	const inner = "min p*x; binary z; 0 <= x, p, m <= 9; 5 - x - p + m == 0; m <= 9*z; "
	l, facts := find(t, inner+"x <= 9 - 9*z")
	models.Expect(t, l, facts, "p*x == 5*x - x^2")
	l, facts = find(t, inner+"x <= 10 - 9*z")
	claim := models.Claim(t, l, "p*x == 5*x - x^2")
	if slices.ContainsFunc(facts, func(f proof.Fact) bool { return l.Claim(f).Key() == claim.Key() }) {
		t.Error("both slacks may be positive, yet their product was taken for zero")
	}
}

func TestWhatRoundedDataLeaveWidensTheRow(t *testing.T) {
	l := models.Ledger(t, "0 <= x, y, z <= 1; x*y + x*z == 0.5; 1.0000001*x*y + x*z == z")
	pool := NewPool(view.Of(l), work.NewBudget(t.Context(), 1e6))
	for _, f := range pool.Rows {
		pool.Products = append(
			pool.Products,
			Product{&Equality{Lemma: func() derive.Lemma { return pool.Known(f) }}, symbolic.One, pool.Poly(f)},
		)
	}
	sums := Eliminate(pool.Products, pool.IsCoupling, longestRow, pool.Budget)
	if len(sums) != 1 {
		t.Fatalf("got %d sums", len(sums))
	}
	facts := pool.Show(pool.Lemma(sums[0]), pool.IsCoupling)
	if z := l.Range(models.Poly(t, l, "z")); len(facts) != 2 || z.Width() > 1e-6 || !z.Contains(0.5000001) {
		t.Errorf("%d rows leave z in %v", len(facts), z)
	}
}

func TestEverySumIsFreeOfUnwantedTerms(t *testing.T) {
	random, sums := rand.New(rand.NewPCG(1, 1)), 0
	for range 60 {
		var rows []string
		for range 3 {
			rows = append(
				rows,
				fmt.Sprintf(
					"%d*x%d + x%d - %d*x%d == 1",
					1+random.IntN(3),
					random.IntN(6),
					random.IntN(6),
					1+random.IntN(3),
					random.IntN(6),
				),
			)
		}
		l := models.Ledger(t, "min x0*x1 + x2*x3; -3 <= x0, x1, x2, x3, x4, x5 <= 3; "+strings.Join(rows, "; "))
		pool := NewPool(view.Of(l), work.NewBudget(t.Context(), 1e7))
		pool.Close(pool.Grow(pool.Grow(pool.Couplings())))
		for _, s := range Eliminate(pool.Products, pool.IsForeign, longestRow, pool.Budget) {
			sums++
			for _, term := range pool.Lemma(s).Poly {
				if pool.IsForeign(term.Mono) {
					t.Fatalf("%v: %s is left", rows, proposal.Text(pool.View, symbolic.Poly{term}))
				}
			}
		}
	}
	if sums < 60 {
		t.Errorf("only %d sums were found", sums)
	}
}
