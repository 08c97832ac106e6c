package dialect

import "github.com/grcfind/grcfind/symbolic"

// Apply returns one of the operators that the formats spell in many ways, or nil if there is none of that name with
// so many operands.
func Apply(operator string, args []*symbolic.Expr) *symbolic.Expr {
	one, two := symbolic.Const(symbolic.Int(1)), symbolic.Const(symbolic.Int(2))
	switch n := len(args); {
	case operator == "sum", operator == "plus" && n == 2:
		return symbolic.Sum(args...)
	case operator == "product", operator == "times" && n == 2:
		return symbolic.Product(args...)
	case operator == "minus" && n == 2:
		return symbolic.Sub(args[0], args[1])
	case operator == "divide" && n == 2:
		return symbolic.Div(args[0], args[1])
	case operator == "power" && n == 2:
		return symbolic.Pow(args[0], args[1])
	case operator == "signpower" && n == 2:
		return expandSignedPower(args[0], args[1])
	case operator == "negate" && n == 1:
		return symbolic.Neg(args[0])
	case operator == "square" && n == 1:
		return symbolic.Pow(args[0], two)
	case operator == "log2" && n == 1:
		return symbolic.Div(symbolic.Call("log", args[0]), symbolic.Call("log", two))
	case operator == "sigmoid" && n == 1:
		return symbolic.Div(one, symbolic.Sum(one, symbolic.Call("exp", symbolic.Neg(args[0]))))
	}
	return nil
}
