package local

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/relax/lp/simplex"
)

// written builds a model to minimise. Each variable is "name lower upper", with "int" after it for an integer.
func written(t *testing.T, variables, objective string, rows ...string) *model.Model {
	t.Helper()
	var declared, constraints []string
	for v := range strings.SplitSeq(variables, ",") {
		fields, kind := strings.Fields(v), "continuous"
		if len(fields) > 3 {
			kind = "integer"
		}
		const variable = `{"name":%q,"lower":%s,"upper":%s,"type":%q}`
		declared = append(declared, fmt.Sprintf(variable, fields[0], fields[1], fields[2], kind))
	}
	for _, row := range rows {
		constraints = append(constraints, fmt.Sprintf(`{"expr":%q}`, row))
	}
	text := fmt.Sprintf(`{"variables":[%s],"objective":{"sense":"min","expr":%q},"constraints":[%s]}`,
		strings.Join(declared, ","), objective, strings.Join(constraints, ","))
	m, _, err := modelfile.Decode(modelfile.File{Path: "test.json", Data: []byte(text)})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestOneSolveReachesKnownOptima(t *testing.T) {
	for name, c := range map[string]struct {
		m    *model.Model
		want float64
	}{
		"Hock-Schittkowski 71": {written(t, "a 1 5, b 1 5, c 1 5, d 1 5", "a*d*(a+b+c) + c",
			"a*b*c*d >= 25", "a^2+b^2+c^2+d^2 == 40"), 17.01401729},
		"Rosenbrock":     {written(t, "x null null, y null null", "100*(y-x^2)^2 + (1-x)^2"), 0},
		"dependent rows": {written(t, "x 0 9, y 0 9", "x + y", "x*y == 4", "2*x*y == 8", "x*y >= 4"), 4},
		"no interior":    {written(t, "x 0 1, y 0 1", "(x-1)^2 + (y-0.1)^2", "x*y <= 0", "x >= y"), 0.01},
		"large units":    {written(t, "f 0 null, c 0 null", "c", "c == 1e6*f^0.7", "f^2 >= 1"), 1e6},
		"switched-off root": {written(t, "y 0 1 int, f 0 9, g 0 9", "5*y + sqrt(y*f) + (g-1)^2",
			"f <= 9*y", "f + g >= 2"), 1},
		"opaque call": {written(t, "x -1 1", "(asin(x) - 0.5)^2"), 0},
		"assignment": {written(t, "a 0 1 int, b 0 1 int, c 0 1 int, d 0 1 int, z null null", "z",
			"a + b == 1", "c + d == 1", "z >= a*c - 3*b*c + 2*b*d - a*d"), -3},
	} {
		point, ok := New(c.m, nil).Search(t.Context(), nil, nil, nil, 1)
		if !ok || math.Abs(point.Objective-c.want) > 1e-6*max(1, c.want) {
			t.Errorf("%s: got %v (%v), want %v", name, point.Objective, ok, c.want)
		}
	}
}

func TestSearchFindsThePapersOptima(t *testing.T) {
	for name, want := range map[string]float64{
		"ex1_separation": -510.081, "ex2_batch": -1.49186, "ex3_power_flow": 30.7033,
		"ex4_flash_reconciliation": 21.8736, "ex6_water_2x2": 606974.68, "pooling/adhya1_p": -549.80305,
		"pooling/haverly2_p": -600,
	} {
		m, _, err := modelfile.Read("../../testdata/" + name + ".json")
		if err != nil {
			t.Fatal(err)
		}
		point, ok := New(m, simplex.New).Search(t.Context(), nil, nil, nil, 16)
		if !ok || math.Abs(point.Objective-want) > 1e-5*math.Abs(want) || planted.Violation(m, point.X) > 1e-8 {
			t.Errorf("%s: got %v (%v), want %v", name, point.Objective, ok, want)
		}
	}
}

func TestPlantedModelsGetFeasiblePoints(t *testing.T) {
	const models = 240
	found := 0
	for seed := range uint64(models) {
		m, _ := planted.Generate(seed)
		point, ok := New(m, simplex.New).Search(t.Context(), nil, nil, nil, 4)
		if !ok {
			continue
		}
		found++
		truth, slack := planted.TruthAt(m, point.X), 1e-9*max(1, math.Abs(point.Objective))
		if truth.Excess > 1 || point.Objective < truth.Objective.Lo-slack || point.Objective > truth.Objective.Hi+slack {
			t.Errorf("%s: objective %v, but %+v", m.Name, point.Objective, truth)
		}
	}
	if found < models*9/10 {
		t.Errorf("only %d of %d models got a point", found, models)
	}
}

func TestCheck(t *testing.T) {
	m := written(t, "n 0 5 int, x 0 2", "log(x)", "1000*n*x <= 2000", "x >= 0.5")
	m.Constraints[1].Redundant = true
	s := New(m, nil)
	if point, ok := s.Check([]float64{1 + 1e-9, 2 + 1e-9, 123}); !ok || !slices.Equal(point.X, []float64{1, 2}) {
		t.Errorf("a point within tolerance became %v (%v)", point, ok)
	}
	for _, x := range [][]float64{{1.1, 1}, {2, 1 + 1e-5}, {0, 2.1}, {1, 0}, {1, 0.4}, {1, math.NaN()}, {1}} {
		if _, ok := s.Check(x); ok {
			t.Errorf("%v passed", x)
		}
	}
	m.Opaque = []model.OpaquePart{{Kind: model.SOSSets}}
	if _, ok := New(m, nil).Check([]float64{1, 1}); ok {
		t.Error("a point passed restrictions that cannot be checked")
	}
}

func TestImproveRoundsWithinTheGivenBounds(t *testing.T) {
	s := New(written(t, "y 0 1 int, f 0 100", "y - f", "f <= 100*y", "f^2 <= 4"), nil)
	if point, ok := s.Improve(t.Context(), []float64{0.02, 2}, nil, nil); !ok || math.Abs(point.Objective+1) > 1e-7 {
		t.Errorf("a small flow's switch gave %v (%v)", point, ok)
	}
	point, ok := s.Improve(t.Context(), []float64{0.02, 2}, []float64{0, 0}, []float64{0, 100})
	if !ok || point.Objective != 0 {
		t.Errorf("with the switch off: %v (%v)", point, ok)
	}
	if point, ok := s.Improve(t.Context(), nil, []float64{0, 3}, nil); ok {
		t.Errorf("an infeasible box gave %v", point)
	}
}

func TestAlternationFindsAVertex(t *testing.T) {
	r := New(written(t, "x 0 4, y 0 4", "-x*y", "x + 2*y <= 6"), simplex.New).begin(t.Context(), nil, nil, 1)
	if x := r.alternate([]float64{1, 1}); math.Abs(x[0]+2*x[1]-6) > 1e-9 || r.best.Objective > -2.5+1e-9 {
		t.Errorf("got %v with objective %v", x, r.best.Objective)
	}
}

func TestSearchIsRepeatableAndStopsWithItsContext(t *testing.T) {
	m, _ := planted.WaterNetwork(1, 6)
	first, second := New(m, simplex.New), New(m, simplex.New)
	a, ok := first.Search(t.Context(), nil, nil, nil, 5)
	b, _ := second.Search(t.Context(), nil, nil, nil, 5)
	if !ok || !slices.Equal(a.X, b.X) || first.Work() != second.Work() {
		t.Errorf("two searches gave %v and %v", a.Objective, b.Objective)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if first.Search(ctx, nil, nil, nil, math.MaxInt); first.Work() != second.Work() {
		t.Error("a cancelled search did work")
	}
}

func TestShortSearchesMoveOnFromTheModelsStart(t *testing.T) {
	m := written(t, "x -10 10", "x^4 - 50*x^2 + x")
	m.Variables[0].Start = new(5.0) // in the worse of two valleys
	s, best := New(m, nil), math.Inf(1)
	for range 12 {
		if point, ok := s.Search(t.Context(), nil, nil, nil, 1); ok {
			best = min(best, point.Objective)
		}
	}
	if best > -630 {
		t.Errorf("the best value is %v", best)
	}
}

func BenchmarkPowerGrid(b *testing.B) {
	for _, buses := range []int{30, 300, 3000} {
		m, _ := planted.PowerGrid(1, buses, true)
		b.Run(fmt.Sprint(buses), func(b *testing.B) {
			for b.Loop() {
				if _, ok := New(m, nil).Search(b.Context(), nil, nil, nil, 1); !ok {
					b.Fatal("no point")
				}
			}
		})
	}
}

func TestARowMarkedRedundantIsNotBelieved(t *testing.T) {
	m := written(t, "x 0 4, y 0 4", "-x*y", "x + y <= 4")
	m.Constraints[0].Redundant = true
	if point, ok := New(m, nil).Search(t.Context(), nil, nil, nil, 3); !ok || math.Abs(point.Objective+4) > 1e-6 {
		t.Errorf("got %v (%v), want the value -4", point, ok)
	}
}
