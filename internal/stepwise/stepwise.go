// Package stepwise writes the functions that jump, and the logical ones, in three primitives. Whoever evaluates or
// relaxes a model then needs to know only these:
//
//	floor(t)     the greatest whole number that is at most t
//	step(t)      1 if t >= 0, and otherwise 0
//	when(c, a)   a if c is 1, and 0 if c is 0, in which case a need not be defined
package stepwise

import "github.com/grcfind/grcfind/symbolic"

// The names of the primitives' calls. The last two cannot be written in a model.
const (
	Floor = "floor"
	Step  = "stepwise:step"
	When  = "stepwise:when"
)

type expr = *symbolic.Expr

var (
	sum, sub, neg, mul, div = symbolic.Sum, symbolic.Sub, symbolic.Neg, symbolic.Product, symbolic.Div

	zero, one = number(0), number(1)
)

func number(n int64) expr { return symbolic.Const(symbolic.Int(n)) }
func floor(t expr) expr   { return symbolic.Call(Floor, t) }
func step(t expr) expr    { return symbolic.Call(Step, t) }
func when(c, a expr) expr { return symbolic.Call(When, c, a) }
func not(c expr) expr     { return sub(one, c) }
func sign(t expr) expr    { return sub(step(t), step(neg(t))) }
func isZero(t expr) expr  { return sub(sum(step(t), step(neg(t))), one) }

func choose(c, a, b expr) expr { return sum(when(c, a), when(not(c), b)) }
func trunc(t expr) expr        { return choose(step(t), floor(t), neg(floor(neg(t)))) }
func remainder(a, b expr) expr { return sub(a, mul(b, trunc(div(a, b)))) }

// round takes halves away from zero.
func round(t expr) expr {
	half := symbolic.Const(symbolic.Fraction(1, 2))
	return choose(step(t), floor(sum(t, half)), neg(floor(sub(half, t))))
}

// toPlaces applies a rounding at a decimal place.
func toPlaces(rounding func(expr) expr, t, places expr) expr {
	scale := symbolic.Pow(number(10), places)
	return div(rounding(mul(t, scale)), scale)
}

// truth is 0 where t is 0, and otherwise 1.
func truth(t expr) expr {
	switch t.Name {
	case "lt", "le", "eq", "ne", "ge", "gt", "not", "and", "or", "iff", "implies", "forall", "exists":
		if t.Op == symbolic.OpCall {
			return t
		}
	}
	return not(isZero(t))
}

func atan2(y, x expr) expr {
	quarterTurn := mul(number(2), symbolic.Call("atan", one))
	halfTurnOnTheLeft := mul(not(step(x)), sub(mul(number(4), step(y)), number(2)), quarterTurn)
	offAxis := sum(symbolic.Call("atan", div(y, x)), halfTurnOnTheLeft)
	return choose(isZero(x), mul(sign(y), quarterTurn), offAxis)
}

var ofOne = map[string]func(t expr) expr{
	"ceil":  func(t expr) expr { return neg(floor(neg(t))) },
	"not":   func(t expr) expr { return not(truth(t)) },
	"trunc": trunc, "round": round, "sign": sign,
}

var ofTwo = map[string]func(a, b expr) expr{
	"ge":    func(a, b expr) expr { return step(sub(a, b)) },
	"le":    func(a, b expr) expr { return step(sub(b, a)) },
	"lt":    func(a, b expr) expr { return not(step(sub(a, b))) },
	"gt":    func(a, b expr) expr { return not(step(sub(b, a))) },
	"eq":    func(a, b expr) expr { return isZero(sub(a, b)) },
	"ne":    func(a, b expr) expr { return not(isZero(sub(a, b))) },
	"iff":   func(a, b expr) expr { return choose(truth(a), truth(b), not(truth(b))) },
	"div":   func(a, b expr) expr { return trunc(div(a, b)) },
	"less":  func(a, b expr) expr { return symbolic.Call("max", sub(a, b), zero) },
	"round": func(a, b expr) expr { return toPlaces(round, a, b) },
	"trunc": func(a, b expr) expr { return toPlaces(trunc, a, b) },
	"mod":   remainder, "rem": remainder, "atan2": atan2,
}

// Rewritten returns a call in the primitives, one level deep, or nil if this package does not define it. As in AMPL,
// a condition is evaluated from the left, and only as far as its value needs.
func Rewritten(name string, args []*symbolic.Expr) *symbolic.Expr {
	switch n := len(args); {
	case n == 1 && ofOne[name] != nil:
		return ofOne[name](args[0])
	case n == 2 && ofTwo[name] != nil:
		return ofTwo[name](args[0], args[1])
	case n == 3 && name == "if":
		return choose(truth(args[0]), args[1], args[2])
	case n == 3 && name == "implies":
		return choose(truth(args[0]), truth(args[1]), truth(args[2]))
	case n > 0 && (name == "and" || name == "forall"):
		all := truth(args[0])
		for _, arg := range args[1:] {
			all = when(all, truth(arg))
		}
		return all
	case n > 0 && (name == "or" || name == "exists"):
		none := not(truth(args[0]))
		for _, arg := range args[1:] {
			none = when(none, not(truth(arg)))
		}
		return not(none)
	case n > 0 && name == "count":
		truths := make([]expr, n)
		for i, arg := range args {
			truths[i] = truth(arg)
		}
		return sum(truths...)
	}
	return nil
}

// Defines reports whether Rewritten defines the function with this name and number of arguments.
func Defines(name string, args int) bool {
	placeholders := make([]expr, args)
	for i := range placeholders {
		placeholders[i] = zero
	}
	return Rewritten(name, placeholders) != nil
}
