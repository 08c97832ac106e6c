package grcfind_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/hunt"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
)

// requireOptimum solves a model, and holds it to a relative distance from its optimum.
func requireOptimum(t *testing.T, name string, m *model.Model, optimum float64) {
	t.Helper()
	s, err := hunt.Case{Model: m}.Solve(t.Context(), grcfind.SolveOptions{NodeLimit: 20_000})
	tolerance := cmp.Or(2e-4*math.Abs(optimum), 1e-7)
	if err != nil || s.Status != grcfind.StatusOptimal || math.Abs(*s.Objective-optimum) > tolerance {
		text, _ := json.Marshal(s)
		t.Errorf("%s: got %s and %v, want %g", name, text, err, optimum)
	}
}

func TestModelsInSIUnits(t *testing.T) {
	var answers map[string]struct {
		Status  grcfind.Status
		Optimum float64
	}
	text, err := os.ReadFile("testdata/units/answers.json")
	if err != nil || json.Unmarshal(text, &answers) != nil || len(answers) == 0 {
		t.Fatal("cannot read the answers", err)
	}
	for name, answer := range answers {
		m := load(t, "units/"+name)
		if answer.Status == "" {
			requireOptimum(t, name, m, answer.Optimum)
		} else if s, err := grcfind.Solve(t.Context(), m, grcfind.SolveOptions{}); err != nil || s.Status != answer.Status {
			t.Errorf("%s: got %+v and %v", name, s, err)
		}
	}
}

// No choice of units makes these moderate: each has numbers of many sizes at once, or an optimum of zero.
func TestTinyOptimaAreToldFromZero(t *testing.T) {
	w := planted.Written
	for _, c := range []struct {
		model   *model.Model
		optimum float64
	}{
		{w("x[-3,3]", "min (x^2 - 2)^2"), 0},
		{w("x[-3,3] y[-3,3]", "min x^2 - 2*x*y + y^2 + (x - 1/3)^4"), 0},
		{w("x[0,2] y[0,2]", "min x*y - x*y^2 + x*y^3"), 0},
		{w("x[0,3] t[-1,9]", "min t", "t >= exp(x) - 2.718281828459045*x + 1e-15"), 0},
		{w("x[0,3] r[-9,9] s[-9,9]", "min r^2 + s^2", "r == x^2 - 2", "s == x^4 - 4"), 0},
		{w("x[1,3] y[1,3]", "min x^2 - 2*x*y + y^2"), 0},
		{w("x[0,30] y[0,30]", "min exp(-x) + exp(-y)", "x + y <= 50"), 2 * math.Exp(-25)},
		{w("c[0,1] d[0.01,1]", "min -c", "c*d <= 1.8e-10*(1 - c)"), -1.8e-8},
		{w("a:integer[1,6] b:integer[1,6]", "min 1 - (1 - 0.001^a)*(1 - 0.002^b)", "a + b <= 8"), 1.7e-11},
		{w("h[1e-14,1] a[0,1] n[0,1]", "min h", "h*a == 5.6e-10*(0.1 - a)", "h + n == a + 1e-14/h", "n == 0.05"), 5.604e-10},
		{w("x[0,1] y[0,1]", "min x + y", "x*y >= 1e-18"), 2e-9},
		{w("x[0,] y[0,]", "min x + y", "x*y >= 1e22"), 2e11},
		{w("x[0,10] y:binary", "min y - 1e9*x", "x <= 1e-8 + 1000*(1 - y)", "x <= 1e-7*y"), -9},
	} {
		requireOptimum(t, fmt.Sprint(c.model.VariableNames(), c.optimum), c.model, c.optimum)
	}
}

func TestAVanishedFunctionKeepsItsDomain(t *testing.T) {
	for objective, optimum := range map[string]float64{
		"h + 0*sqrt(h - 2)": 2, "h + log(h - 3)*0 + (h - 4)^2": 3.75, "asin(h - 5) - h - asin(h - 5)": -6,
		"h + 1 + 0*if(ge(h, 2), sqrt(h - 2), 0)": 1,
	} {
		requireOptimum(t, objective, planted.Written("h[0,10]", "min "+objective), optimum)
	}
}

