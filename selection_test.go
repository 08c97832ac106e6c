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
	m := models.Parse(t, "min t^6/1e15 - 0.9*t^3/1e7 - y*t/500; 300.3 <= t <= 450.7; 1 <= y <= 2; t*y <= 703")
	a := analyze(t, m, grcfind.Options{Effort: grcfind.EffortFull})
	start := make([]float64, len(a.Strengthened.Variables))
	for i, v := range a.Strengthened.Variables {
		start[i] = *v.Start
	}
	huge := 0
	for _, c := range a.Strengthened.Constraints[len(m.Constraints):] {
		if value := symbolic.Evaluate(c.Body, start); c.Lower.Finite && value < c.Lower.Value.Float()-1e-6 || c.Upper.Finite && value > c.Upper.Value.Float()+1e-6 {
			t.Errorf("%s is %g at the start", c.Format(a.Names), value)
		}
		if strings.Contains(c.Format(a.Names), "t^6") {
			huge++
		}
	}
	if huge == 0 {
		t.Error("no kept row has a huge term")
	}
}
