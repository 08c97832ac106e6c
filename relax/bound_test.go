package relax_test

import (
	"math"
	"testing"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic/interval"
)

func relaxed(t testing.TB, m *model.Model, o relax.Options) (*relax.Relaxation, *model.System) {
	s := model.NewSystem(m)
	r := relax.New(s, o)
	t.Cleanup(r.Close)
	return r, s
}

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

func TestBoundsOfThePaper(t *testing.T) {
	for name, want := range map[string]float64{
		"ex1_separation": -816.615, "ex1_separation.by-hand": -652.026,
		"ex5_water_treatment": 291573, "ex5_water_treatment.by-hand": 293318,
	} {
		r, _ := relaxed(t, models.Read(t, name), relax.Options{})
		if got := r.Solve(t.Context()).Bound; !near(got, want, 1e-5) {
			t.Errorf("%s: bound %v, want %v", name, got, want)
		}
	}
}

// In each of these the relaxation is exact, but only if it sees the structure that the name gives.
func TestExactRelaxations(t *testing.T) {
	w := planted.Written
	for name, c := range map[string]struct {
		model *model.Model
		least float64
	}{
		"square as written":  {w("x y", "min (x - y - 3)^2 + (x + y)^2 - 2*x"), -3.5},
		"convex quadratic":   {w("x[-9,9] y[-9,9]", "min x^2 + y^2 + x*y - 3*x"), -3},
		"singular quadratic": {w("x[-9,9] y[-9,9]", "min x^2 + 9*y^2 - 6*x*y + 2*x - 6*y"), -1},
		"free quadratic":     {w("x y", "min x^2 + y^2 + x*y - 3*x"), -3},
		"far minimum":        {w("x", "min x^2 - 60000*x"), -9e8},
		"disc":               {w("p q", "min 3*p + 4*q", "p^2 + q^2 <= 4"), -10},
		"rotated cone": {w("c s v[0,9] w[0,9]", "min v + 4*w - 3*c - 4*s",
			"c^2 + s^2 <= v*w", "c <= 0.6", "s <= 0.8"), -1},
		"cone as an equality": {w("c[1,1] s[0,0] v[0,9] w[0,9]", "min v + 4*w", "c^2 + s^2 == v*w"), 4},
		"hyperbola":           {w("x[0,9] y[0,9]", "min x + y", "(x - y)^2 + 4 <= (x + y)^2"), 2},
		"norm":                {w("x[-9,9] y[-9,9]", "min sqrt((x - 3)^2 + y^2) + sqrt(x^2 + (y - 4)^2)"), 5},
		"entropy":             {w("x[0,1] y[0,1]", "min x*log(x) + y*log(y)", "x + y == 1"), -math.Ln2},
		"powers of one base":  {w("x[0.1,9]", "min x^2.5/x^0.5 - 2*x"), -1},
		"odd power":           {w("x[-1,2]", "min x^3 - 3*x"), -2},
		"quotient":            {w("x[1,2] y[1,4]", "min x/y"), 0.25},
		"binary square":       {w("b:binary", "min b - b^2"), 0},
		"integer square":      {w("n:integer[-9,9]", "min n^2 - n"), 0},
		"maximum":             {w("x", "min max(x, 2 - x, -5)"), 1},
		"minimum":             {w("x", "max min(x, 2 - x)"), -1},
		"absolute value":      {w("x", "min abs(x - 1) + abs(x + 1)"), 2},
		"variable exponent":   {w("x[2,3] y[1,2]", "min x^y"), 2},
		"constant atom":       {w("x[1,2]", "min log(2)*x"), math.Ln2},
		"cosine":              {w("x[0,100]", "min cos(x) + x/10"), -0.6908449138637967},
		"steep power":         {w("x[0.0001,50]", "min x^-2.5 + 2.5*x"), 3.5},
		"free columns": {w("x y z", "min z", "z == 0.1*x + 0.7*y",
			"0.3*x + y >= 1", "0.1*x - 0.9*y >= 0.2", "y >= 0"), 1.0 / 3},
		"free columns in a ring": {w("x y", "min 0.1*x + 0.1*y", "0.3*x + 0.7*y >= 1", "0.7*x + 0.3*y >= 1"), 0.2},
		"opaque argument":        {w("x[-4,4]", "min x", "precision(log(x), 2) >= 0"), -4},
	} {
		r, _ := relaxed(t, c.model, relax.Options{})
		if got := r.Solve(t.Context()).Bound; got > c.least+1e-15*math.Abs(c.least) || !near(got, c.least, 1e-4) {
			t.Errorf("%s: bound %v, want just below %v", name, got, c.least)
		}
	}
}

