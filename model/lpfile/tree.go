package lpfile

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/quadratic"
	"github.com/grcfind/grcfind/symbolic"
)

// Gurobi writes a nonlinear expression as the nodes of its tree, each before its operands: ( EXP , -1 , parent ).

// treeFunctions maps our functions of one argument to Gurobi's.
var treeFunctions = dialect.Functions("", "exp:EXP log:LOG log10:LOG10 sqrt:SQRT sin:SIN cos:COS tan:TAN tanh:TANH")

var treeOperators = map[symbolic.Op]string{
	symbolic.OpSum: "PLUS", symbolic.OpSub: "MINUS", symbolic.OpNeg: "UMINUS",
	symbolic.OpProduct: "MULTIPLY", symbolic.OpDiv: "DIVIDE", symbolic.OpPow: "POW",
}

var ownOperators = dialect.Functions("", `PLUS:sum MULTIPLY:product MINUS:minus DIVIDE:divide POW:power
	SIGNPOW:signpower UMINUS:negate SQUARE:square LOG2:log2 LOGISTIC:sigmoid`)

func (d *decoder) readNonlinearObjective() {
	if d.addToObjective(d.tree()); d.inSection() {
		d.expected("a section")
	}
}

func (d *decoder) readNonlinearRow() {
	row := model.Constraint{Name: d.label()}
	row.Body = d.tree()
	op, side := d.relation(), numeral{d.Word, d.Start}
	d.Advance()
	d.applyBound(&row.Lower, &row.Upper, op, side)
	d.later = append(d.later, row)
}

// treeNode is a node whose operands are still being read.
type treeNode struct {
	operator       string
	leaf           *symbolic.Expr
	args           []*symbolic.Expr
	number, offset int
}

func (d *decoder) tree() *symbolic.Expr {
	var path []treeNode // from the root to the last node
	result := symbolic.Sum()
	closeLast := func() {
		result, path = d.applyNode(path[len(path)-1]), path[:len(path)-1]
		if len(path) > 0 {
			path[len(path)-1].args = append(path[len(path)-1].args, result)
		}
	}
	for number := 0; d.Err == nil && (number == 0 || d.At("(")); number++ {
		node, parent := d.readNode(number)
		for len(path) > 0 && !parent.Equal(symbolic.Int(int64(path[len(path)-1].number))) {
			closeLast()
		}
		if len(path) == 0 && (number > 0 || !parent.Equal(symbolic.Int(-1))) {
			d.FailAt(node.offset, "node %d cannot have the parent %s; "+
				"each node must follow its parent or its parent's other operands", number, parent)
		}
		if path = append(path, node); len(path) > symbolic.MaxDepth {
			d.Fail("the expression nests deeper than the limit of %d", symbolic.MaxDepth)
		}
	}
	for len(path) > 0 {
		closeLast()
	}
	return result
}

func (d *decoder) readNode(number int) (node treeNode, parent symbolic.Rat) {
	node.number, node.offset = number, d.Start
	d.require("(")
	node.operator = strings.ToUpper(d.Word)
	d.Advance()
	switch d.require(","); node.operator {
	case "VARIABLE":
		node.leaf = d.variable()
	case "CONSTANT":
		node.leaf = symbolic.Const(d.number())
	default:
		d.number()
	}
	d.require(",")
	parent = d.number()
	d.require(")")
	return node, parent
}

func (d *decoder) applyNode(node treeNode) *symbolic.Expr {
	e := applyOperator(node.operator, node.args)
	if len(node.args) == 0 {
		e = node.leaf
	}
	if e == nil {
		d.FailAt(node.offset, "there is no operator %.20q of %d operand(s)", node.operator, len(node.args))
		return symbolic.Sum()
	}
	return e
}

