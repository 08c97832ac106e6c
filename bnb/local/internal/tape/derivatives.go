package tape

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// mostGradientWork bounds the products in one Jacobian, and so the memory of its plan.
	mostGradientWork = 30_000_000
	// mostHessianWork does the same for the Hessian. The curvature of nodes beyond it is left out.
	mostHessianWork = 10_000_000
	// mostNodeHessian bounds the entries of one node, such as the square of a long sum.
	mostNodeHessian = 1_000_000
	// differenceStep is the relative step of the central differences that stand in for an opaque call's derivatives.
	differenceStep = 1e-6
)

// Pair is the place of an entry in the upper triangle of a symmetric matrix: Row <= Column.
type Pair struct{ Row, Column int32 }

// Derivatives differentiates a tape. Each node's sparse gradient is built forward from its children's. The Hessian
// of a weighted sum of outputs is then the sum over nodes of adjoint * curvature * (outer product of gradients).
type Derivatives struct {
	// Pattern lists the entries of the Hessian that can be nonzero.
	Pattern []Pair

	tape     *Tape
	start    []int32 // of each node's gradient in index and gradient
	index    []int32
	gradient []float64
	varying  []int32 // the nodes whose gradient depends on the point
	scatter  []int32 // where each product of Differentiate is added, in the order that it makes them
	curved   []int32 // the nodes that add to the Hessian
	slots    []int32 // where each product of Hessian is added
	adjoint  []float64
	hessian  []float64
}

// NewDerivatives plans the derivatives of t. It returns nil if they are too dense to be worth computing.
func NewDerivatives(t *Tape) *Derivatives {
	d := &Derivatives{tape: t, start: make([]int32, 1, len(t.nodes)+1), adjoint: make([]float64, len(t.nodes))}
	if !d.planGradients() {
		return nil
	}
	d.planHessian()
	return d
}

func (d *Derivatives) of(node int32) (index []int32, gradient []float64) {
	from, to := d.start[node], d.start[node+1]
	return d.index[from:to], d.gradient[from:to]
}

// Gradient returns the variables of an output, in order, and its derivatives in them as of the last Differentiate.
func (d *Derivatives) Gradient(output int) (variables []int32, values []float64) {
	return d.of(int32(d.tape.firstOutput + output))
}

// IsLinear reports whether the gradient of an output is the same everywhere.
func (d *Derivatives) IsLinear(output int) bool {
	_, varies := slices.BinarySearch(d.varying, int32(d.tape.firstOutput+output))
	return !varies
}

func (d *Derivatives) planGradients() bool {
	t := d.tape
	place := make([]int32, t.variables)
	constant := make([]bool, len(t.nodes))
	var union []int32
	work := 0
	for i, n := range t.nodes {
		union = union[:0]
		if n.kind == variable {
			union = append(union, int32(i))
		}
		constant[i] = n.kind <= linear
		for _, e := range n.children {
			index, _ := d.of(e.node)
			if work += len(index); work > mostGradientWork {
				return false
			}
			union = append(union, index...)
			constant[i] = constant[i] && constant[e.node]
		}
		slices.Sort(union)
		for _, j := range slices.Compact(union) {
			place[j] = int32(len(d.index))
			d.index, d.gradient = append(d.index, j), append(d.gradient, 0)
		}
		d.start = append(d.start, int32(len(d.index)))
		d.planNode(int32(i), constant[i], place)
	}
	return true
}

// planNode computes a constant gradient now, and notes how to compute any other.
func (d *Derivatives) planNode(i int32, constant bool, place []int32) {
	n := &d.tape.nodes[i]
	if n.kind == variable {
		d.gradient[place[i]] = 1
	}
	if !constant {
		d.varying = append(d.varying, i)
	}
	for _, e := range n.children {
		index, gradient := d.of(e.node)
		for k, j := range index {
			if constant {
				d.gradient[place[j]] += e.weight * gradient[k]
			} else {
				d.scatter = append(d.scatter, place[j])
			}
		}
	}
}

