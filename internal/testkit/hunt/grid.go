package hunt

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// gridPoints is the most points that a grid tries.
const gridPoints = 300

// OnGrid returns the case with each row widened by margin, so that equalities have an inside, and with the feasible
// points of a grid. The grid holds each finite bound, and the whole numbers near zero, where domains end.
func (c Case) OnGrid(margin float64) Case {
	wide := c.Model.Clone()
	for i := range wide.Constraints {
		row := &wide.Constraints[i]
		row.Lower.Value = row.Lower.Value.Sub(symbolic.Decimal(margin))
		row.Upper.Value = row.Upper.Value.Add(symbolic.Decimal(margin))
	}
	result := Case{Model: wide, Points: slices.Clone(c.Points)}
	steps := int(math.Pow(gridPoints, 1/float64(len(wide.Variables))))
	axes := make([][]float64, len(wide.Variables))
	for j, v := range wide.Variables {
		axes[j] = axis(v, steps)
	}
	for _, point := range planted.Grid(axes) {
		if isClearlyFeasible(wide, point) {
			result.Points = append(result.Points, point)
		}
	}
	return result
}

// axis returns up to steps values of a variable. All are multiples of 1/8, so that sums of them are exact.
func axis(v model.Variable, steps int) []float64 {
	const reach, perUnit = 8, 8
	lower, upper := v.Range()
	lo, hi := max(lower.Below(), -reach), min(upper.Above(), reach)
	wanted := []float64{lo, hi, 0, 1, -1, 2}
	for k := range steps {
		wanted = append(wanted, lo+(hi-lo)*math.Mod(float64(k+1)*math.Phi, 1))
	}
	var values []float64
	for _, value := range wanted {
		if value = math.Round(value*perUnit) / perUnit; v.Type != model.Continuous {
			value = math.Round(value)
		}
		if lo <= value && value <= hi && len(values) < steps && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

// isClearlyFeasible leaves out the points beside a pole, which may be defined only by rounding.
func isClearlyFeasible(m *model.Model, point []float64) bool {
	const largest = 1e9
	isExtreme := func(e *symbolic.Expr) bool {
		size := math.Abs(symbolic.Evaluate(e, point))
		isModerate := size < largest && (size == 0 || size > 1/largest)
		return len(e.Args) > 0 && !isModerate
	}
	return planted.Violation(m, point) <= 0 &&
		!slices.ContainsFunc(m.Expressions(), func(e *symbolic.Expr) bool { return e.Contains(isExtreme) })
}
