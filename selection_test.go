package grcfind_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/symbolic"
)

func TestRowsThatStallTheTreeAreDropped(t *testing.T) {
	// The splitter's balance gives t >= 10 in every box. The last row keeps t at 12, which takes a large tree to show.
	text := "min t; s1 + s2 == 1; 0 <= s1, s2 <= 1; 0 <= f <= 10; a == s1*f; b == s2*f; t >= 10 + 9*(f - a - b)\nt >= 12"
	var bounds string
	for i := range 12 {
		text += fmt.Sprintf(" + exp(x%[1]d) - 1 - x%[1]d - 0.3*x%[1]d^2", i)
		bounds += fmt.Sprintf("; -1 <= x%d <= 2.5", i)
	}
	m := models.Parse(t, text+bounds)
	a := analyze(t, m, grcfind.Options{})
	stalls := func(c grcfind.Candidate) bool { return strings.Contains(c.Reason, "stalls") }
	if !slices.ContainsFunc(a.Constraints, stalls) {
		t.Error("no row was dropped for a stalled tree", *a.RootBound.Before, *a.RootBound.After, *a.Best)
	}
	if len(a.Strengthened.Constraints) != len(m.Constraints) || *a.RootBound.After != *a.RootBound.Before {
		added := len(a.Strengthened.Constraints) - len(m.Constraints)
		t.Errorf("%d rows were added, and the bound rose to %g", added, *a.RootBound.After)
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
			if row.Lower.Finite && value < row.Lower.Value.Float()-1e-6 ||
				row.Upper.Finite && value > row.Upper.Value.Float()+1e-6 {
				t.Fatalf("%s is %g at t = %g", c.Expr, value, temperature)
			}
		}
	}
	if huge == 0 {
		t.Error("no kept row has a huge term")
	}
}
