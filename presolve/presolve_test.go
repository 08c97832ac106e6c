package presolve_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/judge"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/presolve"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

func run(t *testing.T, text string) *presolve.Result {
	t.Helper()
	statistics := plugin.NewStatistics(nil, true)
	t.Cleanup(func() {
		for _, pass := range statistics.Totals() {
			if pass.Failed > 0 {
				t.Errorf("%s failed %d proofs", pass.Name, pass.Failed)
			}
		}
	})
	return presolve.Run(plugin.With(t.Context(), statistics), models.Parse(t, text))
}

func TestEachPassOnASmallModel(t *testing.T) {
	for name, c := range map[string]struct{ given, rows, objective string }{
		"a fixed variable": {"2 <= k <= 2; x*y^k + log(k*x) <= 5", "x*y^2 + log(2*x) <= 5", ""},
		"a chain of ports": {"0 <= x, y <= 9; a == x; b == a; c == 3*y + 1; b*c >= 1", "3*x*y + x >= 1", ""},
		"named terms": {
			"min u; 0 <= x, y <= 9; p == x*y; e == exp(p); u == e*x; p + x <= 4", "x*y + x <= 4", "x*exp(x*y)",
		},
		"a name with a sign":   {"0 <= x, y <= 9; p >= 0; p == x*y; p + x <= 4", "x*y + x <= 4", ""},
		"a nonlinear subtotal": {"0 <= x, y <= 9; w == x*y + y^2 - x; w + x^2 <= 4", "x*y + y^2 - x + x^2 <= 4", ""},
		"a shared subtotal": {
			"0 <= a, b, x <= 9; w == a + b; w + x^2 <= 4; w - a*x >= 1", "a + b + x^2 <= 4; a + b - a*x >= 1", "",
		},
		"a named angle": {
			"0 <= u <= 2; d == a - b; u*cos(d) >= 1; u*sin(d) <= a", "u*cos(a - b) >= 1; u*sin(a - b) <= a", "",
		},
		"a sum that overlaps": {
			"0 <= a, b, c, d <= 9; a*b + c + a == 2; c*d + b + a == 3; a*b + c + c*d + b + 2*a == 5",
			"a*b + c + a == 2; c*d + b + a == 3", "",
		},
		"a negative fraction":   {"-1 <= s <= 0; 0 <= f <= 9; s*f + 5*f >= 3", "5*f - s_std*f >= 3", ""},
		"an equality as a pair": {"x*y - z <= 1; 3*z - 3*x*y <= -3; 0 <= z <= 1", "x*y - z == 1", ""},
		"a forced disjunct": {
			"binary on off; 0 <= z <= 1; on + off == 1; off <= on; x*y <= z + 50*off; x*y >= z - 70*(1 - on)", "x*y == z", "",
		},
		"a slack and a cost": {"min cost; s >= 0; x*y + x + s == 4; cost == x^2 - y", "x*y + x <= 4", "x^2 - y"},
		"a forcing row":      {"0 <= a, b <= 5; a + 2*b <= 0; x*y + a*x >= 1", "x*y >= 1", ""},
		"a sum of two rows": {
			"0 <= a, b, c, d <= 9; a*b + c == 2; c*d + b == 3; a*b + c + 2*c*d + 2*b == 8", "a*b + c == 2; c*d + b == 3", "",
		},
		"an impossible case": {
			"binary y; 0 <= f, g <= 9; f <= 9*y; g <= 9*y; f + g >= 2; f*g <= 3*y", "f + g >= 2; f*g <= 3", "",
		},
		"written offsets":  {"-5 <= t <= 5; 0 <= x, z <= 9; (t + 20)*x + (t + 20)*z >= 3", "t_std*x + t_std*z >= 3", ""},
		"expanded offsets": {"-2 <= t <= 5; 0 <= x <= 9; t*x + 2*x >= 3", "t_std*x >= 3", ""},
		"a negative flow":  {"-4 <= f <= 0; 0 <= x <= 9; f*x <= -1", "f_std*x >= 1", ""},
		"other units": {
			"0 <= p <= 3e5; 0 <= n <= 0.002; 0 <= x <= 1; 1e-5*p*x + 1000*n >= 1", "p_std*x + n_std >= 1", "",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r, want := run(t, c.given), strings.Split(c.rows, "; ")
			if models.Expect(t, r.Ledger, r.Rows, want...); len(r.Rows) != len(want) {
				t.Errorf("%d rows are left", len(r.Rows))
			}
			if c.objective != "" && !r.Objective.Equal(models.Poly(t, r.Ledger, c.objective)) {
				t.Errorf("the objective is not %s", c.objective)
			}
		})
	}
}

