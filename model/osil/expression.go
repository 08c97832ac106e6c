package osil

import (
	"fmt"
	"math"

	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/symbolic"
)

// functions maps the format's functions to ours.
var functions = dialect.Functions("", `exp ln:log log10 sqrt squareRoot:sqrt abs sin cos tan sinh cosh tanh min max erf sign floor
	ceiling:ceil arcsin:asin arccos:acos arctan:atan arcsinh:asinh arccosh:acosh arctanh:atanh gammaFn:gamma
	if lt leq:le gt geq:ge eq neq:ne and or not`)

func square(x *symbolic.Expr) *symbolic.Expr { return symbolic.Pow(x, symbolic.Const(symbolic.Int(2))) }

func (d *decoder) expression(e *element) *symbolic.Expr {
	switch e.name {
	case "variable":
		d.expect(e, "idx coef", "")
		return linear.Scaled(d.number(e, e.attribute("coef", "1")), d.variable(e, "idx"))
	case "number":
		if d.expect(e, "value type id", ""); e.attribute("type", "real") != "real" {
			d.FailAt(e.offset, "only numbers of the type real are supported")
		}
		return symbolic.Const(d.number(e, e.attribute("value", "0")))
	}
	d.expect(e, "", anyChildren)
	args := make([]*symbolic.Expr, len(e.children))
	for i, child := range e.children {
		args[i] = d.expression(child)
	}
	result, err := apply(e.name, args)
	if err != nil {
		d.FailAt(e.offset, "%v", err)
		return symbolic.Sum()
	}
	return result
}

func apply(name string, args []*symbolic.Expr) (*symbolic.Expr, error) {
	switch n := len(args); {
	case name == "sum", name == "plus" && n == 2:
		return symbolic.Sum(args...), nil
	case name == "product", name == "times" && n == 2:
		return symbolic.Product(args...), nil
	case name == "minus" && n == 2:
		return symbolic.Sub(args[0], args[1]), nil
	case name == "divide" && n == 2:
		return symbolic.Div(args[0], args[1]), nil
	case name == "power" && n == 2:
		return symbolic.Pow(args[0], args[1]), nil
	case name == "signpower" && n == 2:
		return dialect.ExpandSignedPower(args[0], args[1]), nil
	case name == "negate" && n == 1:
		return symbolic.Neg(args[0]), nil
	case name == "square" && n == 1:
		return square(args[0]), nil
	case name == "PI" && n == 0:
		return symbolic.Const(symbolic.Decimal(math.Pi)), nil
	case name == "E" && n == 0:
		return symbolic.Call("exp", symbolic.Product()), nil
	case functions[name] != "":
		return symbolic.CheckedCall(functions[name], args...)
	}
	return nil, fmt.Errorf("the operator <%.40s> of %d operand(s) is not supported", name, len(args))
}