// The cost is a sum of two rows, so the LP is optimal along a plane, and the other two multipliers are zeros with
// errors.
func TestDegenerateLPsWithFreeColumnsGetTheirBound(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 4))
		var rows, cost []string
		optimum := 0.0
		for i := range 4 {
			var terms []string
			for _, name := range []string{"a", "b", "c", "d"} {
				terms = append(terms, fmt.Sprintf("%.2f*%s", 20*random.Float64()-10, name))
			}
			side, weight := -float64(1+random.IntN(50))/10, float64(1+random.IntN(9))
			if rows = append(rows, fmt.Sprint(strings.Join(terms, " + "), " >= ", side)); i < 2 {
				cost, optimum = append(cost, fmt.Sprintf("%g*(%s)", weight, strings.Join(terms, " + "))), optimum+weight*side
			}
		}
		m := planted.Written("a b c d", "min "+strings.Join(cost, " + "), rows...)
		requireOptimum(t, fmt.Sprint("seed ", seed), m, optimum)
	}
}

func TestTheAnswerDoesNotDependOnTheUnits(t *testing.T) {
	finished := map[bool]int{}
	for seed := range everyKind {
		pair, err := hunt.Ordinary(seed).SolveRescaled(t.Context(), seed, grcfind.SolveOptions{NodeLimit: 10})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if pair.Own.Reason == grcfind.ReasonProved {
			finished[pair.Rescaled.Reason == grcfind.ReasonProved]++
		}
	}
	if finished[false] > finished[true]/10 {
		t.Errorf("%d models finish in both units, and %d only in their own", finished[true], finished[false])
	}
}

// Decimal equalities cannot be met in doubles far out along a ray, where a local solve ends.
func TestUnboundedLPsWithDecimalEqualitiesAreProved(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 5))
		number := func() float64 { return 1 + 9*random.Float64() }
		var rows []string
		for _, own := range []string{"a", "b"} { // c and d can grow, and a and b make up for them
			rows = append(rows, fmt.Sprintf("%.2f*%s - %.2f*c - %.2f*d == %.2f", number(), own, number(), number(), number()))
		}
		m := planted.Written("a[0,] b[0,] c[0,] d[0,]", "max a + b + c + d", rows...)
		options := grcfind.SolveOptions{Options: grcfind.Options{Disable: []string{"aliases", "slacks"}}}
		if s, err := (hunt.Case{Model: m}).Solve(t.Context(), options); err != nil || s.Status != grcfind.StatusUnbounded {
			t.Errorf("seed %d: got %+v and %v", seed, s, err)
		}
	}
}

// A row of this treatment network looks like an exchanger whose mean temperature difference is zero.
func TestAFalseExchangerIsPassedOver(t *testing.T) {
	const seed = 2960
	m, point := planted.Treatment.Generate(seed, planted.NearMiss)
	c := hunt.Case{Model: m, Points: [][]float64{point}, Rounded: true}
	if _, err := c.SolveRescaled(t.Context(), seed, grcfind.SolveOptions{NodeLimit: 10}); err != nil {
		t.Error(err)
	}
}

// With squares near 1e14, a multiplier of 1e-11 matters, and the exact repair of the duals fails.
func TestAFailedRepairLeavesTheBoundTrue(t *testing.T) {
	m := planted.Written("f[1e6,2e7] a[-3141592,3141592] p[-2e7,2e7] q[-2e7,2e7]",
		"max 2.45e-4*f - 2.08e-4*a + 2.46e-4*p + 1.29e-4*q",
		"p == f*cos(1e-6*a)", "q == f*sin(1e-6*a)", "p + q <= 2202790", "p^2 + q^2 == f^2")
	r := relax.New(model.NewSystem(m), relax.Options{})
	defer r.Close()
	if bound := r.Solve(t.Context()).Bound; bound > -7109.77 {
		t.Errorf("the bound is %g, and the optimum -7109.77", bound)
	}
}
