package hunt

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// rounding is the relative violation that comes from holding a feasible point in doubles.
const rounding = 1e-9

// Case is a model and some of its feasible points.
type Case struct {
	Model  *model.Model
	Points [][]float64
	// Exact says that Points are exactly feasible as printed, that there may be none, and that no ray is endless.
	Exact bool
	// Rounded says that the data may contradict each other in their last digits.
	Rounded bool
}

// Generate returns the planted model of a seed. Of the models with few variables, about half are put on a grid.
func Generate(seed uint64) Case {
	const fewVariables, margin = 5, 0.5
	m, point := planted.Generate(seed)
	c := Case{Model: m, Points: [][]float64{point}}
	if len(point) <= fewVariables && bits.OnesCount64(seed)%2 == 0 {
		return c.OnGrid(margin)
	}
	return c
}

// Respelt returns the planted model of a seed, disjunctive or not, in other spellings.
func Respelt(seed uint64) Case {
	m, point := planted.Respelt(seed)
	return Case{Model: m, Points: [][]float64{point}}
}

// Network returns the planted network of a seed. Successive seeds go through pipes, pumps, exchangers and treatment, in
// every style.
func Network(seed uint64) Case {
	return oneOf(seed, planted.Pipes, planted.Station, planted.Exchangers, planted.Treatment)
}

// Principled returns the store, truss or set of tanks of a seed.
func Principled(seed uint64) Case { return oneOf(seed, planted.Store, planted.Truss, planted.Tanks) }

func oneOf(seed uint64, families ...planted.Family) Case {
	const styles = 4
	n := uint64(len(families))
	m, point := families[seed%n].Generate(seed, planted.Style(seed/n%styles))
	return Case{Model: m, Points: [][]float64{point}}
}

// AtEdge returns the tiny model of a seed that lies at the edges of domains and of floating point.
func AtEdge(seed uint64) Case {
	m, points := planted.Edge(seed)
	return Case{Model: m, Points: points, Exact: true}
}

// Admitting returns the case with one more point, and with the rows and bounds that the point violates widened to it.
func (c Case) Admitting(point []float64) Case {
	wide, point := c.Model.Clone(), slices.Clone(point)
	admit := func(value float64, lower, upper *model.Bound) {
		const room = 1 + 0x1p-10
		if short := lower.Below() - value; short > 0 {
			lower.Value = lower.Value.Sub(symbolic.Decimal(room * short))
		}
		if excess := value - upper.Above(); excess > 0 {
			upper.Value = upper.Value.Add(symbolic.Decimal(room * excess))
		}
	}
	for j := range wide.Variables {
		v := &wide.Variables[j]
		if v.Type != model.Continuous {
			point[j] = math.Round(point[j])
		}
		admit(point[j], &v.Lower, &v.Upper)
	}
	for i := range wide.Constraints {
		row := &wide.Constraints[i]
		admit(symbolic.Evaluate(row.Body, point), &row.Lower, &row.Upper)
	}
	return Case{Model: wide, Points: append(slices.Clone(c.Points), point)}
}

// CheckBound returns an error if a known point is better than a bound on the minimised objective.
func (c Case) CheckBound(what string, bound float64) error {
	if math.IsInf(bound, -1) {
		return nil
	}
	if math.IsInf(bound, 1) || math.IsNaN(bound) {
		return fmt.Errorf("%s is %g, but the model is feasible", what, bound)
	}
	row := model.Constraint{Body: c.Model.Minimand(), Lower: model.At(symbolic.Exact(bound))}
	claim := model.Model{Constraints: []model.Constraint{row}}
	for _, point := range c.Points {
		if c.Exact {
			if value := planted.TruthAt(c.Model, point).Objective.Hi; value < bound {
				return fmt.Errorf("%s is %.17g, but the point %v has the value %.17g", what, bound, point, value)
			}
		} else if planted.Violation(&claim, point) > rounding {
			value := symbolic.Evaluate(c.Model.Minimand(), point)
			return fmt.Errorf("%s is %.12g, but the point %v has the value %.12g", what, bound, point, value)
		}
	}
	return nil
}

// minimised turns a reported value into one of the minimised objective. A missing one becomes absent.
func (c Case) minimised(value *float64, absent float64) float64 {
	switch {
	case value == nil:
		return absent
	case c.Model.Maximizes():
		return -*value
	}
	return *value
}
