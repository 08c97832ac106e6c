package judge

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

const (
	// reach is the share of its value by which a variable is moved, to see whether a row can be met beside a point.
	reach = 10 * roundingShare
	// runaway is the number of decades by which a variable may pass the size that the model suggests for it.
	runaway = 4
	// mostProbes bounds the variables that are tried for one row.
	mostProbes = 8
)

// blamesRounding reports whether a row misses a side only because doubles are too coarse: moving one variable of its
// largest term in the last digits must take the row across that side. Otherwise x^2 - 2*x*y + y^2 == -1 would hold for
// all large x and y. A variable that has run off toward infinity is no excuse either.
func (e *evaluation) blamesRounding(place int32, holds func(ball) Verdict) bool {
	for _, j := range e.appendVariables(nil, place) {
		if math.Log10(math.Abs(e.x[j])) > e.suggestedSizes()[j]+runaway {
			continue
		}
		value := e.x[j]
		for _, share := range [...]float64{1 - reach, 1 + reach} {
			e.x[j] = value * share
			verdict := holds(newEvaluation(e.Judge, e.x, e.read).value(place))
			if e.x[j] = value; verdict == Feasible {
				return true
			}
		}
	}
	return false
}

// appendVariables appends some continuous variables of a node's largest term.
func (j *Judge) appendVariables(variables []int, place int32) []int {
	n, size := &j.nodes[place], j.sizes[place]
	if !size.continuous || len(variables) >= mostProbes {
		return variables
	}
	if n.Op == symbolic.OpVar {
		return append(variables, n.Index)
	}
	args := n.args
	if n.Op == symbolic.OpSum || n.Op == symbolic.OpSub {
		isLargest := func(arg int32) bool { return j.sizes[arg].continuous && !(j.sizes[arg].rounded < size.rounded) }
		largest := slices.IndexFunc(args, isLargest)
		args = args[largest : largest+1]
	}
	for _, arg := range args {
		variables = j.appendVariables(variables, arg)
	}
	return variables
}