// applyOperator returns nil if Gurobi has no such operator.
func applyOperator(operator string, args []*symbolic.Expr) *symbolic.Expr {
	if name := strings.ToLower(operator); treeFunctions[name] != "" && len(args) == 1 {
		return symbolic.Call(name, args...)
	}
	return dialect.Apply(ownOperators[operator], args)
}

// tree returns the nodes of e, a few to a line. An error completes a sentence that begins with e's name.
func (e *encoder) tree(root *symbolic.Expr) (string, error) {
	w := treeWriter{encoder: e}
	w.writeExpr(root, -1)
	return w.out.String(), w.err
}

type treeWriter struct {
	*encoder
	out   strings.Builder
	count int
	err   error
}

func (w *treeWriter) writeNode(operator, data string, parent int) (number int) {
	const nodesOnLine = 3
	if w.count%nodesOnLine != 0 {
		w.out.WriteByte(' ')
	} else if w.count > 0 {
		w.out.WriteByte('\n')
	}
	fmt.Fprintf(&w.out, "( %s , %s , %d )", operator, data, parent)
	w.count++
	return w.count - 1
}

func (w *treeWriter) writeExpr(e *symbolic.Expr, parent int) {
	e = dialect.WithSignedPowers(e)
	operator, args := treeOperators[e.Op], e.Args
	switch {
	case e.Op == symbolic.OpVar:
		w.writeNode("VARIABLE", w.Variables[e.Index], parent)
		return
	case e.Op == symbolic.OpConst && !w.Holds(e.Value) && !e.Value.IsInt():
		operator, args = "DIVIDE", []*symbolic.Expr{wholeNumber(e.Value.Big().Num()), wholeNumber(e.Value.Big().Denom())}
	case e.Op == symbolic.OpConst:
		w.writeNode("CONSTANT", w.Number(e.Value), parent)
		return
	case e.Op == symbolic.OpPow || e.Name == "signpower":
		w.writePower(e, parent)
		return
	case e.Op == symbolic.OpCall:
		if operator = treeFunctions[e.Name]; operator == "" {
			w.err = fmt.Errorf("calls %.80q, which no LP file's expression can; write .nl, .gms or .json", e.Name)
		}
	}
	number := w.writeNode(operator, "-1", parent)
	for _, arg := range args {
		w.writeExpr(arg, number)
	}
}

func wholeNumber(n *big.Int) *symbolic.Expr {
	return symbolic.Const(symbolic.FromBig(new(big.Rat).SetInt(n)))
}

// writePower writes the exponent, or else the base, as one number, which Gurobi needs.
func (w *treeWriter) writePower(e *symbolic.Expr, parent int) {
	operator := "POW"
	if e.Op == symbolic.OpCall {
		operator = "SIGNPOW"
	}
	exponent, isConstant := symbolic.ExactValue(e.Args[1])
	base, hasConstantBase := symbolic.ExactValue(e.Args[0])
	switch {
	case isConstant && operator == "POW" && exponent.Equal(symbolic.Int(2)):
		w.writeExpr(e.Args[0], w.writeNode("SQUARE", "-1", parent))
	case isConstant && (operator == "POW" || exponent.Cmp(symbolic.Int(1)) >= 0):
		number := w.writeNode(operator, "-1", parent)
		w.writeExpr(e.Args[0], number)
		w.writeNode("CONSTANT", w.Number(exponent), number)
	case hasConstantBase && operator == "POW":
		number := w.writeNode(operator, "-1", parent)
		w.writeNode("CONSTANT", w.Number(base), number)
		w.writeExpr(e.Args[1], number)
	default:
		w.err = errors.New("has a power that no LP file's expression can; write .nl, .gms or .json")
	}
}

// GurobiOnly reports whether Encode would restate part of m in the nonlinear sections that only Gurobi reads.
func GurobiOnly(m *model.Model) bool {
	_, fromLP := m.Extras.(*extras)
	return !fromLP && slices.ContainsFunc(m.Expressions(), func(e *symbolic.Expr) bool { return !quadratic.Is(e) })
}
