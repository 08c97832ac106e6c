package baron

import (
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/symbolic"
)

// language has only exp, log, and powers with a constant base or exponent.
var language = dialect.Language{Name: "BARON", Functions: dialect.Functions("", "exp log"), Rewrite: restate}

func number(num, den int64) *symbolic.Expr { return symbolic.Const(symbolic.Fraction(num, den)) }

func root(x *symbolic.Expr) *symbolic.Expr { return symbolic.Pow(x, number(1, 2)) }

func abs(x *symbolic.Expr) *symbolic.Expr { return root(symbolic.Pow(x, number(2, 1))) }

func exp(x *symbolic.Expr) *symbolic.Expr { return symbolic.Call("exp", x) }

func restate(e *symbolic.Expr) *symbolic.Expr {
	x := e.Args[0]
	if e.Op == symbolic.OpPow {
		_, constantBase := symbolic.ExactValue(x)
		if _, constantExponent := symbolic.ExactValue(e.Args[1]); !constantBase && !constantExponent {
			return exp(symbolic.Product(e.Args[1], symbolic.Call("log", x)))
		}
	}
	switch e.Name {
	case "sqrt":
		return root(x)
	case "abs":
		return abs(x)
	case "log10":
		return symbolic.Div(symbolic.Call("log", x), symbolic.Call("log", number(10, 1)))
	case "sinh":
		return symbolic.Div(symbolic.Sub(exp(x), exp(symbolic.Neg(x))), number(2, 1))
	case "cosh":
		return symbolic.Div(symbolic.Sum(exp(x), exp(symbolic.Neg(x))), number(2, 1))
	case "tanh":
		growth := exp(symbolic.Product(number(2, 1), x))
		return symbolic.Sub(number(1, 1), symbolic.Div(number(2, 1), symbolic.Sum(growth, number(1, 1))))
	}
	return dialect.Extremum(e, abs)
}
