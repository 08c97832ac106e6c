package proof_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// add tries a step whose arguments are separated by semicolons.
func add(t *testing.T, l *proof.Ledger, kind proof.Kind, args string, premises ...proof.Fact) (proof.Fact, error) {
	t.Helper()
	step := proof.Step{Kind: kind, Premises: premises}
	if kind == proof.Define {
		step.Defines = []string{l.FreshName("v")}
	}
	for arg := range strings.SplitSeq(args, ";") {
		step.Args = append(step.Args, models.Poly(t, l, arg))
	}
	return l.Add(step)
}

func rowsOf(l *proof.Ledger) (facts []proof.Fact) {
	for i := range l.System().Rows {
		facts = append(facts, l.RowFacts(i)...)
	}
	return facts
}

func TestAClaimAboutAMinimumNeedsEveryArgument(t *testing.T) {
	l := models.Ledger(t, "0 <= x, y, f <= 9; f*x - 1 >= 0; f*y - 1 >= 0")
	rows := rowsOf(l)
	for _, definition := range []string{"min(x, y)", "max(x, y)", "2*min(x, y)"} {
		if _, err := add(t, l, proof.Define, definition); err != nil {
			t.Fatal(err)
		}
	}
	attained, _ := add(t, l, proof.Attained, "v; -1; f", rows...)
	below, _ := add(t, l, proof.AtMost, "v; y")
	models.Expect(t, l, []proof.Fact{attained, below}, "f*v >= 1", "v <= y")
	for _, args := range []string{"v; x - 1", "v_2; x", "v_3; x", "2*v; x", "f; x", "v"} {
		if _, err := add(t, l, proof.AtMost, args); err == nil {
			t.Errorf("at-most %s was accepted", args)
		}
	}
	for args, premises := range map[string][]proof.Fact{
		"v; -1; f": rows[:1], "v; -2; f": rows, "v_3; -1; f": rows, "v; -1; 0": nil,
	} {
		if _, err := add(t, l, proof.Attained, args, premises...); err == nil {
			t.Errorf("attained %s was accepted", args)
		}
	}
}

func TestMeanNeedsItsWeightsSignsAndConstant(t *testing.T) {
	l := models.Ledger(t, "0 <= x, y, u <= 9; -9 <= z <= 9; x*y - z^2 >= 0; x*u - y*u >= 0")
	cone, idle := l.Row(0, proof.Lower), l.Row(1, proof.Lower)
	fact, _ := add(t, l, proof.Mean, "1.999*z; x; 0.5; y; 0.5; z^2; 0.5", cone)
	models.Expect(t, l, []proof.Fact{fact}, "x + y >= 1.999*z")
	for args, premises := range map[string][]proof.Fact{
		"2.001*z; x; 0.5; y; 0.5; z^2; 0.5":  {cone}, // the constant
		"1.999*z; x; 0.5; y; 0.5":            nil,    // no premise
		"3.9*x*y; x; 1; y; 1":                nil,    // the weights
		"1.9*sqrt(x*abs(z)); x; 0.5; z; 0.5": nil,    // a sign
		"0.9*y; x; 1; y*u; 1":                {idle}, // u may be zero
		"0.9*z^2; x*y; 1; z^2; -1":           {cone},
		"x; x; 1; y":                         nil,
	} {
		if _, err := add(t, l, proof.Mean, args, premises...); err == nil {
			t.Errorf("%s was accepted", args)
		}
	}
}

// Random steps are tried, and whatever the checker accepts must hold on a grid that includes zeros and both signs.
func TestEveryMeanThatIsAcceptedHolds(t *testing.T) {
	random, accepted := rand.New(rand.NewPCG(3, 4)), 0
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	term := func() string {
		factor := func() string {
			return pick("x", "y", "x^2", "sqrt(x)", "1/y", "abs(z)", "z^2", "z", "sqrt(x + y)", "1", "1")
		}
		return pick("0.1", "1", "3") + "*" + factor() + "*" + factor()
	}
	for range 4000 {
		lesser, greater := term(), term()
		l := models.Ledger(t, fmt.Sprintf("0 <= x <= 2; 0.5 <= y <= 2; -1 <= z <= 2; %s - %s >= 0", greater, lesser))
		args := fmt.Sprintf("%s; %s; 0.25; %s; 0.75; %s; %s", term(), term(), term(), lesser, pick("0.25", "0.75", "1"))
		fact, err := add(t, l, proof.Mean, args, l.Row(0, proof.Lower))
		if err != nil {
			continue
		}
		accepted++
		ring := l.System().Ring
		premise, claim := ring.Expr(l.Claim(l.Row(0, proof.Lower)).Poly), ring.Expr(l.Claim(fact).Poly)
		for i := range 64 {
			point := []float64{[]float64{0, 0.01, 1, 2}[i%4], 0.5 * float64(1+i/4%4), []float64{-1, 0, 0.01, 2}[i/16]}
			if symbolic.Evaluate(premise, point) >= 0 && !(symbolic.Evaluate(claim, point) >= -1e-12) {
				t.Fatalf("%s, given %s >= %s, fails at %v", args, greater, lesser, point)
			}
		}
	}
	if accepted < 50 {
		t.Errorf("only %d steps were accepted", accepted)
	}
}

