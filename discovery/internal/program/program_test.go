package program

import (
	"testing"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/relax/lp/simplex"
	"github.com/grcfind/grcfind/symbolic"
)

// No single row bounds x, so propagation could not find this.
func TestAnLPsDualsProveABound(t *testing.T) {
	l := models.Ledger(t, "0 <= x, y <= 10; x + y <= 10; x - y <= 2")
	index := view.Of(l)
	x, _ := l.Variable("x")
	models.Expect(t, l, Tighten(t.Context(), index, index.Rows, []symbolic.Atom{x}, simplex.New, 1e6), "x <= 6")
}

func TestFactorsStateTheBoundsOfAProduct(t *testing.T) {
	l := models.Ledger(t, "1 <= x, y <= 3; z >= 0")
	factors, product := derive.NewFactors(l), models.Poly(t, l, "x*y")[0].Mono
	models.Expect(t, l, []proof.Fact{factors.Of(product, 1).Fact, factors.Of(product, -1).Fact}, "x*y >= 1", "x*y <= 9")
	if factors.Of(models.Poly(t, l, "z")[0].Mono, -1).Fact != 0 {
		t.Error("z has no upper bound")
	}
}
