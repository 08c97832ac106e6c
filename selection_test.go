package grcfind_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/symbolic"
)

func TestRowsThatStallTheTreeAreDropped(t *testing.T) {
	m := load(t, "flat_tree")
	a := analyze(t, m, grcfind.Options{})
	if !slices.ContainsFunc(a.Constraints, func(c grcfind.Candidate) bool { return strings.Contains(c.Reason, "stalls") }) {
		t.Error("no row was dropped for a stalled tree")
	}
	if len(a.Strengthened.Constraints) != len(m.Constraints) || *a.RootBound.After != *a.RootBound.Before {
		t.Errorf("%d rows were added, and the bound rose to %g", len(a.Strengthened.Constraints)-len(m.Constraints), *a.RootBound.After)
	}
}

func TestARowWithHugeTermsHoldsInDoubles(t *testing.T) {
	m := models.Parse(t, "min t^6/1e21 - 0.9*t^3/1e10 - y*t/5000; 3003 <= t <= 4507; 1 <= y <= 2; t*y <= 7030")
	a := analyze(t, m, grcfind.Options{Effort: grcfind.EffortFull})
	huge := 0
	for temperature := 3003.3; temperature < 4500; temperature += 37.1 {
		point := append([]float64{temperature, 1}, make([]float64, len(a.Names)-2)...)
		for _, v := range a.Variables {
			point[slices.Index(a.Names, v.Name)] = symbolic.Evaluate(v.Expr, point)
		}
		for _, c := range a.Constraints {
			if !c.Kept || !strings.Contains(c.Expr, "t^6") {
				continue
			}
			huge++
			value, row := symbolic.Evaluate(c.Row.Body, point), c.Row
			if row.Lower.Finite && value < row.Lower.Value.Float()-1e-6 || row.Upper.Finite && value > row.Upper.Value.Float()+1e-6 {
				t.Fatalf("%s is %g at t = %g", c.Expr, value, temperature)
			}
		}
	}
	if huge == 0 {
		t.Error("no kept row has a huge term")
	}
}
