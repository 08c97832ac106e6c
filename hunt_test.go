package grcfind_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/internal/testkit/hunt"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// everyKind is the number of seeds that go once through every family in every style.
var everyKind = 4 * uint64(len(planted.Families()))

func TestAnalysisKeepsThePlantedPoint(t *testing.T) {
	for seed := range 4 * everyKind {
		c, o := hunt.Generate(seed), grcfind.Options{}
		if seed < everyKind && len(c.Model.Variables) <= 8 {
			o.Effort = grcfind.EffortFull
		}
		if _, err := c.Analyze(context.Background(), o); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestRespeltModelsKeepThePlantedPoint(t *testing.T) {
	for seed := range 3 * everyKind {
		c := hunt.Respelt(seed)
		if by := planted.Violation(c.Model, c.Points[0]); by > 1e-9 {
			t.Fatalf("seed %d: the planted point is infeasible by %g", seed, by)
		}
		_, err := c.Analyze(t.Context(), grcfind.Options{})
		if err == nil && seed%4 == 0 {
			_, err = c.Solve(t.Context(), grcfind.SolveOptions{NodeLimit: 10})
		}
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestSearchKeepsThePlantedPoint(t *testing.T) {
	for seed := range everyKind {
		c := hunt.Generate(seed)
		if _, err := c.Solve(context.Background(), grcfind.SolveOptions{NodeLimit: 20}); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestSearchAgreesWithExactEnumeration(t *testing.T) {
	for seed := range uint64(240) {
		if _, err := hunt.AtEdge(seed).Solve(t.Context(), grcfind.SolveOptions{NodeLimit: 20}); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

// onGrid returns a model to minimise, with its feasible points on a grid.
func onGrid(variables, objective string, rows ...string) hunt.Case {
	m := planted.Written(variables, "min "+objective, rows...)
	m.Name = objective
	return hunt.Case{Model: m}.OnGrid(0)
}

func TestEdgesOfDomainsStayFeasible(t *testing.T) {
	for optimum, c := range map[float64]hunt.Case{
		-8: onGrid("x[-2,1] n:integer[0,3]", "x^n"),
		-2: onGrid("x[0,0] y[0,1]", "-2*x^y"),
		-1: onGrid("x[-1,0] y[0,1]", "sqrt(x) + x^1.5 - y"),
		0:  onGrid("x[-1,1] y[-1,1]", "x*log(x) + y^2", "x >= 1"),
		1:  onGrid("x[-2,2] y[-2,2]", "x^2 + y^2", "x/y >= 0", "abs(y) >= 1"),
		2:  onGrid("x[-2,-1] y[-2,-1]", "log(x*y) - x - y"),
		3:  onGrid("b:binary[0,1] x[1,2]", "3*x/b"),
		-3: onGrid("x[-3,3]", "x", "sqrt(x^2) >= 1", "(x^2)^1.5 >= 1"),
	} {
		if len(c.Points) == 0 {
			t.Fatalf("%s: the grid has no feasible point", c.Model.Name)
		}
		if _, err := c.Analyze(context.Background(), grcfind.Options{Effort: grcfind.EffortFull}); err != nil {
			t.Errorf("%s: %v", c.Model.Name, err)
		}
		s, err := c.Solve(context.Background(), grcfind.SolveOptions{NodeLimit: 500})
		if err != nil || !near(s.Objective, optimum, 2e-3) {
			t.Errorf("%s: got %+v and %v, want %g", c.Model.Name, s, err, optimum)
		}
	}
}

// A box of one point may fail the check of a solution only by the rounding of its large terms.
func TestRoundingInALargeRowIsNotInfeasibility(t *testing.T) {
	c := onGrid("n:integer[1,1] k:integer[1,1]", "n*k", "(0.1*n + 0.2*k)*1e12 == 3e11")
	if _, err := c.Solve(context.Background(), grcfind.SolveOptions{}); err != nil {
		t.Error(err)
	}
}

func TestLongProductOfSumsIsBoundedByItsFactors(t *testing.T) {
	var variables, factors []string
	for i := range 40 {
		variables, factors = append(variables, fmt.Sprintf("x%d[0,0.5]", i)), append(factors, fmt.Sprintf("(1 - x%d)", i))
	}
	c := onGrid(strings.Join(variables, " "), "-"+strings.Join(factors, "*"), "x0 + x1 == 0.5")
	a, err := c.Analyze(context.Background(), grcfind.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if bound := valueOf(a.RootBound.After); bound < -1 || bound > -0.5625 {
		t.Errorf("the bound is %g, and the optimum -0.5625", bound)
	}
}

func TestSharedPartsAreNotWrittenOutEndlessly(t *testing.T) {
	for _, step := range []func(*symbolic.Expr) *symbolic.Expr{
		func(v *symbolic.Expr) *symbolic.Expr {
			return symbolic.Sum(symbolic.Call("sin", v), symbolic.Call("cos", v))
		},
		func(v *symbolic.Expr) *symbolic.Expr { return symbolic.Product(v, symbolic.Sub(symbolic.Product(), v)) },
	} {
		m := onGrid("x[0,1] y[0,1]", "x*y", "x + y == 1").Model
		for range 40 {
			m.Objective.Expr = step(m.Objective.Expr)
		}
		a := analyze(t, m, grcfind.Options{Explain: true})
		if _, err := grcfind.Verify(m, a.Strengthened, a.Proof); err != nil {
			t.Error(err)
		}
	}
}

func families(a *grcfind.Analysis) []string {
	found := map[string]bool{}
	for _, c := range a.Constraints {
		found[c.Family] = true
	}
	return slices.Sorted(maps.Keys(found))
}

func TestDisguiseChangesNeitherFamiliesNorBound(t *testing.T) {
	var models []*model.Model
	paths, _ := filepath.Glob("testdata/ex*[^d].json")
	for _, path := range paths {
		models = append(models, load(t, strings.TrimSuffix(filepath.Base(path), ".json")))
	}
	for seed := range uint64(2) {
		for _, family := range planted.Families() {
			m, _ := family.Generate(seed, planted.Plain)
			models = append(models, m)
		}
	}
	for seed, m := range models {
		shuffled, _ := planted.Shuffle(m, uint64(seed))
		rescaled, _ := planted.Rescale(m, uint64(seed))
		want := analyze(t, m, grcfind.Options{})
		disguises := map[string]*model.Model{"renamed": planted.Rename(m), "shuffled": shuffled, "rescaled": rescaled}
		for how, disguised := range disguises {
			got := analyze(t, disguised, grcfind.Options{})
			// Among interchangeable units presolve breaks its ties by order, and the sources see what it has left.
			hasTies := strings.HasPrefix(m.Name, string(planted.Units))
			if !slices.Equal(families(got), families(want)) && !hasTies {
				t.Errorf("%s, %s: the families are %v, and were %v", m.Name, how, families(got), families(want))
			}
			if how == "rescaled" && strings.HasPrefix(m.Name, string(planted.Shapes)) {
				continue // some rules on functions draw tangents at fixed points, which move with the units
			}
			tolerance := 1e-3
			if slices.Contains(families(want), "pipe-network") || slices.Contains(families(want), "heat-network") {
				tolerance = 1e-2 // their tangents lie on a grid
			}
			before, after := valueOf(want.RootBound.After), valueOf(got.RootBound.After)
			if before != after && !near(&after, before, tolerance) {
				t.Errorf("%s, %s: the bound is %g, and was %g", m.Name, how, after, before)
			}
		}
	}
}

func valueOf(bound *float64) float64 {
	if bound == nil {
		return math.Inf(-1)
	}
	return *bound
}

func TestValueAtTheEndOfTheDoublesIsUnboundedNotOptimal(t *testing.T) {
	m := onGrid("x", "x").Model
	problem := bnb.Problem{Model: m, System: model.NewSystem(m), Start: []float64{-math.MaxFloat64}}
	result := bnb.Solve(context.Background(), problem, bnb.Options{})
	if result.Status != bnb.Unbounded {
		t.Errorf("got %+v", result)
	}
}

func TestRoundedDataAreNotCalledInfeasible(t *testing.T) {
	c := onGrid("x[0,1] y[0,1] z[0,1]", "x*y - z*x", "x + y + z == 1", "0.333333*(x + y + z) == 0.3333335")
	_, analysing := c.Analyze(context.Background(), grcfind.Options{})
	_, solving := c.Solve(context.Background(), grcfind.SolveOptions{})
	if analysing != nil || solving != nil {
		t.Error(analysing, solving)
	}
}

// The point of the presolved model loses a little on its way back. The bound is above zero, so no absolute gap applies.
func TestATinyOptimumIsHeldToTheRelativeGap(t *testing.T) {
	for _, seed := range []uint64{4633, 13175, 25643, 25648, 29907} {
		o := grcfind.SolveOptions{NodeLimit: 10}
		o.Disable = []string{"simplex-first"}
		if _, err := hunt.Generate(seed).Solve(t.Context(), o); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
