// Package designs helps to list a model's best points that differ in their integers.
//
// The next design is the optimum of the model with a no-good row (Balas and Jeroslow, 1972) for each earlier one. The
// rows are part of the model that is presolved and searched for symmetry, so no reduction can hide a design.
package designs

import (
	"math"
	"slices"
	"strconv"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// Integers returns the places of a model's integer variables.
func Integers(m *model.Model) (places []int) {
	for j, v := range m.Variables {
		if v.Type != model.Continuous {
			places = append(places, j)
		}
	}
	return places
}

// Without returns m without the points that agree with x in all the given integers. m's variables keep their places.
//
// The new row says that the distances from x add up to 1 or more. The distance of an integer at one of its bounds is
// linear. Any other gets a binary for each way, which forces it that way.
func Without(m *model.Model, integers []int, x []float64) *model.Model {
	rest, conditions := m.Clone(), m.Conditions()
	rest.Extras = nil
	conditions.Indicators = slices.Clone(conditions.Indicators)
	one := symbolic.Int(1)
	var distances []*symbolic.Expr
	addWay := func(row model.Constraint) {
		way := len(rest.Variables)
		rest.Variables = append(rest.Variables, model.Variable{Name: " way " + strconv.Itoa(way), Type: model.Binary})
		conditions.Indicators = append(conditions.Indicators, model.Indicator{Variable: way, Row: row})
		distances = append(distances, symbolic.Var(way))
	}
	for _, j := range integers {
		lower, upper := m.Variables[j].Range()
		variable, value := symbolic.Var(j), symbolic.Exact(math.Round(x[j]))
		canFall := !lower.Finite || lower.Value.Cmp(value.Sub(one)) <= 0
		canRise := !upper.Finite || upper.Value.Cmp(value.Add(one)) >= 0
		switch {
		case canFall && canRise:
			addWay(model.Constraint{Body: variable, Upper: model.At(value.Sub(one))})
			addWay(model.Constraint{Body: variable, Lower: model.At(value.Add(one))})
		case canFall:
			distances = append(distances, symbolic.Sub(symbolic.Const(value), variable))
		case canRise:
			distances = append(distances, symbolic.Sub(variable, symbolic.Const(value)))
		}
	}
	// No name of the user's begins with a space.
	name := " no-good " + strconv.Itoa(len(m.Constraints))
	noGood := model.Constraint{Name: name, Body: symbolic.Sum(distances...), Lower: model.At(one)}
	rest.Constraints = append(rest.Constraints, noGood)
	rest.SetConditions(conditions)
	return rest
}
