package relax

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// feasiblePoints walks at random from a feasible point, by steps that change up to three variables.
func feasiblePoints(m *model.Model, start []float64, random *rand.Rand) [][]float64 {
	points := [][]float64{start}
	for range 600 {
		point := slices.Clone(points[len(points)-1])
		for range 1 + random.IntN(3) {
			j := random.IntN(len(point))
			lower, upper := m.Variables[j].Range()
			x := span{Lo: max(lower.Above(), point[j]-9), Hi: min(upper.Below(), point[j]+9)}
			if !lower.Finite || !upper.Finite {
				continue
			}
			if point[j] = x.Clamp(x.Lo + (1.6*random.Float64()-0.3)*x.Width()); m.Variables[j].Type != model.Continuous {
				point[j] = math.Round(point[j])
			}
		}
		if planted.Violation(m, point) == 0 && len(points) < 60 {
			points = append(points, point)
		}
	}
	return points
}

// checkRows holds each row of the LP against a feasible point, whose lifted columns come from propagation.
func checkRows(t *testing.T, name string, r *Relaxation, point []float64) {
	d := domain.New(r.domain.Graph)
	d.Grow()
	for j, c := range d.Graph.Variables {
		d.Narrow(c, interval.Point(point[j]), 0)
	}
	if !d.Propagate() {
		t.Fatalf("%s: propagation refuses %v", name, point)
	}
	for i := range r.lp.Rows {
		row, sum, size := &r.lp.Rows[i], span{}, 1.0
		for k, c := range row.Index {
			part := row.Coef[k].Mul(d.Box[c])
			sum, size = sum.Add(part), max(size, part.Mag())
		}
		if miss := max(row.Bounds.Lo-sum.Hi, sum.Lo-row.Bounds.Hi); miss > 1e-9*size {
			t.Fatalf("%s: %+v cuts off %v by %v", name, *row, point, miss)
		}
	}
}

func checkCuts(ctx context.Context, t *testing.T, family planted.Family, seed uint64) {
	m, start := family.Generate(seed, planted.Style(seed%2))
	r := New(model.NewSystem(m), Options{ForSearch: true})
	defer r.Close()
	r.Refine(ctx, Effort{Rounds: 3, Patience: 3, Age: math.MaxInt32})
	r.Probe(ctx, 1e7)
	r.Refine(ctx, Effort{Rounds: 6, Patience: 6, Age: math.MaxInt32, SearchRounds: 6, AtRoot: true})
	for _, point := range feasiblePoints(m, start, rand.New(rand.NewPCG(seed, 2))) {
		checkRows(t, m.Name, r, point)
	}
}

func TestEveryCutHoldsAtFeasiblePoints(t *testing.T) {
	statistics := plugin.NewStatistics(nil, true)
	for seed := range uint64(100) {
		checkCuts(plugin.With(t.Context(), statistics), t, planted.Commitment, seed)
		checkCuts(plugin.With(t.Context(), statistics), t, planted.Convex, seed)
	}
	for _, p := range statistics.Totals() {
		excused := []string{"cones", "bound-factors", "cut-pool", "mixed-terms"}
		if p.Found == 0 && p.Kind != plugin.Core && !slices.Contains(excused, p.Name) {
			t.Errorf("%s found nothing to test", p.Name)
		}
	}
}