func (d *Derivatives) planHessian() {
	known := map[Pair]int32{}
	for _, i := range d.varying {
		n := &d.tape.nodes[i]
		if n.kind != product && n.kind != unary {
			continue
		}
		left, _ := d.of(n.children[0].node)
		right, _ := d.of(n.children[len(n.children)-1].node)
		if size := len(left) * len(right); size > mostNodeHessian || len(d.slots)+size > mostHessianWork {
			continue
		}
		d.curved = append(d.curved, i)
		for k, a := range left {
			if n.kind == unary {
				right = left[k:]
			}
			for _, b := range right {
				pair := Pair{min(a, b), max(a, b)}
				slot, ok := known[pair]
				if !ok {
					slot = int32(len(d.Pattern))
					known[pair], d.Pattern = slot, append(d.Pattern, pair)
				}
				d.slots = append(d.slots, slot)
			}
		}
	}
	d.hessian = make([]float64, len(d.Pattern))
}

// Differentiate computes the gradients at the tape's current point.
func (d *Derivatives) Differentiate() {
	d.tape.Work += 2 * int64(len(d.scatter)+len(d.varying))
	scatter := d.scatter
	for _, i := range d.varying {
		n := &d.tape.nodes[i]
		d.tape.setPartials(n)
		clear(d.gradient[d.start[i]:d.start[i+1]])
		for _, e := range n.children {
			from := d.gradient[d.start[e.node]:d.start[e.node+1]]
			for k, g := range from {
				d.gradient[scatter[k]] += e.weight * g
			}
			scatter = scatter[len(from):]
		}
	}
}

func (t *Tape) setPartials(n *node) {
	switch children := n.children; n.kind {
	case product:
		children[0].weight, children[1].weight = t.values[children[1].node], t.values[children[0].node]
	case unary:
		t.Work += work.Function
		children[0].weight = finiteOrZero(n.function.Derivative(t.values[children[0].node]))
	case opaque:
		args := t.gather(n)
		for k, x := range args {
			step := differenceStep * (1 + math.Abs(x))
			args[k] = x + step
			above := symbolic.CallValue(n.name, args)
			args[k] = x - step
			children[k].weight = finiteOrZero((above - symbolic.CallValue(n.name, args)) / (2 * step))
			args[k] = x
		}
	}
}

// finiteOrZero drops a vertical slope. An interior point meets one only where the argument is fixed, as in the
// root of a flow that is switched off, and there the slope does not matter.
func finiteOrZero(x float64) float64 {
	if interval.IsFinite(x) {
		return x
	}
	return 0
}

// Hessian returns, in the order of Pattern, the second derivatives of the weighted sum of the outputs.
// The tape must be at the point of the last Differentiate.
func (d *Derivatives) Hessian(weights []float64) []float64 {
	t := d.tape
	t.Work += 2 * int64(len(d.slots)+t.edges)
	clear(d.adjoint)
	copy(d.adjoint[t.firstOutput:], weights)
	for _, i := range slices.Backward(d.varying) {
		for _, e := range t.nodes[i].children {
			d.adjoint[e.node] += d.adjoint[i] * e.weight
		}
	}
	clear(d.hessian)
	slots := d.slots
	for _, i := range d.curved {
		if n := &t.nodes[i]; n.kind == product {
			slots = d.addProduct(n, d.adjoint[i], slots)
		} else {
			slots = d.addUnary(n, d.adjoint[i], slots)
		}
	}
	return d.hessian
}

func (d *Derivatives) addProduct(n *node, adjoint float64, slots []int32) []int32 {
	leftIndex, left := d.of(n.children[0].node)
	rightIndex, right := d.of(n.children[1].node)
	for k, a := range left {
		for l, b := range right {
			if leftIndex[k] == rightIndex[l] {
				b *= 2
			}
			d.hessian[slots[l]] += adjoint * a * b
		}
		slots = slots[len(right):]
	}
	return slots
}

func (d *Derivatives) addUnary(n *node, adjoint float64, slots []int32) []int32 {
	child := n.children[0].node
	d.tape.Work += work.Function
	adjoint *= finiteOrZero(n.function.SecondDerivative(d.tape.values[child]))
	_, gradient := d.of(child)
	for k, a := range gradient {
		for l, b := range gradient[k:] {
			d.hessian[slots[l]] += adjoint * a * b
		}
		slots = slots[len(gradient)-k:]
	}
	return slots
}
