package tape

import (
	"math"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/symbolic"
)

type kind uint8

const (
	variable kind = iota
	linear        // constant + sum of weight*child
	product       // of two different children
	unary         // function(child)
	opaque        // name(children...), known only by its values
)

// edge joins two nodes. In a linear node weight is the child's coefficient; elsewhere it is the partial derivative
// at the point last differentiated.
type edge struct {
	node   int32
	weight float64
}

type node struct {
	kind     kind
	children []edge
	constant float64
	function symbolic.Function
	name     string
}

// Tape evaluates a list of expressions, its outputs. Its nodes are the variables, then the inner nodes with children
// before parents, then one linear node for each output. A Tape serves one goroutine.
type Tape struct {
	// Work counts the arithmetic done on the tape, and by those who use it, in the unit of package work.
	Work int64

	variables, firstOutput int
	nodes                  []node
	parents                [][]edge // with the weights of linear parents
	edges                  int
	values                 []float64
	arguments              []float64
	change                 change
}

// Outputs returns the value of each output at the current point.
func (t *Tape) Outputs() []float64 { return t.values[t.firstOutput:] }

// Constant returns an output's constant summand.
func (t *Tape) Constant(output int) float64 { return t.nodes[t.firstOutput+output].constant }

// LargestTerm returns the size of an output's largest summand at the current point, without its constant and the
// variables that are marked.
func (t *Tape) LargestTerm(output int, leftOut []bool) (size float64) {
	for _, e := range t.nodes[t.firstOutput+output].children {
		if int(e.node) >= t.variables || !leftOut[e.node] {
			size = max(size, math.Abs(e.weight*t.values[e.node]))
		}
	}
	return size
}

// Point returns the current point.
func (t *Tape) Point() []float64 { return t.values[:t.variables] }

// Evaluate makes x the current point, and reports whether every part of every output is finite there.
func (t *Tape) Evaluate(x []float64) bool {
	copy(t.values[:t.variables], x)
	t.Work += int64(t.edges + len(t.nodes))
	poison := 0.0 // becomes NaN with the first value that is not finite
	for i := t.variables; i < len(t.nodes); i++ {
		t.values[i] = t.compute(&t.nodes[i])
		poison += 0 * t.values[i]
	}
	return !math.IsNaN(poison)
}

func (t *Tape) compute(n *node) float64 {
	switch n.kind {
	case linear:
		sum := n.constant
		for _, e := range n.children {
			sum += e.weight * t.values[e.node]
		}
		return sum
	case product:
		return t.values[n.children[0].node] * t.values[n.children[1].node]
	case unary:
		t.Work += work.Function
		return n.function.Value(t.values[n.children[0].node])
	}
	return symbolic.CallValue(n.name, t.gather(n))
}

func (t *Tape) gather(n *node) []float64 {
	t.arguments = t.arguments[:0]
	for _, e := range n.children {
		t.arguments = append(t.arguments, t.values[e.node])
	}
	return t.arguments
}
