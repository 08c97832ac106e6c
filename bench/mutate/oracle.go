package main

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// oracle compares problems by their values at points. It shares the readers with verify, and none of its algebra.
type oracle struct {
	original *model.Model
	points   [][]float64 // in the order of names
	faults   []string    // why the original excludes each point
}

func newOracle(m *model.Model) *oracle {
	values := []float64{-2, -1, 0, 0.5, 1, 2, 3, 5, 6}
	o := &oracle{original: m, points: planted.Grid([][]float64{values, values, values, {0, 0.5, 1}})}
	for _, point := range o.points {
		o.faults = append(o.faults, excludes(m, valuesOf(m, point), true))
	}
	return o
}

func valuesOf(m *model.Model, point []float64) []float64 {
	x := make([]float64, len(m.Variables))
	for i, v := range m.Variables {
		x[i] = point[slices.Index(names, v.Name)]
	}
	return x
}

// difference says how m differs from the original, or returns "". A solver may honour a redundant row or ignore it,
// so m must be the same problem either way.
func (o *oracle) difference(m *model.Model) string {
	if !slices.Equal(slices.Sorted(slices.Values(m.VariableNames())), slices.Sorted(slices.Values(names))) {
		return "other variables"
	}
	for i, point := range o.points {
		x := valuesOf(m, point)
		switch fault := excludes(m, x, true); {
		case o.faults[i] == "" && fault != "":
			return "a point lost to " + fault
		case o.faults[i] != "" && fault == "":
			return "a point gained from " + o.faults[i]
		case fault != "" && excludes(m, x, false) == "":
			return "a needed row marked redundant"
		case fault == "" && (m.Maximizes() != o.original.Maximizes() ||
			math.Abs(value(m.Minimand(), x)-value(o.original.Minimand(), valuesOf(o.original, point))) > tolerance):
			return "another objective"
		}
	}
	return ""
}

const tolerance = 1e-9

// excludes returns the kind of part that makes x infeasible, or "".
func excludes(m *model.Model, x []float64, withRedundant bool) string {
	for i, v := range m.Variables {
		lower, upper := v.Range()
		if x[i] < lower.Below() || x[i] > upper.Above() || v.Type != model.Continuous && x[i] != math.Round(x[i]) {
			return "a variable's range"
		}
	}
	for _, row := range append(slices.Clip(m.Constraints), model.Constraint{Body: m.Minimand()}) {
		switch at := value(row.Body, x); {
		case row.Redundant && !withRedundant:
		case math.IsNaN(at):
			return "a domain"
		case !holds(row, at):
			return "a row"
		}
	}
	return violatedCondition(m, x)
}

func holds(row model.Constraint, at float64) bool {
	slack := tolerance * max(1, math.Abs(at))
	return row.Lower.Below()-slack <= at && at <= row.Upper.Above()+slack
}

func violatedCondition(m *model.Model, x []float64) string {
	c := m.Conditions()
	for _, set := range c.Sets {
		first := slices.IndexFunc(set.Members, func(i int) bool { return x[i] != 0 })
		beyond := set.Members[min(first+set.Type, len(set.Members)):]
		if first >= 0 && slices.ContainsFunc(beyond, func(i int) bool { return x[i] != 0 }) {
			return "an SOS set"
		}
	}
	for _, i := range c.Indicators {
		if at := value(i.Row.Body, x); math.IsNaN(at) || (x[i.Variable] == 0) == i.Negated && !holds(i.Row, at) {
			return "an indicator row"
		}
	}
	for _, semi := range c.SemiContinuous {
		if x[semi.Variable] != 0 && x[semi.Variable] < semi.Threshold.Float() {
			return "a threshold"
		}
	}
	for _, pair := range c.Complements {
		lower, upper := m.Variables[pair.Variable].Range()
		at := value(m.Constraints[pair.Row].Body, x)
		if at > tolerance && x[pair.Variable] > lower.Below() || at < -tolerance && x[pair.Variable] < upper.Above() {
			return "a complement"
		}
	}
	return ""
}

// value is symbolic.Evaluate, and knows the one condition of the random models too.
func value(e *symbolic.Expr, x []float64) float64 {
	if len(e.Args) == 0 {
		return symbolic.Evaluate(e, x)
	}
	values, places := make([]float64, len(e.Args)), make([]*symbolic.Expr, len(e.Args))
	for i, arg := range e.Args {
		values[i], places[i] = value(arg, x), symbolic.Var(i)
	}
	switch {
	case e.Name == "le" && values[0] <= values[1]:
		return 1
	case e.Name == "le" && values[0] > values[1]:
		return 0
	case e.Name == "if" && values[0] == 0:
		return values[2]
	case e.Name == "if" && !math.IsNaN(values[0]):
		return values[1]
	}
	return symbolic.Evaluate(&symbolic.Expr{Op: e.Op, Name: e.Name, Args: places}, values)
}
