package algebra

import (
	"slices"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/symbolic"
)

func TestCircuitsAreMinimalDependentSets(t *testing.T) {
	l := models.Ledger(t, "0 <= a, b, c, d <= 1")
	var vectors []Vector
	for _, text := range []string{"a + b", "d", "b/3 - c", "a + 3*c"} {
		vectors = append(vectors, VectorOf(models.Poly(t, l, text)))
	}
	circuits := Circuits(vectors, new(1000))
	if len(circuits) != 1 || !slices.Equal(circuits[0], []int{0, 2, 3}) {
		t.Errorf("got %v", circuits)
	}
}

func TestSubstitutionAccountsForWhatItReplaces(t *testing.T) {
	l := models.Ledger(t, "0 <= x, y, z <= 1")
	x, _ := l.Variable("x")
	ring, p, image := l.System().Ring, models.Poly(t, l, "x^2*z + x"), models.Poly(t, l, "1 - y")
	result, cofactors := Substitute(ring, p, func(atom symbolic.Atom) (symbolic.Poly, bool) { return image, atom == x })
	if !result.Equal(models.Poly(t, l, "(1 - y)^2*z + 1 - y")) || !result.Add(ring.Mul(cofactors[x], ring.PolyOf(x).Sub(image))).Equal(p) {
		t.Errorf("got %v with %v", result, cofactors)
	}
}

func TestAliasesPutNamesForTerms(t *testing.T) {
	l := models.Ledger(t, "a == s*f; b == u*f")
	derivation := Derivation{}
	short := NewAliases(l, append(l.RowFacts(0), l.RowFacts(1)...)).Shorten(models.Poly(t, l, "s*f + u*f - f"), derivation)
	if !short.Equal(models.Poly(t, l, "a + b - f")) || len(derivation) != 2 {
		t.Errorf("got %v by %v", short, derivation)
	}
}