func TestTheLogarithmicMeanLiesBetweenTheLeastAndTheAverage(t *testing.T) {
	l := models.Ledger(t, "1 <= a, b <= 9; -9 <= c, d <= -1; "+
		"min 1/log(a/b) + 1/(log(a) - log(b)) + 1/log(a/(b + 0.1)) + 1/log(c/d)")
	for _, args := range []string{
		"a; b; log(a/b)", "a; b; log(a) - log(b)", "a; b + 0.1; log(a/(b + 0.1))", "a; b; log(a/b); 1",
	} {
		fact, err := add(t, l, proof.LogMean, args)
		if err != nil {
			t.Fatalf("%s: %v", args, err)
		}
		for _, point := range [][]float64{{1, 9}, {9, 1}, {2, 2.01}, {1.11, 1}} {
			value := symbolic.Evaluate(l.System().Ring.Expr(l.Claim(fact).Poly), append(point, -1, -2))
			if value < 0 || math.IsNaN(value) {
				t.Errorf("%s fails at %v", args, point)
			}
		}
	}
	for _, args := range []string{
		"a; b; log(a/(b + 0.1))", "c; d; log(c/d)", "a; b; log(a/b); 1.1", "b; a; log(b/a)", "a; b",
	} {
		if _, err := add(t, l, proof.LogMean, args); err == nil {
			t.Errorf("%s was accepted", args)
		}
	}
}

func TestFlowsAreBoundedOnlyIfEveryOneRunsDownhill(t *testing.T) {
	const network = `0 <= z <= 1; p*(h - k) - p^2 >= 0; q*(k - h) - q^2 >= 0; 2 - p + q >= 0; p - q >= 0
		q*(k - h) >= 0; q*(k - h) - z*q^2 >= 0; q*(k - h + 1) - q^2 >= 0; p - q - 1 >= 0`
	l := models.Ledger(t, network)
	r := rowsOf(l)
	r = r[len(r)-8:]
	fact, _ := add(t, l, proof.Downhill, "p; h; k; q; k; h", r[:4]...)
	models.Expect(t, l, []proof.Fact{fact}, "max(abs(p), abs(q), 0) <= 2")
	for name, premises := range map[string][]proof.Fact{
		"an arc without loss":    {r[0], r[4], r[2], r[3]},
		"a loss that may vanish": {r[0], r[5], r[2], r[3]},
		"a pump":                 {r[0], r[6], r[2], r[3]},
		"a negative supply":      {r[0], r[1], r[2], r[7]},
		"a missing node":         r[:3],
		"nodes out of order":     {r[0], r[1], r[3], r[2]},
	} {
		if _, err := add(t, l, proof.Downhill, "p; h; k; q; k; h", premises...); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

func TestAFunctionThatIsDefinedBoundsItsArgument(t *testing.T) {
	l := models.Ledger(t, "0 <= x, y, z <= 9; z <= sqrt(x - y); z <= 1/(y - 4) + (z - x)^2")
	for _, c := range []struct {
		function, slope, claim string
		holds                  bool
	}{
		{"sqrt(x - y)", "1", "x - y", true},
		{"sqrt(x - y)", "1", "x - y - 0.001", false},
		{"sqrt(x - y)", "-1", "y - x", false},
		{"sqrt(x - z)", "1", "x - z", false}, // the model lacks it
		{"1/(y - 4)", "1", "y - 4", false},
	} {
		args := []symbolic.Poly{models.Poly(t, l, c.function), nil, models.Poly(t, l, c.slope)}
		_, err := l.Add(proof.Step{Kind: proof.Estimate, Claim: proof.Nonnegative(models.Poly(t, l, c.claim)), Args: args})
		if (err == nil) != c.holds {
			t.Errorf("%s >= 0 from %s: %v", c.claim, c.function, err)
		}
	}
}
