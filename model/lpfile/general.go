package lpfile

import (
	"regexp"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// approximation is Gurobi's advice on how to approximate a function, such as ( FuncPieces=-1 ).
var approximation = regexp.MustCompile(`^\((\s*Func\w+=\S+)+\s*\)`)

// readGeneral reads a general constraint, "y = FUNCTION ( ... )", as the row y == function.
func (d *decoder) readGeneral() {
	name := d.label()
	start := d.Start
	d.match(approximation)
	y := d.variable()
	d.require("==")
	function, at := strings.ToUpper(d.Word), d.Start
	isLabel := d.Kind == source.LabelToken
	d.Advance()
	var body *symbolic.Expr
	switch function {
	case "NL":
		if !isLabel {
			d.require(":")
		}
		body = symbolic.Sub(y, d.tree())
	case "PWL":
		body = d.piecewise(y)
	case "NORM":
		body = symbolic.Sub(y, d.norm())
	case "AND", "OR": // Gurobi makes all their variables binary
		args := d.operands(d.variable)
		for _, v := range append(args, y) {
			if d.Err == nil {
				d.model.Variables[v.Index].Type = model.Binary
			}
		}
		body = symbolic.Sub(y, symbolic.Call(map[string]string{"AND": "min", "OR": "max"}[function], args...))
	case "MIN", "MAX":
		body = symbolic.Sub(y, symbolic.Call(strings.ToLower(function), d.operands(d.operand)...))
	default:
		d.require("(")
		body = symbolic.Sub(y, d.function(function, at))
		d.require(")")
	}
	zero := model.At(symbolic.Rat{})
	d.keep(model.Constraint{Name: name, Body: body, Lower: zero, Upper: zero}, generalConstraints, start)
}

func (d *decoder) operand() *symbolic.Expr {
	if d.Kind == source.NumberToken {
		return symbolic.Const(d.number())
	}
	return d.variable()
}

// operands reads "( a , b , ... )".
func (d *decoder) operands(read func() *symbolic.Expr) []*symbolic.Expr {
	d.require("(")
	args := []*symbolic.Expr{read()}
	for d.Accept(",") {
		args = append(args, read())
	}
	d.require(")")
	return args
}

// function reads what stands in the parentheses of a function of one variable.
func (d *decoder) function(name string, at int) *symbolic.Expr {
	if base, found := strings.CutPrefix(name, "LOG_"); found {
		value := symbolic.Const(d.NumberAt(at, base))
		return symbolic.Div(symbolic.Call("log", d.variable()), symbolic.Call("log", value))
	}
	switch name {
	case "ABS":
		return symbolic.Call("abs", d.variable())
	case "POW", "EXPA":
		base := d.operand()
		d.require("^")
		return symbolic.Pow(base, d.operand())
	case "POLY":
		return d.polynomial()
	}
	if e := applyOperator(name, []*symbolic.Expr{d.variable()}); e != nil {
		return e
	}
	d.FailAt(at, "unknown function %.20q in a general constraint", name)
	return symbolic.Sum()
}

// polynomial reads "2 x ^ 3 - x + 4".
func (d *decoder) polynomial() *symbolic.Expr {
	var terms []*symbolic.Expr
	for d.Err == nil && !d.At(")") {
		coefficient, signed := d.sign()
		if !signed && len(terms) > 0 {
			d.expected("+, - or )")
		}
		term, hasNumber := symbolic.Product(), d.Kind == source.NumberToken
		if hasNumber {
			coefficient = coefficient.Mul(d.number())
		}
		if !hasNumber || !d.At("+") && !d.At("-") && !d.At(")") {
			if term = d.variable(); d.Accept("^") {
				term = symbolic.Pow(term, symbolic.Const(d.number()))
			}
		}
		terms = append(terms, linear.Scaled(coefficient, term))
	}
	return symbolic.Sum(terms...)
}

// norm reads "( 2 ) ( x , y )".
func (d *decoder) norm() *symbolic.Expr {
	d.require("(")
	kind, at := strings.ToLower(d.Word), d.Start
	d.Advance()
	d.require(")")
	terms := d.operands(d.variable)
	for i, x := range terms {
		switch kind {
		case "0":
			terms[i] = symbolic.Call("abs", symbolic.Call("sign", x))
		case "2":
			terms[i] = symbolic.Product(x, x)
		default:
			terms[i] = symbolic.Call("abs", x)
		}
	}
	switch kind {
	case "0", "1":
		return symbolic.Sum(terms...)
	case "2":
		return symbolic.Call("sqrt", symbolic.Sum(terms...))
	case "inf":
		return symbolic.Call("max", terms...)
	}
	d.FailAt(at, "a norm is 0, 1, 2 or INF")
	return symbolic.Sum()
}

var breakpoint = regexp.MustCompile(`^\(\s*([^\s,]+)\s*,\s*([^\s)]+)\s*\)`)

// piecewise reads "( x ) : (0, 1) (1, 0) ...", and returns a body that is zero on the graph. The first and the last
// piece go on without end. A graph with a jump is no function, and stays opaque.
func (d *decoder) piecewise(y *symbolic.Expr) *symbolic.Expr {
	d.require("(")
	x := d.variable()
	d.require(")")
	d.require(":")
	var xs, ys []symbolic.Rat
	opaque, jumps := []*symbolic.Expr{y, x}, false
	for at := d.Start; d.Err == nil && strings.HasPrefix(d.Word, "("); at = d.Start {
		point := d.match(breakpoint)
		if point == nil {
			break
		}
		px, errX := source.Number(point[1])
		py, errY := source.Number(point[2])
		if errX != nil || errY != nil || len(xs) > 0 && px.Cmp(xs[len(xs)-1]) < 0 {
			d.FailAt(at, "expected a point of two numbers, not to the left of the one before")
		}
		jumps = jumps || len(xs) > 0 && px.Equal(xs[len(xs)-1])
		xs, ys, opaque = append(xs, px), append(ys, py), append(opaque, symbolic.Const(px), symbolic.Const(py))
	}
	if len(xs) < 2 || jumps {
		return symbolic.Call("piecewise with jumps", opaque...)
	}
	terms, slope := []*symbolic.Expr{symbolic.Const(ys[0])}, symbolic.Rat{}
	for i := range len(xs) - 1 {
		next, beyond := ys[i+1].Sub(ys[i]).Quo(xs[i+1].Sub(xs[i])), symbolic.Sub(x, symbolic.Const(xs[i]))
		if i > 0 {
			beyond = symbolic.Call("max", beyond, symbolic.Sum())
		}
		terms, slope = append(terms, linear.Scaled(next.Sub(slope), beyond)), next
	}
	return symbolic.Sub(y, symbolic.Sum(terms...))
}