func TestStructureThatLaterStagesNeedStays(t *testing.T) {
	for _, text := range []string{
		"0 <= s, u, f <= 1; s + u == 1; s*f - u*f >= 0.1",            // split fractions
		"0 <= a <= 9; a == s*f; a + s <= 3",                          // a component flow
		"-1 <= x <= 9; 0 <= y <= 9; p >= 0; p == x*y; p + y <= 4",    // a sign that says something
		"0 <= a, b, c <= 1; f == a + b; f*c + a <= 1",                // a total in a product
		"binary b; p == (u*v - u^2)*b; p^2 <= 4",                     // a square that is plainly convex
		"0 <= x, y <= 3; x + 3*y == 3.5; 0.333333333*x + y >= 1.166", // nearly parallel
	} {
		if m := models.Parse(t, text); presolve.Run(t.Context(), m).Reduce().Model != m {
			t.Errorf("%s was changed", text)
		}
	}
}

func TestRowsComeBackInTheUsersVariablesAndNames(t *testing.T) {
	r := run(t, "min a - 2*b; -1 <= g <= 9; 0 <= s, u <= 1; a == s*(g + 1); b == u*(g + 1); s + u == 1; (g + 1)*s <= 3")
	l := r.Ledger
	sum := r.Rows[slices.IndexFunc(r.Rows, func(f proof.Fact) bool { return l.Claim(f).Equality })]
	fact, err := l.Combine(models.Claim(t, l, "s*g_std + u*g_std == g_std"), proof.Times(models.Poly(t, l, "g_std"), sum))
	if err != nil {
		t.Fatal(err)
	}
	models.Expect(t, l, []proof.Fact{r.Restore(fact)}, "a + b == g + 1")
}

func TestAFunctionOfANamedSumComesBackWithTheName(t *testing.T) {
	r := run(t, "0 <= u <= 2; d == a - b; u*cos(d) >= a")
	models.Expect(t, r.Ledger, []proof.Fact{r.Restore(r.Rows[0])}, "u*cos(d) >= a")
}

func TestAPointOfTheReducedModelIsOneOfTheUsers(t *testing.T) {
	const text = "min cost; -3 <= t <= 7; 1 <= x <= 2; s >= 0; 4 <= k <= 4; copy == 2*x; p == copy*(t + 3); " +
		"p + (t + 3)^2 + s == 50; cost == p*k"
	m, reduced := models.Parse(t, text), run(t, text).Reduce()
	if len(reduced.Model.Variables) != 2 || len(reduced.Model.Constraints) != 1 {
		t.Fatalf("left are %v", reduced.Model.VariableNames())
	}
	x := []float64{1.5, 2}
	point := reduced.Postsolve(x)
	verdict, value := judge.New(m).Printed(point)
	if verdict != judge.Feasible || value != symbolic.Evaluate(reduced.Model.Minimand(), x) ||
		!slices.Equal(reduced.Point(point), x) {
		t.Errorf("%v has the verdict %v and the value %v", point, verdict, value)
	}
}

func TestAVariableInsideAnUnknownFunctionKeepsItsRow(t *testing.T) {
	r := run(t, "0 <= x <= 9; y == 2*x; floor(y) + y*x <= 7")
	models.Expect(t, r.Ledger, r.Rows, "y == 2*x", "floor(y) + 2*x^2 <= 7")
}

func TestManyNamesInOneSumAreReplacedTogether(t *testing.T) {
	const names = 2000
	var text, sum strings.Builder
	for i := range names {
		fmt.Fprintf(&text, "0 <= x%d <= 1; w%[1]d >= 0; w%[1]d == z*x%[1]d; ", i)
		fmt.Fprintf(&sum, " + w%d", i)
	}
	if r := run(t, text.String()+"0 <= z <= 1; z"+sum.String()+" <= 5"); len(r.Rows) != 1 {
		t.Errorf("%d rows are left when the work ends", len(r.Rows))
	}
}

// The work of a chain is counted, not timed: each link may add only a few steps to the ledger.
func TestALongChainTakesLinearWork(t *testing.T) {
	const links = 3000
	var text, sum strings.Builder
	for i := range links {
		fmt.Fprintf(&text, "x%d == x%d; ", (i*7919)%links, (i*7919)%links+1)
		fmt.Fprintf(&sum, " + x%d", i)
	}
	r := run(t, text.String()+"0 <= x0, z <= 1; z^2"+sum.String()+" <= 5")
	models.Expect(t, r.Ledger, r.Rows, fmt.Sprintf("z^2 + %d*x0 <= 5", links))
	if last, _ := r.Ledger.Combine(proof.Nonnegative(nil)); len(r.Rows) != 1 || last > 5*links {
		t.Errorf("%d rows are left, after %d steps", len(r.Rows), last)
	}
}
