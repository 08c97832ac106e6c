package derive

import (
	"math"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

func TestARefusedProposalIsCountedOnce(t *testing.T) {
	l := models.Ledger(t, "x + y == 1")
	x := New(l)
	wrong := x.Combine(models.Claim(t, l, "x == 1"), proof.Scaled(symbolic.Int(1), l.RowFacts(0)[0]))
	after := x.Combine(models.Claim(t, l, "2*x == 2"), proof.Scaled(symbolic.Int(2), wrong))
	if wrong != 0 || after != 0 || x.Failures != 1 {
		t.Errorf("got the facts %d and %d, and %d failures", wrong, after, x.Failures)
	}
}

func TestSubstitutionAccountsForWhatItReplaces(t *testing.T) {
	l := models.Ledger(t, "0 <= x, y, z <= 1")
	x, _ := l.Variable("x")
	ring, p, image := l.System().Ring, models.Poly(t, l, "x^2*z + x"), models.Poly(t, l, "1 - y")
	result, cofactors := Substitute(ring, p, func(atom symbolic.Atom) (symbolic.Poly, bool) { return image, atom == x })
	if !result.Equal(models.Poly(t, l, "(1 - y)^2*z + 1 - y")) ||
		!result.Add(ring.Mul(cofactors[x], ring.PolyOf(x).Sub(image))).Equal(p) {
		t.Errorf("got %v with %v", result, cofactors)
	}
}

func TestAClaimHoldsEverywhereOnlyIfItHoldsInEachCase(t *testing.T) {
	l := models.Ledger(t, "binary y; 0 <= x <= 9; x <= 5*y")
	y, _ := l.Variable("y")
	whole := New(l).Whole()
	whole.Assume(y, 0)
	whole.Assume(y, 1)
	for text, holds := range map[string]bool{"x*y <= 5*y": true, "x <= 4*y": false} {
		claim := models.Claim(t, l, text)
		fact := whole.Everywhere(claim, func(c *Case) proof.Fact {
			return c.AtLeastZero(claim.Poly, c.Known(l.RowFacts(0)[0]).Times(c.Ring, c.Ring.PolyOf(y)))
		})
		if (fact != 0) != holds {
			t.Errorf("%s: got the fact %d", text, fact)
		}
	}
}

// Each point lies 10% beyond its curve, so the tangent must cut it off, and must hold at the point on the curve.
func TestATangentCutsOffAPointBeyondItsCurve(t *testing.T) {
	for _, c := range []struct {
		bounds, curved string
		value          float64
	}{
		{"0.1 <= x, y <= 9", "log(x)", math.Log(3)},
		{"x >= 0; y >= 0", "sqrt(x)", math.Sqrt(3)},
		{"x >= 0; y >= 0", "2*x^0.2*y^0.8", 2 * math.Pow(3, 0.2) * math.Pow(500, 0.8)},
	} {
		l := models.Ledger(t, c.bounds+"; z <= "+c.curved)
		p := New(l)
		tangents, ok := p.TangentsOf(l.RowFacts(0)[0], models.Poly(t, l, c.curved)[0])
		at := func(z float64) Point {
			return func(m symbolic.Mono) (float64, bool) {
				name := l.System().Variables[p.Ring.Info(p.Ring.FirstAtom(m)).Var].Name
				return map[string]float64{"x": 3, "y": 500, "z": z}[name], true
			}
		}
		if !ok || len(tangents.First()) == 0 {
			t.Fatalf("%s has no tangents", c.curved)
		}
		cut := tangents.Separate(at(1.1 * c.value))[0]
		if at(1.1*c.value).Of(cut.Poly) >= 0 || at(c.value).Of(cut.Poly) < 0 || !p.Poly(cut.Prove()).Equal(cut.Poly) {
			t.Errorf("%s: got %v, %v", c.curved, cut.Poly, p.Cause)
		}
	}
}
