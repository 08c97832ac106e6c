package indexed

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/symbolic"
)

// node is an expression, with what is left of it when its indices and numbers are rubbed out.
type node struct {
	*symbolic.Expr
	shape string
	args  []*node
	// around and indices make up a variable's name.
	around, indices []string
	// isFixed marks an exponent, which is part of the shape.
	isFixed bool
	// leaves holds the variables and numbers, in an order that does not depend on that of terms or factors.
	leaves []*node
}

// Vocabulary holds the variables of the rows.
type Vocabulary struct {
	Names []string
	// Own counts those of the user's model, which come first. Others that have no indices may stand for each other.
	Own int
	// Underscores takes flow_a_2 for a name with two indices. That suits a reader, but no modelling language.
	Underscores bool
}

func (v Vocabulary) split(variable int) (around, indices []string) {
	name := v.Names[variable]
	around, indices = split(name)
	switch parts := strings.Split(name, "_"); {
	case len(indices) > 0:
	case variable >= v.Own:
		return []string{"", ""}, []string{name}
	case v.Underscores && len(parts) > 1 && !slices.Contains(parts, ""):
		between := slices.Repeat([]string{"_"}, len(parts)-2)
		return slices.Concat([]string{parts[0] + "_"}, between, []string{""}), parts[1:]
	}
	return around, indices
}

// reader makes nodes, and takes each variable's name apart only once.
type reader struct {
	Vocabulary
	variables map[int]node
}

func (v reader) variable(index int) node {
	n, known := v.variables[index]
	if !known {
		n.around, n.indices = v.split(index)
		n.shape = fmt.Sprintf("%q", n.around)
		v.variables[index] = n
	}
	return n
}

func (v reader) node(e *symbolic.Expr) *node {
	n := &node{Expr: e}
	switch e.Op {
	case symbolic.OpConst:
		n.shape, n.leaves = []string{"-#", "0", "#"}[e.Value.Sign()+1], []*node{n}
	case symbolic.OpVar:
		*n = v.variable(e.Index)
		n.Expr, n.leaves = e, []*node{n}
	default:
		v.addArguments(n)
	}
	return n
}

func (v reader) addArguments(n *node) {
	for i, arg := range n.Args {
		switch {
		case n.Op == symbolic.OpPow && i == 1 && arg.Op == symbolic.OpConst:
			n.args = append(n.args, &node{Expr: arg, shape: arg.Value.String(), isFixed: true})
		case n.Op == symbolic.OpSum || n.Op == symbolic.OpSub:
			n.args = append(n.args, v.node(withCoefficient(arg)))
		default:
			n.args = append(n.args, v.node(arg))
		}
	}
	ordered := slices.Clone(n.args)
	if n.Op == symbolic.OpSum || n.Op == symbolic.OpProduct {
		slices.SortStableFunc(ordered, compareNodes)
	}
	shapes := make([]string, len(ordered))
	for i, arg := range ordered {
		shapes[i], n.leaves = arg.shape, append(n.leaves, arg.leaves...)
	}
	n.shape = strconv.Itoa(int(n.Op)) + n.Name + "(" + strings.Join(shapes, ",") + ")"
}

// withCoefficient writes a term with a leading number, so that a coefficient of 1 is like any other.
func withCoefficient(term *symbolic.Expr) *symbolic.Expr {
	one := symbolic.Const(symbolic.Int(1))
	switch {
	case term.Op == symbolic.OpConst || term.Op == symbolic.OpSum:
		return term
	case term.Op == symbolic.OpNeg:
		return symbolic.Neg(withCoefficient(term.Args[0]))
	case term.Op != symbolic.OpProduct:
		return symbolic.Product(one, term)
	case len(term.Args) > 0 && term.Args[0].Op == symbolic.OpConst:
		return term
	}
	return symbolic.Product(append([]*symbolic.Expr{one}, term.Args...)...)
}

func compareNodes(a, b *node) int {
	byIndices := func(x, y *node) int { return slices.CompareFunc(x.indices, y.indices, compareIndices) }
	return cmp.Or(cmp.Compare(a.shape, b.shape), slices.CompareFunc(a.leaves, b.leaves, byIndices))
}

func (n *node) leavesAsWritten() (leaves []*node) {
	if len(n.args) == 0 {
		return n.leaves
	}
	for _, arg := range n.args {
		leaves = append(leaves, arg.leavesAsWritten()...)
	}
	return leaves
}

// rebuilt returns the expression with each leaf replaced.
func (n *node) rebuilt(leaf map[*node]*symbolic.Expr) *symbolic.Expr {
	if n.isFixed {
		return n.Expr
	}
	if e, isLeaf := leaf[n]; isLeaf {
		return e
	}
	e := &symbolic.Expr{Op: n.Op, Name: n.Name}
	for _, arg := range n.args {
		e.Args = append(e.Args, arg.rebuilt(leaf))
	}
	return e
}