func TestAConeNeedsItsSigns(t *testing.T) {
	r, _ := relaxed(t, planted.Written("c[1,2] v[-3,3] w[-3,3]", "min v + w", "c^2 <= v*w"), relax.Options{})
	if got := r.Solve(t.Context()).Bound; got > -6 {
		t.Errorf("bound %v cuts off v = w = -3", got)
	}
}

func TestNoBoxIsInvented(t *testing.T) {
	for _, m := range []*model.Model{
		planted.Written("x[1,2] y", "min x*y"),
		planted.Written("x y", "min x - y", "x - 1.000000000000001*y >= 0"),
		planted.Written("x[0,]", "min -log(1 + x)"),
	} {
		r, _ := relaxed(t, m, relax.Options{})
		if got := r.Root(t.Context(), relax.RootOptions{Rounds: 3}); !math.IsInf(got.Bound, -1) {
			t.Errorf("%s: an unbounded model has the bound %v", m.FormatRow(model.Constraint{Body: m.Objective.Expr}), got)
		}
	}
}

func TestInfeasibility(t *testing.T) {
	for _, c := range []struct {
		model *model.Model
		want  bool
	}{
		{planted.Written("x[0,2] y[0,2]", "min x", "x*y >= 5"), true},
		{planted.Written("x y z", "min x", "x - y >= 1", "y - z >= 1", "z - x >= 1"), true},
		{planted.Written("n:integer[0.2,0.8]", "min n"), true},
		{planted.Written("x[-2,-1]", "min log(x)"), true},
		{planted.Written("x[0.1,] y[0.2,]", "min x*y", "x + y == 0.3"), false},
		{planted.Written("x[0.333333333,0.333333333]", "min x", "3*x == 1"), false},
	} {
		r, _ := relaxed(t, c.model, relax.Options{})
		if got := r.Solve(t.Context()); got.Infeasible != c.want {
			t.Errorf("%v: %+v, want infeasible = %v", c.model.Variables, got, c.want)
		}
	}
}

func TestTheRootIgnoresOrderAndScale(t *testing.T) {
	for _, name := range []string{
		"ex1_separation.by-hand", "ex3_power_flow", "ex6_water_2x2.by-hand", "pooling/adhya1_p",
	} {
		bound := func(m *model.Model) float64 {
			r, _ := relaxed(t, m, relax.Options{})
			return r.Root(t.Context(), relax.RootOptions{Rounds: 30}).Bound
		}
		m := models.Read(t, name)
		want := bound(m)
		for seed := range uint64(3) {
			shuffled, _ := planted.Shuffle(m, seed)
			rescaled, _ := planted.Rescale(shuffled, seed)
			if got := bound(rescaled); !near(got, want, 2e-5) {
				t.Errorf("%s, seed %d: bound %v, want %v", name, seed, got, want)
			}
		}
	}
}

func TestRestoreBringsBackTheBasis(t *testing.T) {
	r, s := relaxed(t, models.Read(t, "ex5_water_treatment"), relax.Options{ForSearch: true})
	r.Solve(t.Context())
	var parent relax.Snapshot
	r.Save(&parent)
	pivots := func() int64 {
		statistics := plugin.NewStatistics(nil, true)
		r.Refine(plugin.With(t.Context(), statistics), relax.Effort{})
		_, iterations := statistics.LP()
		return iterations
	}
	point, moved := r.Point(), int64(0)
	for j, x := range r.AppendRanges(nil)[:40] {
		r.Restrict(s.Ring.Variable(j), interval.AtMost(x.Clamp(point[j]/2)))
		moved += pivots()
		if r.Restore(&parent); pivots() > 0 {
			t.Fatalf("the parent took pivots after a child of variable %d", j)
		}
	}
	if moved == 0 {
		t.Error("no child took a pivot")
	}
}
