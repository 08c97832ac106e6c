package planted

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Truth is what exact arithmetic says of a point whose coordinates are read as they are printed. It shares no code
// with the check that the solver makes.
type Truth struct {
	// Violation encloses the most by which a row is missed, unscaled. It is +Inf where a part is undefined.
	Violation interval.Interval
	// Objective encloses the minimised objective.
	Objective interval.Interval
}

// TruthAt evaluates the rows and the objective of m.
func TruthAt(m *model.Model, x []float64) Truth {
	point := make([]value, len(x))
	for j := range x {
		point[j] = exactly(symbolic.Decimal(x[j]))
	}
	objective := evaluate(m.Minimand(), point)
	t := Truth{Objective: objective.enclosure}
	note := func(excess value) {
		switch {
		case excess.absent:
			t.Violation = interval.Point(math.Inf(1))
		case !excess.isDefined():
			t.Violation.Hi = math.Inf(1)
		default:
			t.Violation = interval.Interval{Lo: max(t.Violation.Lo, excess.enclosure.Lo), Hi: max(t.Violation.Hi, excess.enclosure.Hi)}
		}
	}
	if !objective.isDefined() {
		note(objective)
	}
	for _, c := range m.Constraints {
		body := evaluate(c.Body, point)
		if !body.isDefined() {
			note(body)
			continue
		}
		if c.Lower.Finite {
			note(exactly(c.Lower.Value).add(body.neg()))
		}
		if c.Upper.Finite {
			note(body.add(exactly(c.Upper.Value.Neg())))
		}
	}
	return t
}

// feasibleAmong returns the points of a grid that certainly meet every row exactly.
func feasibleAmong(m *model.Model, axes [][]float64) (points [][]float64) {
	var fill func(point []float64)
	fill = func(point []float64) {
		if len(point) < len(axes) {
			for _, x := range axes[len(point)] {
				fill(append(point, x))
			}
		} else if TruthAt(m, point).Violation.Hi == 0 {
			points = append(points, slices.Clone(point))
		}
	}
	fill(nil)
	return points
}
