package view

import (
	"testing"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/proof"
)

func viewOf(t *testing.T, text string) *Forms {
	l := models.Ledger(t, text)
	return Of(l).Forms(t.Context())
}

func TestTwoSpellingsOfATermHaveOneNormalForm(t *testing.T) {
	v := viewOf(t, "min x*z + y*z + exp(a + b) + exp(c); y == 2*x; a + b == c")
	for _, difference := range []string{"2*x*z - y*z", "exp(a + b) - exp(c)"} {
		p := models.Poly(t, v.Ledger, difference)
		if _, err := v.Conclude(proof.Zero(p), nil, derive.Lemma{}); len(v.Normal(p)) > 0 || err != nil {
			t.Errorf("%s is not shown to be zero: %v", difference, err)
		}
	}
}

func TestASubtotalDoesNotHideABalance(t *testing.T) {
	v := viewOf(t, "part == a + b; part + c == 1")
	if v.Find(models.Claim(t, v.Ledger, "a + b + c == 1")) == nil ||
		v.Find(models.Claim(t, v.Ledger, "a + b == 1")) != nil {
		t.Error("the view should hold the joined row, and no false one")
	}
}
