package judge

import (
	"math"

	"github.com/grcfind/grcfind/internal/stepwise"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// Tolerance is how far a row may be missed. If its terms are all below 1, it is a share of the largest.
	Tolerance = 1e-6
	// roundingShare is the share of a large term by which a row may be missed, since doubles come little nearer.
	roundingShare = 1e-12
	// nudge is the share of its terms by which an argument is moved, to size a function that is near a zero.
	nudge = 1e-4
)

// terms describes an expression at a point, as the sum of the terms that multiplying it out would give.
type terms struct {
	value float64
	// largest is the size of the largest term.
	largest float64
	// rounded is the same for the terms that hold a continuous variable. The others suffer no rounding, so a big-M
	// earns its row no allowance.
	rounded float64
	// continuous reports whether there is such a term.
	continuous bool
}

// Margin says how far a row may be missed.
type Margin struct {
	// Usual is the tolerance. Rounding is the miss that is allowed if doubles cannot meet that.
	Usual, Rounding float64
}

// Widest returns the greater of the two.
func (m Margin) Widest() float64 { return max(m.Usual, m.Rounding) }

// Margins returns the margin of each row at x. The slice lasts until the next call.
func (j *Judge) Margins(x []float64) []Margin {
	j.sizes = j.sizes[:0]
	for i := range j.nodes {
		j.sizes = append(j.sizes, j.termsOf(&j.nodes[i], x))
	}
	j.margins = j.margins[:0]
	for i, c := range j.model.Constraints {
		body := j.sizes[j.outputs[i]]
		// The body's value stands for the side, which it must nearly equal for the margin to matter.
		margin := Margin{Tolerance * min(1, max(body.largest, math.Abs(body.value))), roundingShare * body.rounded}
		if !(margin.Widest() <= math.MaxFloat64) { // the doubles overflow, or meet a pole
			margin = Margin{Usual: Tolerance * min(1, max(sizeOf(c.Lower), sizeOf(c.Upper)))}
		}
		j.margins = append(j.margins, margin)
	}
	return j.margins
}

func sizeOf(side model.Bound) float64 { return math.Abs(side.Value.Float()) }

func (j *Judge) termsOf(n *node, x []float64) terms {
	switch n.Op {
	case symbolic.OpConst:
		return single(n.constant, false)
	case symbolic.OpVar:
		return single(x[n.Index], j.model.Variables[n.Index].Type == model.Continuous)
	case symbolic.OpSum, symbolic.OpSub, symbolic.OpNeg:
		var sum terms
		for i, arg := range n.args {
			sum = sum.plus(j.sizes[arg], n.Op == symbolic.OpNeg || n.Op == symbolic.OpSub && i == 1)
		}
		return sum
	case symbolic.OpProduct:
		product := single(1, false)
		for _, arg := range n.args {
			product = product.times(j.sizes[arg])
		}
		return product
	case symbolic.OpDiv:
		divisor := j.sizes[n.args[1]]
		return j.sizes[n.args[0]].times(single(1/divisor.value, divisor.continuous))
	}
	return j.termsOfCall(n)
}

func single(value float64, continuous bool) terms {
	t := terms{value: value, largest: math.Abs(value), continuous: continuous}
	if continuous {
		t.rounded = t.largest
	}
	return t
}

func (a terms) plus(b terms, negated bool) terms {
	if negated {
		b.value = -b.value
	}
	return terms{a.value + b.value, max(a.largest, b.largest), max(a.rounded, b.rounded), a.continuous || b.continuous}
}

func (a terms) times(b terms) terms {
	return terms{
		value:      a.value * b.value,
		largest:    a.asFactor() * b.asFactor(),
		rounded:    max(a.rounded*math.Abs(b.value), math.Abs(a.value)*b.rounded),
		continuous: a.continuous || b.continuous,
	}
}

// asFactor returns the size with which a factor counts. A switch such as 1 - y is exact, and is not multiplied out.
func (a terms) asFactor() float64 {
	if !a.continuous && a.value == math.Trunc(a.value) {
		return math.Abs(a.value)
	}
	return a.largest
}

// termsOfCall counts a power or a function as one term. At a zero such as that of sin(x) or (a - b)^2, its value is
// only what rounding has left, so it counts with the lesser of its values a nudge to either side.
func (j *Judge) termsOfCall(n *node) terms {
	values, continuous := j.arguments[:0], false
	for _, arg := range n.args {
		values = append(values, j.sizes[arg].value)
		continuous = continuous || j.sizes[arg].continuous
	}
	j.arguments = values
	switch {
	case n.Name == stepwise.When && values[0] == 0:
		return terms{}
	case n.Name == stepwise.When:
		return j.sizes[n.args[1]]
	case n.Name == stepwise.Step && values[0] >= 0:
		return single(1, false)
	case n.Name == stepwise.Step:
		return single(0, false)
	case n.Name == stepwise.Floor:
		return single(math.Floor(values[0]), false)
	case n.Name == "abs" || n.Name == "max" || n.Name == "min":
		return j.termsOfChoice(n, symbolic.CallValue(n.Name, values))
	case n.function == nil && n.Op == symbolic.OpPow:
		return single(symbolic.CallValue("pow", values), continuous)
	case n.function == nil:
		return single(symbolic.CallValue(n.Name, values), continuous)
	}
	// Rounding can carry an argument just outside its domain. Whether it truly is inside is decided exactly.
	domain, arg := n.function.Domain(), j.sizes[n.args[0]]
	t := single(n.function.Value(domain.Clamp(arg.value)), continuous)
	nearby := math.Inf(1)
	for _, at := range [...]float64{arg.value - nudge*arg.asFactor(), arg.value + nudge*arg.asFactor()} {
		if size := math.Abs(n.function.Value(at)); domain.Contains(at) && size < nearby {
			nearby = size
		}
	}
	if nearby > t.largest && nearby < math.Inf(1) {
		t.largest = nearby
	}
	return t
}

// termsOfChoice gives abs, min or max the terms of the arguments that it takes, or nearly takes.
func (j *Judge) termsOfChoice(n *node, value float64) terms {
	var chosen terms
	for _, place := range n.args {
		if arg := j.sizes[place]; n.Name == "abs" || math.Abs(arg.value-value) <= nudge*arg.largest {
			chosen = chosen.plus(arg, false)
		}
	}
	chosen.value = value
	return chosen
}
