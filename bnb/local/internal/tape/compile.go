package tape

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/stepwise"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Compile returns the tape of the given outputs, which are expressions in that many variables.
func Compile(variables int, outputs []*symbolic.Expr) *Tape {
	c := compiler{
		nodes:  make([]node, variables),
		uses:   map[*symbolic.Expr]int32{},
		shared: map[*symbolic.Expr]form{},
		known:  map[string]int32{},
		powers: map[float64]symbolic.Function{},
	}
	for _, e := range outputs {
		c.countUses(e)
	}
	roots := make([]node, len(outputs))
	for i, e := range outputs {
		roots[i] = c.form(e).node()
	}
	t := &Tape{variables: variables, firstOutput: len(c.nodes), nodes: append(c.nodes, roots...)}
	t.values = make([]float64, len(t.nodes))
	t.parents = make([][]edge, len(t.nodes))
	for i, n := range t.nodes {
		t.edges += len(n.children)
		for _, e := range n.children {
			t.parents[e.node] = append(t.parents[e.node], edge{int32(i), e.weight})
		}
	}
	return t
}

type compiler struct {
	nodes  []node
	uses   map[*symbolic.Expr]int32
	shared map[*symbolic.Expr]form // the expressions that are used more than once
	known  map[string]int32        // each inner node, by its contents
	powers map[float64]symbolic.Function
	key    []byte
}

// form is a constant plus a weighted sum of nodes.
type form struct {
	constant float64
	terms    []edge
}

func single(n int32, weight float64) form { return form{terms: []edge{{n, weight}}} }

func (f form) node() node { return node{kind: linear, constant: f.constant, children: f.terms} }

func (f form) isConstant() bool { return len(f.terms) == 0 }

func (f *form) add(weight float64, g form) {
	f.constant += weight * g.constant
	for _, e := range g.terms {
		f.terms = append(f.terms, edge{e.node, weight * e.weight})
	}
}

// merged returns f with each node once, in order, and no zero weight.
func (f form) merged() form {
	slices.SortStableFunc(f.terms, func(a, b edge) int { return cmp.Compare(a.node, b.node) })
	kept := f.terms[:0]
	for _, e := range f.terms {
		if last := len(kept) - 1; last >= 0 && kept[last].node == e.node {
			kept[last].weight += e.weight
		} else {
			kept = append(kept, e)
		}
	}
	f.terms = slices.DeleteFunc(kept, func(e edge) bool { return e.weight == 0 })
	return f
}

func combine(a float64, f form, b float64, g form) form {
	var sum form
	sum.add(a, f)
	sum.add(b, g)
	return sum.merged()
}

func (c *compiler) countUses(e *symbolic.Expr) {
	if len(e.Args) == 0 {
		return
	}
	if c.uses[e]++; c.uses[e] == 1 {
		for _, arg := range e.Args {
			c.countUses(arg)
		}
	}
}

func (c *compiler) form(e *symbolic.Expr) form {
	var f form
	c.accumulate(&f, 1, e)
	return f.merged()
}

// accumulate adds weight*e to sum.
func (c *compiler) accumulate(sum *form, weight float64, e *symbolic.Expr) {
	if len(e.Args) == 0 || c.uses[e] == 1 {
		c.expand(sum, weight, e)
		return
	}
	f, ok := c.shared[e]
	if !ok {
		c.expand(&f, 1, e)
		f = f.merged()
		c.shared[e] = f
	}
	sum.add(weight, f)
}

func (c *compiler) expand(sum *form, weight float64, e *symbolic.Expr) {
	switch e.Op {
	case symbolic.OpConst:
		sum.constant += weight * e.Value.Float()
	case symbolic.OpVar:
		sum.terms = append(sum.terms, edge{int32(e.Index), weight})
	case symbolic.OpSum:
		for _, arg := range e.Args {
			c.accumulate(sum, weight, arg)
		}
	case symbolic.OpSub:
		c.accumulate(sum, weight, e.Args[0])
		c.accumulate(sum, -weight, e.Args[1])
	case symbolic.OpNeg:
		c.accumulate(sum, -weight, e.Args[0])
	case symbolic.OpProduct:
		f := form{constant: 1}
		for _, arg := range e.Args {
			f = c.multiply(f, c.form(arg))
		}
		sum.add(weight, f)
	case symbolic.OpDiv:
		sum.add(weight, c.multiply(c.form(e.Args[0]), c.power(c.form(e.Args[1]), -1)))
	case symbolic.OpPow:
		sum.add(weight, c.raise(c.form(e.Args[0]), c.form(e.Args[1])))
	case symbolic.OpCall:
		if primitive := stepwise.Arithmetic(e.Name, e.Args); primitive != nil {
			c.accumulate(sum, weight, primitive)
			return
		}
		args := make([]form, len(e.Args))
		for i, arg := range e.Args {
			args[i] = c.form(arg)
		}
		sum.add(weight, c.call(e.Name, args...))
	}
}

