package proof_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

func TestTaylorBoundsAFunctionAndItsTangent(t *testing.T) {
	l := models.Ledger(t, "1 <= x, y <= 4; 0 <= u, w <= 2; -1 <= z <= 1")
	for args, want := range map[string]string{
		"x*exp(-1/x) - x; x; -0.885":   "x*exp(-1/x) + 0.885 >= x",
		"(x + y)*log(x + y); x + y; 1": "(x + y)*log(x + y) >= 1",
		"x^3; x; 6; y":                 "y^3 >= x^3 + 3*x^2*(y - x) + 3*(y - x)^2",
		"u^1.5; u; 0; w":               "w^1.5 >= u^1.5 + 1.5*sqrt(u)*(w - u)",
		"cos(z); z; -1; x - y; 0":      "cos(x - y) + (x - y)^2/2 >= 1",
		"x^2/6; x; 1/3; z":             "z^2 >= x^2 + 2*x*(z - x) + (z - x)^2",
	} {
		fact, err := add(t, l, proof.Taylor, args)
		if err != nil {
			t.Fatalf("%s: %v", args, err)
		}
		if len(l.Claim(fact).Poly) > 0 {
			models.Expect(t, l, []proof.Fact{fact}, want)
		}
	}
	for _, args := range []string{
		"x*exp(-1/x) - x; x; -0.884", // the least value is -0.8848
		"x^3; x; 6; u",               // the curvature is less below 1
		"1/x; x; 0; -y",              // a pole lies between
		"-sqrt(u); u; 0; w",          // there is no tangent at 0
		"x^3; x; 6; y; 0",
		"abs(z); z; 0; u",
		"log(x); x; -5; z",
		"x^2; x*y; 0",
		"x^2; 2; 0",
		"x^2; x; y",
		"min(x, 3); x; 0",
		"x^2; x",
	} {
		if _, err := add(t, l, proof.Taylor, args); err == nil {
			t.Errorf("taylor %s was accepted", args)
		}
	}
}

func TestWhatTaylorAcceptsHoldsAtEveryPoint(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	parts := []string{
		"x^3", "x*log(x + 3)", "exp(-x)*x", "1/(x + 2.5)", "sin(3*x)", "cos(x)^2", "tanh(x)", "(x + 2)^1.5",
		"abs(x)*x", "exp(-1/(x + 3))", "sqrt(x^2 + 1)", "x*y", "1/(x - 1)",
	}
	accepted := 0
	for range 400 {
		l := models.Ledger(t, "-2 <= x <= 0.5; 0 <= y <= 2")
		pick := func() string { return fmt.Sprintf("%.1f*%s", random.NormFloat64(), parts[random.IntN(len(parts))]) }
		args := fmt.Sprintf("%s + %s; x; %.2f", pick(), pick(), 2*random.NormFloat64()-1)
		if random.IntN(2) == 0 {
			args += "; y"
		}
		fact, err := add(t, l, proof.Taylor, args)
		if err != nil {
			continue
		}
		accepted++
		claim := l.System().Ring.Expr(l.Claim(fact).Poly)
		for range 200 {
			point := []float64{2.5*random.Float64() - 2, 2 * random.Float64()}
			if value := symbolic.Evaluate(claim, point); !(value >= -1e-9) {
				t.Fatalf("taylor %s is %g at %v", args, value, point)
			}
		}
	}
	if accepted < 60 {
		t.Errorf("only %d steps were accepted", accepted)
	}
}
