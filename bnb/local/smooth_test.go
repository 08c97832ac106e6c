package local

import (
	"math"
	"testing"

	"github.com/grcfind/grcfind/bnb/local/internal/tape"
	"github.com/grcfind/grcfind/internal/barrier"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

func solveSmooth(t *testing.T, m *model.Model, start ...float64) barrier.Result {
	var outputs []*symbolic.Expr
	var ranges, rows []interval.Interval
	for _, v := range m.Variables {
		ranges = append(ranges, interval.Interval{Lo: v.Lower.Below(), Hi: v.Upper.Above()})
	}
	for _, c := range m.Constraints {
		outputs, rows = append(outputs, c.Body), append(rows, interval.Interval{Lo: c.Lower.Below(), Hi: c.Upper.Above()})
	}
	compiled := tape.Compile(len(ranges), append(outputs, m.Minimand()))
	box := tape.NewBox(compiled, nil)
	box.Reset(ranges, nil)
	solver := barrier.New(smooth{compiled, tape.NewDerivatives(compiled)}, rows, &compiled.Work)
	return solver.Solve(t.Context(), start, box, barrier.Options{Mu: 0.1, Gap: 1e-8, Iterations: 200})
}

func TestLocalMinima(t *testing.T) {
	w := planted.Written
	for name, c := range map[string]struct {
		model *model.Model
		start []float64
		want  float64
	}{
		"Hock and Schittkowski 71": {
			w("a[1,5] b[1,5] c[1,5] d[1,5]", "min a*d*(a + b + c) + c", "a*b*c*d >= 25", "a^2 + b^2 + c^2 + d^2 == 40"),
			[]float64{1, 5, 5, 1}, 17.0140173,
		},
		"Rosenbrock's valley": {w("x y", "min 100*(y - x^2)^2 + (1 - x)^2"), []float64{-1.2, 1}, 0},
		"beside a saddle":     {w("x[-1,1] y[-1,1]", "min x*y"), []float64{0.01, 0.02}, -1},
		"dependent rows":      {w("x y", "min x^2 + y^2", "x + y == 2", "2*x + 2*y == 4"), []float64{5, 0}, 2},
		"no interior":         {w("x[0,2] y[0,2]", "min (x - 1)^2 + (y - 2)^2", "x*y <= 0"), []float64{0.5, 1.5}, 1},
	} {
		got := solveSmooth(t, c.model, c.start...)
		if got.Violation > barrier.Accuracy || math.Abs(got.Objective-c.want) > 1e-6 {
			t.Errorf("%s: got %+v, want %v", name, got, c.want)
		}
	}
}

func TestAnInfeasibleProblemEndsNearItsLeastViolation(t *testing.T) {
	got := solveSmooth(t, planted.Written("x[0,1] y[0,1]", "min x", "x*y >= 2"), 0.2, 0.2)
	if math.Abs(got.Violation-1) > 0.01 || got.Iterations == 200 {
		t.Errorf("got %+v", got)
	}
}

func TestEachRowConvergesOnItsOwnScale(t *testing.T) {
	for _, factor := range []string{"1e-14", "1e-9", "1", "1e9", "1e14"} {
		m := planted.Written("a[1,5] b[1,5] c[1,5] d[1,5]", "min "+factor+"*(a*d*(a + b + c) + c)",
			factor+"*a*b*c*d >= "+factor+"*25", "(a^2 + b^2 + c^2 + d^2)/"+factor+" == 40/"+factor)
		got := solveSmooth(t, m, 1, 5, 5, 1)
		a, b, c, d := got.X[0], got.X[1], got.X[2], got.X[3]
		worst := max(math.Abs(a*d*(a+b+c)+c-17.0140173), 25-a*b*c*d, math.Abs(a*a+b*b+c*c+d*d-40))
		if got.Violation > barrier.Accuracy || worst > 1e-3 || got.Iterations > 40 {
			t.Errorf("times %s: got %+v, which is off by %g", factor, got, worst)
		}
	}
}