// intern returns the place of the node, which is added unless an equal one exists.
func (c *compiler) intern(n node) int32 {
	key := binary.AppendUvarint(append(c.key[:0], byte(n.kind)), uint64(len(n.children)))
	key = binary.AppendUvarint(key, math.Float64bits(n.constant))
	for _, e := range n.children {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(e.node)), math.Float64bits(e.weight))
	}
	c.key = append(key, n.name...)
	place, ok := c.known[string(c.key)]
	if !ok {
		place = int32(len(c.nodes))
		c.known[string(c.key)] = place
		c.nodes = append(c.nodes, n)
	}
	return place
}

// factor returns f as a multiple of one node.
func (c *compiler) factor(f form) edge {
	if len(f.terms) == 1 && f.constant == 0 {
		return f.terms[0]
	}
	return edge{c.intern(f.node()), 1}
}

// argument returns an edge to a node that equals f.
func (c *compiler) argument(f form) edge {
	if e := c.factor(f); e.weight == 1 {
		return e
	}
	return edge{c.intern(f.node()), 1}
}

func (c *compiler) multiply(f, g form) form {
	switch {
	case f.isConstant():
		return combine(f.constant, g, 0, form{})
	case g.isConstant():
		return c.multiply(g, f)
	}
	a, b := c.factor(f), c.factor(g)
	if a.node == b.node {
		return combine(a.weight*b.weight, c.power(single(a.node, 1), 2), 0, form{})
	}
	children := []edge{{node: min(a.node, b.node)}, {node: max(a.node, b.node)}}
	return single(c.intern(node{kind: product, children: children}), a.weight*b.weight)
}

func (c *compiler) raise(base, exponent form) form {
	switch {
	case exponent.isConstant():
		return c.power(base, exponent.constant)
	case base.isConstant() && base.constant <= 0:
		return c.call("pow", base, exponent)
	}
	return c.call("exp", c.multiply(exponent, c.call("log", base)))
}

func (c *compiler) power(base form, exponent float64) form {
	switch {
	case !interval.IsFinite(exponent):
		return form{constant: math.NaN()}
	case exponent == 1:
		return base
	case c.powers[exponent] == nil:
		c.powers[exponent] = symbolic.Power(symbolic.Decimal(exponent))
	}
	return c.apply(node{function: c.powers[exponent], constant: exponent}, base)
}

// apply returns the function of n at arg. The name or constant of n tells it from other functions.
func (c *compiler) apply(n node, arg form) form {
	if arg.isConstant() {
		return form{constant: n.function.Value(arg.constant)}
	}
	n.kind, n.children = unary, []edge{c.argument(arg)}
	return single(c.intern(n), 1)
}

func (c *compiler) call(name string, args ...form) form {
	if f, ok := symbolic.LookupFunction(name); ok && len(args) == 1 {
		return c.apply(node{function: f, name: name}, args[0])
	}
	if f, ok := stepwise.Jump(name); ok && len(args) == 1 {
		return c.apply(node{function: f, name: name}, args[0])
	}
	if (name == "min" || name == "max") && len(args) > 0 {
		return c.extreme(name == "max", args)
	}
	n := node{kind: opaque, name: name}
	for _, arg := range args {
		n.children = append(n.children, c.argument(arg))
	}
	return single(c.intern(n), 1)
}

// extreme uses max(a, b) = (a + b + |a - b|)/2, and the like for min.
func (c *compiler) extreme(greatest bool, args []form) form {
	if len(args) == 1 {
		return args[0]
	}
	a, b := c.extreme(greatest, args[:len(args)/2]), c.extreme(greatest, args[len(args)/2:])
	half := -0.5
	if greatest {
		half = 0.5
	}
	return combine(0.5, combine(1, a, 1, b), half, c.call("abs", combine(1, a, -1, b)))
}
