package osil

import (
	"cmp"
	"fmt"
	"math"

	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/symbolic"
)

// functions maps the format's functions to ours.
var functions = dialect.Functions("", `exp ln:log log10 sqrt squareRoot:sqrt abs sin cos tan sinh cosh tanh
	min max erf sign floor
	ceiling:ceil arcsin:asin arccos:acos arctan:atan arcsinh:asinh arccosh:acosh arctanh:atanh gammaFn:gamma
	if lt leq:le gt geq:ge eq neq:ne and or not`)

var operators = dialect.Functions("", "sum plus product times minus divide power signpower negate square")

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
	d.CheckAt(e.offset, err)
	return cmp.Or(result, symbolic.Sum())
}

func apply(name string, args []*symbolic.Expr) (*symbolic.Expr, error) {
	if e := dialect.Apply(operators[name], args); e != nil {
		return e, nil
	}
	switch n := len(args); {
	case name == "PI" && n == 0:
		return symbolic.Const(symbolic.Decimal(math.Pi)), nil
	case name == "E" && n == 0:
		return symbolic.Call("exp", symbolic.Product()), nil
	case functions[name] != "":
		return symbolic.CheckedCall(functions[name], args...)
	}
	return nil, fmt.Errorf("the operator <%.40s> of %d operand(s) is not supported", name, len(args))
}
