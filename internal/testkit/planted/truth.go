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
	// Excess is at most the largest miss of a row, as a multiple of the tolerance that the row's terms give it.
	Excess float64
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
	tolerance := 0.0
	note := func(excess value) {
		switch {
		case excess.absent:
			t.Violation, t.Excess = interval.Point(math.Inf(1)), math.Inf(1)
		case !excess.isDefined():
			t.Violation.Hi = math.Inf(1)
		default:
			t.Violation.Lo = max(t.Violation.Lo, excess.enclosure.Lo)
			t.Violation.Hi = max(t.Violation.Hi, excess.enclosure.Hi)
			if excess.enclosure.Lo > t.Excess*tolerance {
				t.Excess = excess.enclosure.Lo / tolerance
			}
		}
	}
	if !objective.isDefined() {
		note(objective)
	}
	for _, c := range m.Constraints {
		body := evaluate(c.Body, point)
		size := max(largestTerm(c.Body, x), body.enclosure.Mag())
		if tolerance = max(1e-6*min(size, 1), 1e-12*size); !body.isDefined() {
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

// largestTerm returns the size of e's largest term, with its products and the powers of its sums multiplied out. Any
// other function counts with its value or its arguments' terms, which is generous near its zeros.
func largestTerm(e *symbolic.Expr, x []float64) float64 {
	size, value := 0.0, math.Abs(symbolic.Evaluate(e, x))
	switch e.Op {
	case symbolic.OpSum, symbolic.OpSub, symbolic.OpNeg:
		for _, arg := range e.Args {
			size = max(size, largestTerm(arg, x))
		}
	case symbolic.OpProduct:
		size = 1
		for _, arg := range e.Args {
			size *= largestTerm(arg, x)
		}
	case symbolic.OpDiv:
		size = largestTerm(e.Args[0], x) / math.Abs(symbolic.Evaluate(e.Args[1], x))
	case symbolic.OpPow:
		size = math.Pow(largestTerm(e.Args[0], x), symbolic.Evaluate(e.Args[1], x))
	case symbolic.OpCall:
		for _, arg := range e.Args {
			inner := largestTerm(arg, x)
			size = max(size, inner, math.Sqrt(inner))
		}
	}
	if !(size > value) {
		return value
	}
	return size
}

// Grid returns every point that has one of the given values in each coordinate.
func Grid(axes [][]float64) (points [][]float64) {
	if len(axes) == 0 {
		return [][]float64{nil}
	}
	last := len(axes) - 1
	for _, start := range Grid(axes[:last]) {
		for _, x := range axes[last] {
			points = append(points, append(slices.Clip(start), x))
		}
	}
	return points
}
