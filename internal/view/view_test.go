package view

import (
	"testing"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/testkit/models"
)

func TestTheViewKnowsTheModelsTerms(t *testing.T) {
	l := models.Ledger(t, "min exp(x*z); 1 <= x*y + z <= 2; x + y == 1")
	x := Of(l)
	if len(x.Rows) != 3 || len(x.Equalities(true)) != 1 {
		t.Errorf("a range is two facts and an equality one, but got %v", x.Rows)
	}
	if x.BringsTerms(models.Poly(t, l, "x*z - x*y + y")) || !x.BringsTerms(models.Poly(t, l, "y*z")) {
		t.Error("x*y and the x*z inside exp are the model's own, and y*z is not")
	}
}

func TestShorteningPutsNamesForTermsAndTotalsForSums(t *testing.T) {
	l := models.Ledger(t, "a == s*f; b == u*f; a + b + c == 10")
	v := Of(l)
	named := v.Shorten(derive.Evident(models.Poly(t, l, "s*f + u*f + c - f")), false)
	if !named.Poly.Equal(models.Poly(t, l, "a + b + c - f")) || len(named.Terms) != 2 {
		t.Errorf("got %v", named)
	}
	if total := v.Shorten(named, true); !total.Poly.Equal(models.Poly(t, l, "10 - f")) {
		t.Errorf("got %v", total)
	}
}

func TestAFlowIsOnInOneCaseForEachSize(t *testing.T) {
	l := models.Ledger(t, "binary y a b; 0 <= q <= 9; q <= 9*y; a + b == y")
	q, _ := l.Variable("q")
	a, _ := l.Variable("a")
	if s := Of(l).SwitchOf(t.Context(), q, a); s == nil || len(s.On) != 2 {
		t.Errorf("got %+v", s)
	}
}
