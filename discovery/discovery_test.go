package discovery_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/model/modeljson"
	"github.com/grcfind/grcfind/proof/compare"
	"github.com/grcfind/grcfind/relax/lp/simplex"
	"github.com/grcfind/grcfind/rules"
)

// build reads variables as "x y:0:1 b:binary", where the bounds apply to the names before them.
func build(t *testing.T, variables, objective string, rows ...string) *model.Model {
	t.Helper()
	var declared, constraints, waiting []string
	for word := range strings.FieldsSeq(variables) {
		parts := strings.Split(word, ":")
		if waiting = append(waiting, parts[0]); len(parts) == 1 {
			continue
		}
		domain := `"type": "binary"`
		if len(parts) == 3 {
			domain = fmt.Sprintf(`"lower": %s, "upper": %s`, parts[1], parts[2])
		}
		for _, name := range waiting {
			declared = append(declared, fmt.Sprintf(`{"name": %q, %s}`, name, domain))
		}
		waiting = nil
	}
	for _, row := range rows {
		constraints = append(constraints, fmt.Sprintf(`{"expr": %q}`, row))
	}
	m, err := modeljson.Decode(fmt.Appendf(nil,
		`{"variables": [%s], "objective": {"sense": "min", "expr": %q}, "constraints": [%s]}`,
		strings.Join(declared, ","), objective, strings.Join(constraints, ",")))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// propose uses no rule files, which have tests of their own.
func propose(m *model.Model) *discovery.Findings {
	return discovery.Propose(context.Background(), m, &rules.Set{}, simplex.New, false)
}

func rowsOf(f *discovery.Findings, rule string) (rows []string) {
	for _, c := range f.List(-1, false).Candidates {
		if c.Rule == rule {
			rows = append(rows, c.Expr)
		}
	}
	return rows
}

// selectAndVerify returns the bounds, after checking the stronger model as a file would hold it.
func selectAndVerify(t *testing.T, m *model.Model, goal discovery.Goal) (*discovery.Findings, discovery.Outcome) {
	t.Helper()
	f := propose(m)
	outcome := f.Select(context.Background(), discovery.Options{Goal: goal, Engine: simplex.New})
	stronger, certificate := f.Strengthen(nil)
	files, err := modelfile.Encode(stronger, "stronger.nl")
	if err == nil {
		stronger, _, err = modelfile.Decode(files...)
	}
	if err == nil {
		err = compare.Models(m, stronger, certificate)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range f.List(-1, false).Candidates {
		if c.Reason == "" || c.Reason == "not tested" {
			t.Errorf("%s has no reason", c.Expr)
		}
	}
	return f, outcome
}

func TestProposals(t *testing.T) {
	for name, c := range map[string]struct {
		model *model.Model
		rule  string
		want  []string
	}{
		"two multipliers together": {
			build(t, "x y:0:1", "x^2 - y^2", "x + y == 1"), "linear-closure", []string{"2*y + x^2 == y^2 + 1"},
		},
		"through a variable in no product": {
			build(t, "a b c u v z:-5:5", "z*(a - b + c)", "a + u == v", "v - u == 3*b + c"), "linear-closure",
			[]string{"3*b*z + c*z == a*z"},
		},
		"nothing from rounded data": {
			build(t, "x y z:-3:3", "x*z", "x + 3*y == 3", "0.333333333*x + y == 1"), "linear-closure", nil,
		},
		"nothing that the model has": {build(t, "x y z:-1:1", "x", "x + y == 1", "x*z + y*z == z"), "linear-closure", nil},
		"a positive common factor": {
			build(t, "x y:-2:2 z:1:2", "x", "x*z + y*z <= z"), "common-factor", []string{"x + y <= 1"},
		},
		"a negative common factor": {
			build(t, "x y:-2:2 z:-2:-1", "x", "x*z + y*z <= z"), "common-factor", []string{"x + y >= 1"},
		},
		"a factor that may be zero": {build(t, "x y:-2:2 z:0:2", "x", "x*z + y*z <= z"), "common-factor", nil},
		"points are no power grid": {
			build(t, "a b c d:0:1", "a", "(a - c)^2 + (b - d)^2 >= 1", "a^2 + b^2 <= 1"), "voltage-cones", nil,
		},
	} {
		if got := rowsOf(propose(c.model), c.rule); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestProductsCloseTheGap(t *testing.T) {
	for name, c := range map[string]struct {
		model   *model.Model
		rule    string
		optimum float64
	}{
		"a row times a bound": {build(t, "x y:0:4", "-x*y", "x + y <= 4"), "bound-product", -4},
		"an odd cycle":        {build(t, "a b c:binary", "2*(a*b + b*c + a*c) - 2*(a + b + c)"), "frustrated-cycle", -2},
		"a simplex":           {build(t, "a b c d:0:1", "-a*b - b*c - c*d", "a + b + c + d == 1"), "equality-product", -0.25},
	} {
		f, outcome := selectAndVerify(t, c.model, discovery.TightestBound)
		if math.Abs(outcome.After-c.optimum) > 1e-3 || outcome.Before > c.optimum-0.1 || rowsOf(f, c.rule) == nil {
			t.Errorf("%s: the bound goes from %g to %g with %q", name, outcome.Before, outcome.After, rowsOf(f, c.rule))
		}
	}
}

func TestCompositeFormsNeedNoNames(t *testing.T) {
	polar, _ := planted.PowerGrid(1, 6, true)
	rectangular, _ := planted.PowerGrid(1, 6, false)
	set, err := rules.Load("")
	if err != nil {
		t.Fatal(err)
	}
	read := func(name string) *model.Model {
		m, _, err := modelfile.Read("../testdata/" + name + ".json")
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	for _, c := range []struct {
		model *model.Model
		rule  string
	}{
		{polar, "voltage-cones"}, {rectangular, "voltage-cones"}, {read("pooling/adhya1_p"), "source-shares"},
		{read("ex6_water_2x2"), "component-flows"}, {read("ex1_separation"), "concentrations"},
	} {
		shuffled, _ := planted.Shuffle(c.model, 7)
		plain := rowsOf(discovery.Propose(t.Context(), c.model, set, simplex.New, false), c.rule)
		disguised := rowsOf(discovery.Propose(t.Context(), planted.Rename(shuffled), set, simplex.New, false), c.rule)
		if len(plain) == 0 || len(plain) != len(disguised) {
			t.Errorf("%s: %d rows, and %d in disguise", c.rule, len(plain), len(disguised))
		}
	}
}

func TestSwitchedLineGetsItsOwnCone(t *testing.T) {
	m := build(t, "u v:0.9:1.1 a:-3:3 p q r s:-9:9 on:binary", "p + r",
		"p == on*(u^2 - u*v*cos(a) - 5*u*v*sin(a))", "r == on*(v^2 - u*v*cos(a) + 5*u*v*sin(a))", "r <= -1")
	f, outcome := selectAndVerify(t, m, discovery.OtherSolver)
	if want := "on_on_c_u_v^2 + on_on_s_u_v^2 <= on_on_w_u*on_on_w_v"; !slices.Contains(rowsOf(f, "voltage-cones"), want) {
		t.Errorf("%q lacks %s", rowsOf(f, "voltage-cones"), want)
	}
	if outcome.After < 3*outcome.Before || outcome.After <= 0 {
		t.Errorf("a line that carries power has losses, but the bound goes from %g to %g", outcome.Before, outcome.After)
	}
}

func TestAwkwardCoefficientsAreWrittenSoundly(t *testing.T) {
	for _, c := range []struct{ bounds, row, want string }{
		{"0:1", "x/3 + y/7 == 1/21", "7*x*z + 3*y*z == z"},
		{"0:1", "0.123456789012345678901*x + y == 0.5", " <= "},
	} {
		f, _ := selectAndVerify(t, build(t, "x y z:"+c.bounds, "z/9 - x*z - y*z", c.row), discovery.TightestBound)
		listed := f.List(-1, false).Candidates
		if len(listed) == 0 || !strings.Contains(listed[0].Expr, c.want) {
			t.Errorf("%s gives %+v, want %s", c.row, listed, c.want)
		}
	}
}

// A solver takes x = 1e8 and y = 0 as feasible, and the row times x, 1 == y*x, would remove that point.
func TestAQuotientIsNotMultipliedByAHugeVariable(t *testing.T) {
	for upper, multiplied := range map[string]bool{"100": true, "1e9": false} {
		f, _ := selectAndVerify(t, build(t, "x:1:"+upper+" y:0:1", "x*y", "1/x == y"), discovery.TightestBound)
		rows := append(rowsOf(f, "equality-product"), rowsOf(f, "cancelled-terms")...)
		if slices.Contains(rows, "x*y == 1") != multiplied {
			t.Errorf("with x up to %s: %q", upper, rows)
		}
	}
}

func TestAUsersLawIsSeparatedAndKept(t *testing.T) {
	set, err := rules.Load("../testdata/rules")
	if err != nil {
		t.Fatal(err)
	}
	m := build(t, "d e g:0.1:2 top h k:0:30 p q r s:-3:3", "10*d^1.25 + 10*e^1.25 + 10*g^1.25", "top - h == p*abs(p)/d^5",
		"top - k == q*abs(q)/e^5", "h - k == r*abs(r)/g^5", "p + q == s", "p - r == 1", "q + r == 2")
	ctx := plugin.With(t.Context(), plugin.NewStatistics([]string{"pipes"}, false))
	f := discovery.Propose(ctx, m, set, simplex.New, false)
	first := len(rowsOf(f, "dissipation"))
	outcome := f.Select(ctx, discovery.Options{})
	if outcome.After < 1.3*outcome.Before || len(rowsOf(f, "dissipation")) <= first {
		t.Errorf("the bound goes from %g to %g with %q", outcome.Before, outcome.After, rowsOf(f, "dissipation"))
	}
}
