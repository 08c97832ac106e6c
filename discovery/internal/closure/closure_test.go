package closure

import (
	"testing"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
)

func find(t *testing.T, text string) (*proof.Ledger, []proof.Fact) {
	l := models.Ledger(t, text)
	var facts []proof.Fact
	for _, g := range Find(t.Context(), &proposal.Pass{View: view.Of(l)}) {
		facts = append(facts, g.Facts...)
	}
	return l, facts
}

func TestAnEqualityTimesAFactor(t *testing.T) {
	l, facts := find(t, "min x*z - 2*y*z; x + y == 1")
	models.Expect(t, l, facts, "x*z + y*z == z")
}

func TestAnImpliedEqualityTimesAFactor(t *testing.T) {
	l, facts := find(t, "min x*z - 2*y*z; x + u + v == 3; y - u - v == 1")
	models.Expect(t, l, facts, "x*z + y*z == 4*z")
}

func TestTermsThatSubstitutionMakesLinear(t *testing.T) {
	l, facts := find(t, "min x^2 - 3*y^2; x - y == 1")
	models.Expect(t, l, facts, "x^2 - y^2 == 2*y + 1")
}

func TestNoRowBringsATerm(t *testing.T) {
	if _, facts := find(t, "min x*z; x + y == 1"); len(facts) > 0 {
		t.Errorf("got %d rows", len(facts))
	}
}
