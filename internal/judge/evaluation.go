package judge

import (
	"math"

	"github.com/grcfind/grcfind/internal/stepwise"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// evaluation computes the nodes that are asked for at one point, as balls.
type evaluation struct {
	*Judge
	x     []float64
	read  func(float64) symbolic.Rat
	known map[int32]ball
}

func newEvaluation(j *Judge, x []float64, read func(float64) symbolic.Rat) *evaluation {
	return &evaluation{Judge: j, x: x, read: read, known: map[int32]ball{}}
}

func (e *evaluation) value(place int32) ball {
	n := &e.nodes[place]
	switch n.Op {
	case symbolic.OpConst:
		return exactly(n.Value)
	case symbolic.OpVar:
		if !interval.IsFinite(e.x[n.Index]) {
			return undefined
		}
		return exactly(e.read(e.x[n.Index]))
	}
	value, found := e.known[place]
	if !found {
		value = e.compute(n)
		e.known[place] = value
	}
	return value
}

func (e *evaluation) compute(n *node) ball {
	if n.Op == symbolic.OpCall && n.Name == stepwise.When {
		if condition := e.value(n.args[0]); condition.state != Feasible || condition.centre.IsZero() {
			return condition
		}
		return e.value(n.args[1])
	}
	args, worst := make([]ball, len(n.args)), Feasible
	for i, arg := range n.args {
		args[i] = e.value(arg)
		worst = min(worst, args[i].state)
	}
	if worst != Feasible {
		return ball{state: worst}
	}
	switch n.Op {
	case symbolic.OpSum:
		return fold(whole(0), args, ball.add)
	case symbolic.OpProduct:
		return fold(whole(1), args, ball.mul)
	case symbolic.OpSub:
		return args[0].add(args[1].neg())
	case symbolic.OpNeg:
		return args[0].neg()
	case symbolic.OpDiv:
		return args[0].mul(args[1].inverse())
	case symbolic.OpPow:
		return args[0].pow(args[1])
	}
	return call(n, args)
}

func fold(result ball, args []ball, join func(a, b ball) ball) ball {
	for _, arg := range args {
		result = join(result, arg)
	}
	return result
}

func call(n *node, args []ball) ball {
	switch {
	case len(args) == 0:
		return unknown
	case n.Name == "max":
		return fold(args[0], args[1:], ball.max)
	case n.Name == "min":
		return fold(args[0], args[1:], func(a, b ball) ball { return a.neg().max(b.neg()).neg() })
	case n.Name == "pow" && len(args) == 2:
		return args[0].pow(args[1])
	case len(args) > 1:
		return unknown
	}
	switch a := args[0]; n.Name {
	case stepwise.Floor:
		return a.floor()
	case stepwise.Step:
		return [...]ball{Infeasible: whole(0), Undecided: unknown, Feasible: whole(1)}[a.isAtLeast(symbolic.Rat{})]
	case "abs":
		return a.max(a.neg())
	case "sqrt":
		return a.pow(exactly(symbolic.Fraction(1, 2)))
	case "exp":
		return a.exp()
	case "log":
		return a.log()
	}
	if n.function != nil {
		return args[0].apply(n.function)
	}
	return sampled(n.Name, args[0].enclosure())
}

// sampled encloses a smooth function of which only the values in doubles are known, on a very short interval.
func sampled(name string, x interval.Interval) ball {
	const libraryError = 1e-12
	a, b := symbolic.CallValue(name, []float64{x.Lo}), symbolic.CallValue(name, []float64{x.Hi})
	margin := libraryError * max(math.Abs(a), math.Abs(b))
	if !(math.Abs(a-b) <= margin) {
		return unknown
	}
	return enclosing(interval.Interval{Lo: min(a, b) - margin, Hi: max(a, b) + margin})
}
