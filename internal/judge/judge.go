// Package judge decides whether a point satisfies a model, so that no rounding error can pass for a solution.
//
// Coordinates are read as the decimals that are printed for them. Interval arithmetic in doubles settles most rows.
// The others are evaluated again in rational arithmetic, with a bound on the error of each irrational function.
package judge

import (
	"math"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/internal/scaling"
	"github.com/grcfind/grcfind/internal/stepwise"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Verdict is what could be proved of a point.
type Verdict uint8

// The verdicts, from the worst to the best.
const (
	Infeasible Verdict = iota // a row is violated, or some part of the model is undefined
	Undecided
	Feasible
)

// objectiveAccuracy is the error, relative to its size, with which an objective value is reported.
const objectiveAccuracy = 1e-10

// node is one distinct subexpression. Its arguments come before it.
type node struct {
	*symbolic.Expr
	args     []int32
	constant float64
	function symbolic.Function // of the first argument, for a known function or a constant power
}

// Judge evaluates one model. It serves one goroutine.
type Judge struct {
	model   *model.Model
	nodes   []node
	outputs []int32 // the rows, then the objective
	// enclosures holds each node's value at the last point, and is empty where doubles cannot show that it has one.
	enclosures []interval.Interval
	// sizes holds each node's terms at the last point, and margins what follows from them for each row.
	sizes     []terms
	margins   []Margin
	arguments []float64
	// suggestedSizes returns the decimal logarithm of the size that the model's numbers suggest for each variable.
	suggestedSizes func() []float64
}

// New returns the judge of a model, which must not change afterwards.
func New(m *model.Model) *Judge {
	j, places := &Judge{model: m}, map[identity]int32{}
	j.suggestedSizes = sync.OnceValue(func() []float64 { return scaling.Sizes(m) })
	for _, c := range m.Constraints {
		j.outputs = append(j.outputs, j.add(c.Body, places))
	}
	j.outputs = append(j.outputs, j.add(m.Minimand(), places))
	return j
}

// Knows reports whether a judge can evaluate the function with this name and number of arguments.
func Knows(name string, args int) bool {
	return symbolic.CanEvaluate(name, args) || stepwise.Defines(name, args)
}

// identity tells subexpressions apart. Equal variables and constants share a node, since they are most of a model.
type identity struct {
	inner    *symbolic.Expr
	variable int // plus one
	constant symbolic.Rat
}

func identityOf(e *symbolic.Expr) identity {
	switch e.Op {
	case symbolic.OpVar:
		return identity{variable: e.Index + 1}
	case symbolic.OpConst:
		return identity{constant: e.Value}
	}
	return identity{inner: e}
}

func (j *Judge) add(e *symbolic.Expr, places map[identity]int32) int32 {
	key := identityOf(e)
	place, found := places[key]
	if found {
		return place
	}
	if e.Op == symbolic.OpCall {
		if primitive := stepwise.Rewritten(e.Name, e.Args); primitive != nil {
			places[key] = j.add(primitive, places)
			return places[key]
		}
	}
	n, enclosure := node{Expr: e, args: make([]int32, len(e.Args))}, interval.Empty()
	for i, arg := range e.Args {
		n.args[i] = j.add(arg, places)
	}
	switch {
	case e.Op == symbolic.OpConst:
		n.constant, enclosure = e.Value.Float(), e.Value.Interval()
	case e.Op == symbolic.OpPow && e.Args[1].Op == symbolic.OpConst:
		n.function = symbolic.Power(e.Args[1].Value)
	case e.Op == symbolic.OpCall && len(e.Args) == 1:
		n.function, _ = symbolic.LookupFunction(e.Name)
	}
	place = int32(len(j.nodes))
	j.nodes, j.enclosures, places[key] = append(j.nodes, n), append(j.enclosures, enclosure), place
	return place
}

// Printed judges the rows at the decimals that are printed for x, each to its tolerance. For a feasible point it also
// returns the minimised objective. Bounds and integrality are the caller's to check.
func (j *Judge) Printed(x []float64) (Verdict, float64) {
	j.enclose(x)
	e := newEvaluation(j, slices.Clone(x), symbolic.Decimal)
	if verdict := e.rows(j.Margins(x)); verdict != Feasible {
		return verdict, 0
	}
	objective := j.outputs[len(j.model.Constraints)]
	// The value in doubles is preferred where it is right, since it is the one that a reader will compute.
	plain := symbolic.Evaluate(j.nodes[objective].Expr, x)
	if quick := j.enclosures[objective]; quick.Contains(plain) && isAccurate(quick) {
		return Feasible, plain + 0
	}
	switch value := e.value(objective); {
	case value.state != Feasible:
		return value.state, 0
	case isAccurate(value.enclosure()) || value.radius <= objectiveAccuracy*min(1, j.sizes[objective].largest):
		return Feasible, value.centre.Float() + 0
	}
	return Undecided, 0
}

// LastMargins returns the margins of the rows at the point that was judged last.
func (j *Judge) LastMargins() []Margin { return j.margins }

// LowerBound bounds the minimised objective over the box that holds only the exact doubles x. It is +Inf if that
// point is certainly not feasible, and -Inf if nothing is known.
func (j *Judge) LowerBound(x []float64) float64 {
	j.enclose(x)
	e := newEvaluation(j, x, symbolic.Exact)
	objective := e.value(j.outputs[len(j.model.Constraints)])
	switch {
	case objective.state == Infeasible || e.rows(make([]Margin, len(j.model.Constraints))) == Infeasible:
		return math.Inf(1)
	case objective.state == Undecided:
		return math.Inf(-1)
	}
	return objective.enclosure().Lo
}

// Constant returns the value of an expression without variables, if it is known exactly.
func Constant(e *symbolic.Expr) (symbolic.Rat, bool) {
	j := New(&model.Model{Objective: &model.Objective{Expr: e}})
	value := newEvaluation(j, nil, nil).value(j.outputs[0])
	return value.centre, value.isExact()
}

func isAccurate(x interval.Interval) bool {
	return x.IsBounded() && x.Hi-x.Lo <= objectiveAccuracy*math.Abs(x.Lo)
}

// enclose evaluates every node in intervals that hold x in either reading.
func (j *Judge) enclose(x []float64) {
	for i := range j.nodes {
		switch n := &j.nodes[i]; n.Op {
		case symbolic.OpConst:
		case symbolic.OpVar:
			value := x[n.Index]
			if j.enclosures[i] = interval.Point(value); value != math.Trunc(value) || math.Abs(value) > 1e15 {
				j.enclosures[i] = interval.Interval{Lo: math.Nextafter(value, math.Inf(-1)), Hi: math.Nextafter(value, math.Inf(1))}
			}
		default:
			j.enclosures[i] = j.encloseNode(n)
		}
	}
}

func (j *Judge) encloseNode(n *node) interval.Interval {
	arg := func(i int) interval.Interval { return j.enclosures[n.args[i]] }
	switch {
	case n.Op == symbolic.OpSum:
		total := interval.Point(0)
		for i := range n.args {
			total = total.Add(arg(i))
		}
		return total
	case n.Op == symbolic.OpProduct:
		total := interval.Point(1)
		for i := range n.args {
			total = total.Mul(arg(i))
		}
		return total
	case n.Op == symbolic.OpSub:
		return arg(0).Sub(arg(1))
	case n.Op == symbolic.OpNeg:
		return arg(0).Neg()
	case n.Op == symbolic.OpDiv && !arg(1).Contains(0):
		return arg(0).Div(arg(1))
	case n.function != nil && !arg(0).IsEmpty() && n.function.Defined(arg(0)):
		return n.function.Range(arg(0))
	}
	return interval.Empty()
}

// rows returns the worst verdict on any row.
func (e *evaluation) rows(margins []Margin) Verdict {
	worst := Feasible
	for i, c := range e.model.Constraints {
		place, margin := e.outputs[i], margins[i]
		quick := e.enclosures[place]
		if !quick.IsEmpty() && (!c.Lower.Finite || interval.AddUp(c.Lower.Above(), -margin.Usual) <= quick.Lo) &&
			(!c.Upper.Finite || quick.Hi <= interval.AddDown(c.Upper.Below(), margin.Usual)) {
			continue
		}
		if worst = min(worst, e.value(place).state); c.Lower.Finite {
			worst = min(worst, e.side(place, whole(1), c.Lower.Value, margin))
		}
		if c.Upper.Finite {
			worst = min(worst, e.side(place, whole(-1), c.Upper.Value.Neg(), margin))
		}
		if worst == Infeasible {
			break
		}
	}
	return worst
}

// side judges the claim sign*node >= least.
func (e *evaluation) side(place int32, sign ball, least symbolic.Rat, margin Margin) Verdict {
	within := func(tolerance float64) func(ball) Verdict {
		return func(body ball) Verdict { return body.mul(sign).isAtLeast(least.Sub(symbolic.Decimal(tolerance))) }
	}
	verdict := within(margin.Usual)(e.value(place))
	if verdict != Feasible && margin.Rounding > margin.Usual && within(margin.Rounding)(e.value(place)) == Feasible &&
		e.blamesRounding(place, within(margin.Usual)) {
		return Feasible
	}
	return verdict
}
