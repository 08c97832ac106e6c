package relax_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
)

// without returns a context that switches one method off, and the statistics that it keeps.
func without(t *testing.T, names ...string) (context.Context, *plugin.Statistics) {
	statistics := plugin.NewStatistics(names, true)
	return plugin.With(t.Context(), statistics), statistics
}

func TestTheInteriorPointMethodCutsOffNoPlantedPoint(t *testing.T) {
	ctx, _ := without(t, "simplex-first")
	for seed := range uint64(200) {
		checkPlanted(ctx, t, seed, relax.Options{})
	}
}

func TestTheInteriorPointMethodNeedsNoSimplex(t *testing.T) {
	w := planted.Written
	for name, c := range map[string]struct {
		model *model.Model
		least float64
	}{
		"McCormick's planes":  {w("x[0,2] y[0,2]", "min -x*y", "x + y <= 2"), -2},
		"disc":                {w("p q", "min 3*p + 4*q", "p^2 + q^2 <= 4"), -10},
		"rotated cone":        {w("c[1,2] v[0,9] w[0,9]", "min v + 4*w", "c^2 <= v*w"), 4},
		"convex and concave":  {w("x[0.1,9] y[-5,5]", "min x - log(x) + exp(y) - y"), 2},
		"concave in this box": {w("x[-1,1]", "min x/2 - cos(x)"), -math.Pi/12 - math.Sqrt(3)/2},
		"kink":                {w("x[-3,5]", "min abs(x - 1) + x/2"), 0.5},
		"free columns":        {w("x y z[0,1]", "min x + z^2", "x - y == 1 - z", "x + y >= 0"), 0.4375},
		"dependent rows":      {w("x[0,4] y[0,4]", "min x^2 + y^2", "x + y == 2", "2*x + 2*y == 4"), 2},
	} {
		ctx, statistics := without(t, "simplex-first")
		r, _ := relaxed(t, c.model, relax.Options{})
		got := r.Solve(ctx).Bound
		if solves, _ := statistics.LP(); solves > 0 || got > c.least+slack(c.least) || !near(got, c.least, 1e-5) {
			t.Errorf("%s: bound %v after %d LPs, want %v after none", name, got, solves, c.least)
		}
	}
}

// ring returns n discs, each of which is tied to the next. The least value is -5*n.
func ring(n int) *model.Model {
	var variables, costs, rows []string
	for i := range n {
		variables, costs = append(variables, fmt.Sprintf("p%d q%d", i, i)), append(costs, fmt.Sprintf("3*p%d + 4*q%d", i, i))
		rows = append(rows, fmt.Sprintf("p%d^2 + q%d^2 <= 1", i, i), fmt.Sprintf("p%d - q%d <= 0.5", i, (i+1)%n))
	}
	return planted.Written(strings.Join(variables, " "), "min "+strings.Join(costs, " + "), rows...)
}

func TestTheModelChoosesTheMethod(t *testing.T) {
	for discs, wantsSimplex := range map[int]bool{5: true, 300: false} {
		ctx, statistics := without(t)
		r, _ := relaxed(t, ring(discs), relax.Options{})
		got := r.Solve(ctx)
		solves, _ := statistics.LP()
		if (solves > 0) != wantsSimplex || got.Unfinished || !near(got.Bound, -5*float64(discs), 1e-4) {
			t.Errorf("%d discs: %+v after %d LPs", discs, got, solves)
		}
	}
}

func TestAnEarlyStopLeavesAValidBound(t *testing.T) {
	const discs, least = 120, -600
	between := 0
	for work := int64(1e4); work < 1e7; work += work / 2 {
		r, _ := relaxed(t, ring(discs), relax.Options{})
		got := r.Refine(t.Context(), relax.Effort{Rounds: 10, Work: work})
		if got.Bound > least || !got.Unfinished && !near(got.Bound, least, 1e-4) {
			t.Errorf("with work %d: %+v", work, got)
		}
		if got.Unfinished && got.Bound > 1.1*least {
			between++
		}
	}
	if between == 0 {
		t.Error("no early stop gave a useful bound")
	}
}

func TestASearchStartsFromTheTangentsThatBind(t *testing.T) {
	const discs = 200
	ctx, statistics := without(t)
	r, _ := relaxed(t, ring(discs), relax.Options{ForSearch: true})
	r.Solve(ctx)
	if _, rows := r.Size(); rows != 2*discs {
		t.Errorf("the LP has %d rows, want one tangent and one tie for each of %d discs", rows, discs)
	}
	r.Coarsen()
	r.Refine(ctx, relax.Effort{})
	value := 0.0
	for i, x := range r.Point() {
		value += float64(3+i%2) * x
	}
	if solves, _ := statistics.LP(); solves == 0 || !near(value, -5*discs, 1e-5) {
		t.Errorf("after %d LPs the simplex's point has the value %v", solves, value)
	}
}

func TestDivergingMultipliersProveInfeasibilityOnlyWithAMargin(t *testing.T) {
	for miss, want := range map[string]bool{"0.00000001": false, "0.01": true} {
		m := planted.Written("x[-9,9] y[-9,9] z[-9,9]", "min x", "x + y - z >= 0", "x - y - z >= 0", "z - x >= "+miss)
		ctx, statistics := without(t, "simplex-first")
		r, _ := relaxed(t, m, relax.Options{})
		got := r.Solve(ctx)
		if solves, _ := statistics.LP(); got.Infeasible != want || want && solves > 0 {
			t.Errorf("rows that miss each other by %s gave %+v after %d LPs", miss, got, solves)
		}
	}
}
