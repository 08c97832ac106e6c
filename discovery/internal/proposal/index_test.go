package proposal

import (
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

func TestTheIndexKnowsTheModelsTerms(t *testing.T) {
	l := models.Ledger(t, "min exp(x*z); 1 <= x*y + z <= 2; x + y == 1")
	x := NewIndex(l)
	if len(x.Rows) != 3 || len(x.Equalities(true)) != 1 {
		t.Errorf("a range is two facts and an equality one, but got %v", x.Rows)
	}
	if x.BringsTerms(models.Poly(t, l, "x*z - x*y + y")) || !x.BringsTerms(models.Poly(t, l, "y*z")) {
		t.Error("x*y and the x*z inside exp are the model's own, and y*z is not")
	}
}

func TestARefusedProposalIsCountedOnce(t *testing.T) {
	l := models.Ledger(t, "x + y == 1")
	x := NewIndex(l)
	wrong := x.Combine(models.Claim(t, l, "x == 1"), proof.Scaled(symbolic.Int(1), x.Rows[0]))
	after := x.Combine(models.Claim(t, l, "2*x == 2"), proof.Scaled(symbolic.Int(2), wrong))
	if wrong != 0 || after != 0 || x.Failures != 1 {
		t.Errorf("got the facts %d and %d, and %d failures", wrong, after, x.Failures)
	}
}
