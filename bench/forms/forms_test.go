package main

import (
	"math"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/symbolic"
)

// A form that cut off the optimum would look faster than it is.
func TestEveryFormAdmitsTheBestPoint(t *testing.T) {
	const tolerance = 1e-3 // the rows' terms reach 1e5
	for _, name := range []string{"ex1_separation", "ex3_power_flow", "ex5_water_treatment"} {
		m, _, err := modelfile.Read("../../testdata/" + name + ".json")
		if err != nil {
			t.Fatal(err)
		}
		a, err := grcfind.Analyze(t.Context(), m, grcfind.Options{})
		if err != nil || a.Start == nil || len(a.Strengthened.Constraints) == len(m.Constraints) {
			t.Fatalf("%s gains no start or no row: %v", name, err)
		}
		var point []float64
		for _, v := range a.Strengthened.Variables {
			point = append(point, *v.Start)
		}
		if _, feasible := local.New(m, nil).Check(point[:len(m.Variables)]); !feasible {
			t.Fatalf("%s: the start is not feasible", name)
		}
		for form, change := range forms {
			d := newDraft(m, a.Strengthened)
			change(d)
			excess := 0.0
			for _, c := range d.added {
				value := symbolic.Evaluate(c.Body, point)
				excess = math.Max(excess, max(c.Lower.Below()-value, value-c.Upper.Above()))
			}
			for i, v := range d.variables {
				excess = math.Max(excess, max(v.Lower.Below()-point[i], point[i]-v.Upper.Above()))
			}
			if !(excess <= tolerance) {
				t.Errorf("%s as %s: the point is off by %g", name, form, excess)
			}
		}
	}
}
