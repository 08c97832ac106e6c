package bnb

import (
	"context"
	"math"
	"reflect"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/simplex"
	"github.com/grcfind/grcfind/symbolic"
)

func problemOf(m *model.Model) Problem { return Problem{Model: m, System: model.NewSystem(m)} }

// withPapersRows pairs an example with the canonical form of its strengthened copy.
func withPapersRows(t testing.TB, name string) Problem {
	return Problem{Model: models.Read(t, name), System: model.NewSystem(models.Read(t, name+".by-hand"))}
}

func checkOptimal(t *testing.T, name string, m *model.Model, r Result, want float64) {
	t.Helper()
	tolerance := 1e-5 * max(1, math.Abs(want))
	switch {
	case r.Status != Optimal || r.Gap() > DefaultGap || r.RootBound > r.Bound:
		t.Errorf("%s: %+v is not optimal", name, r)
	case r.Bound > want+tolerance || math.Abs(r.Best-want) > 11*tolerance:
		t.Errorf("%s: bound %v and value %v, want %v", name, r.Bound, r.Best, want)
	case planted.Violation(m, r.Point) > 1e-6:
		t.Errorf("%s: %v is not feasible", name, r.Point)
	}
}

func TestKnownOptima(t *testing.T) {
	for name, want := range map[string]float64{
		"ex6_water_2x2": 606974.68, "pooling/haverly2_p": -600, "pooling/rt2_p": -4391.8258928,
		"traps/idle_flash": -1, "traps/two_angles": -1.479425538604203, "traps/integer_square": -4.3,
		"traps/free_quartic": 1, "traps/entropy_at_zero": -1 / math.E, "traps/touching_bounds": 0.02,
		"traps/no_objective": 0, "traps/squares_on_a_line": 0, "traps/root_of_square": -6,
	} {
		for threads := 1; threads <= 3; threads += 2 {
			m := models.Read(t, name)
			checkOptimal(t, name, m, Solve(t.Context(), problemOf(m), Options{Threads: threads}), want)
		}
	}
}

func TestTheFirstFourExamplesEndAtTheRoot(t *testing.T) {
	for name, want := range map[string]float64{
		"ex1_separation": -510.081, "ex2_batch": -1.49186, "ex3_power_flow": 30.7033, "ex4_flash_reconciliation": 21.8736,
	} {
		p := withPapersRows(t, name)
		r := Solve(t.Context(), p, Options{NodeLimit: 1})
		checkOptimal(t, name, p.Model, r, want)
	}
}

func TestSmallIntegerProblemsAgainstEnumeration(t *testing.T) {
	for _, objective := range []string{
		"a*b*c - 3*a^2 + b", "a/(b + 0.5) - c^3", "sin(a*b) + abs(c - a)/3", "floor(a/2)*b + c",
	} {
		const variables = "a:integer[-3,3] b:integer[-3,3] c:integer[-3,3]"
		m := planted.Written(variables, "min "+objective, "a*b + c^2 <= 5", "a + 2*b - c >= -2")
		want := inf
		for i := range 7 * 7 * 7 {
			if x := []float64{float64(i%7 - 3), float64(i/7%7 - 3), float64(i/49 - 3)}; planted.Violation(m, x) == 0 {
				want = min(want, symbolic.Evaluate(m.Objective.Expr, x))
			}
		}
		checkOptimal(t, objective, m, Solve(t.Context(), problemOf(m), Options{}), want)
	}
}

func TestNoPlantedPointIsLost(t *testing.T) {
	for seed := range uint64(96) {
		m, point := planted.Generate(seed)
		value := symbolic.Evaluate(m.Minimand(), point)
		r := Solve(t.Context(), problemOf(m), Options{NodeLimit: 20})
		if r.Bound > value+1e-7*max(1, math.Abs(value)) {
			t.Errorf("seed %d: %+v cuts off the value %v", seed, r, value)
		}
	}
}

func TestOutcomes(t *testing.T) {
	w := planted.Written
	for name, c := range map[string]struct {
		model *model.Model
		want  Status
	}{
		"out of reach":        {w("x[0,2] y[0,2]", "min x", "x*y >= 5"), Infeasible},
		"no whole solution":   {w("a:integer[0,9] b:integer[0,9]", "", "a^2 + b^2 == 43"), Infeasible},
		"free factor":         {w("x[1,2] y", "min x*y"), Unbounded},
		"along two variables": {w("x:integer[0,] y[0,]", "max x + y", "x - 2*y == 1"), Unbounded},
		"free but bounded":    {w("x y", "min x*y", "x^2 + y^2 <= 2"), Optimal},
		"no variables":        {w("", "min 3"), Optimal},
		"feasible to 1e-6":    {w("x y", "min x", "x - y >= 0", "y - x >= 0.0000009", "x >= 1"), Unresolved},
	} {
		if r := Solve(t.Context(), problemOf(c.model), Options{NodeLimit: 5000}); r.Status != c.want {
			t.Errorf("%s: %+v, want the status %d", name, r, c.want)
		}
	}
}

func TestLimitsLeaveAValidBound(t *testing.T) {
	const optimum = 606974.68
	p := problemOf(models.Read(t, "ex6_water_2x2"))
	first := Solve(t.Context(), p, Options{NodeLimit: 5})
	if first.Status != NodeLimit || first.Nodes != 5 || first.Bound > optimum || first.Bound < first.RootBound {
		t.Errorf("at the node limit: %+v", first)
	}
	if again := Solve(t.Context(), p, Options{NodeLimit: 5}); !reflect.DeepEqual(first, again) {
		t.Errorf("one thread gave %+v, and then %+v", first, again)
	}
	for _, solves := range []int{0, 1, 30, 300} {
		ctx, cancel := context.WithCancel(t.Context())
		engine := func() lp.Engine { return &counted{Engine: simplex.New(), left: solves, then: cancel} }
		r := Solve(ctx, p, Options{Engine: engine, Threads: 2})
		if r.Status != Interrupted && solves < 300 || r.Bound > optimum {
			t.Errorf("interrupted after %d LPs: %+v", solves, r)
		}
		cancel()
	}
}

// counted is an engine that calls then after some solves, or fails from there on if then is nil.
type counted struct {
	lp.Engine
	left int
	then func()
}

func (c *counted) Solve(ctx context.Context, limits lp.Limits) lp.Status {
	switch c.left--; {
	case c.left >= 0:
	case c.then == nil:
		return lp.Failed
	default:
		c.then()
	}
	return c.Engine.Solve(ctx, limits)
}

func TestAFailedLPLosesNoNode(t *testing.T) {
	m := planted.Written("x[0,10]", "min cos(x) + x/10")
	r := Solve(t.Context(), problemOf(m), Options{Engine: func() lp.Engine { return &counted{Engine: simplex.New()} }})
	checkOptimal(t, "by intervals alone", m, r, -0.6908449138637967)
}

func TestAnInfeasibleStartIsNotBelieved(t *testing.T) {
	p := problemOf(models.Read(t, "traps/busy_splitter"))
	p.Start = []float64{1, 0, 0, 0, 0}
	checkOptimal(t, "from a false start", p.Model, Solve(t.Context(), p, Options{}), 1)
}

// BenchmarkNodes shows the time and memory of a node, on a tree that does not end.
func BenchmarkNodes(b *testing.B) {
	p := problemOf(models.Read(b, "traps/disguised_splitter"))
	b.ReportAllocs()
	Solve(b.Context(), p, Options{NodeLimit: int64(b.N)})
}
