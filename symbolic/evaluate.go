package symbolic

import (
	"math"
	"slices"
)

// Evaluate returns the value of e at x in floating point. It is NaN if any part of e is undefined there, or calls
// a function whose value is not known.
func Evaluate(e *Expr, x []float64) float64 {
	return (&evaluation{x: x}).value(e)
}

// EvaluateAll is [Evaluate] for each of the expressions, which may share nodes.
func EvaluateAll(expressions []*Expr, x []float64) []float64 {
	v, values := evaluation{x: x}, make([]float64, len(expressions))
	for i, e := range expressions {
		values[i] = v.value(e)
	}
	return values
}

// unsharedNodes is how many nodes an evaluation visits before it starts to remember them, so that small trees
// cost no map and shared nodes cannot make the work exponential.
const unsharedNodes = 1 << 14

type evaluation struct {
	x       []float64
	visited int
	known   map[*Expr]float64
}

func (v *evaluation) value(e *Expr) float64 {
	switch e.Op {
	case OpConst:
		return e.Value.Float()
	case OpVar:
		return v.x[e.Index]
	}
	if value, ok := v.known[e]; ok {
		return value
	}
	if v.visited++; v.visited == unsharedNodes {
		v.known = map[*Expr]float64{}
	}
	args := make([]float64, 0, 4)
	for _, arg := range e.Args {
		args = append(args, v.value(arg))
	}
	value := applyOp(e, args)
	if v.known != nil {
		v.known[e] = value
	}
	return value
}

func applyOp(e *Expr, args []float64) float64 {
	switch e.Op {
	case OpSum:
		sum := 0.0
		for _, term := range args {
			sum += term
		}
		return sum
	case OpProduct:
		product := 1.0
		for _, factor := range args {
			product *= factor
		}
		return product
	case OpSub:
		return args[0] - args[1]
	case OpNeg:
		return -args[0]
	case OpDiv:
		if args[1] == 0 {
			return math.NaN()
		}
		return args[0] / args[1]
	case OpPow:
		return CallValue("pow", args)
	}
	return CallValue(e.Name, args)
}

// CallValue returns name(args...) in floating point, or NaN if that is undefined or not known. Beside each
// [Function] it knows min, max, pow, and common functions that have no relaxation, such as floor and gamma.
func CallValue(name string, args []float64) float64 {
	if len(args) == 0 || slices.ContainsFunc(args, math.IsNaN) {
		return math.NaN()
	}
	switch name {
	case "min":
		return slices.Min(args)
	case "max":
		return slices.Max(args)
	}
	value := math.NaN()
	if f, ok := functions[name]; ok && len(args) == 1 {
		return f.Value(args[0])
	} else if f, ok := opaqueOfOne[name]; ok && len(args) == 1 {
		value = f(args[0])
	} else if f, ok := opaqueOfTwo[name]; ok && len(args) == 2 {
		value = f(args[0], args[1])
	}
	if math.IsInf(value, 0) { // a pole
		return math.NaN()
	}
	return value
}

var opaqueOfOne = map[string]func(float64) float64{
	"floor": math.Floor, "ceil": math.Ceil, "round": math.Round, "trunc": math.Trunc, "sign": signOf,
	"log2": math.Log2, "gamma": math.Gamma,
}

var opaqueOfTwo = map[string]func(a, b float64) float64{
	"pow": math.Pow, "atan2": math.Atan2, "mod": math.Mod, "rem": math.Mod,
}

// CanEvaluate reports whether CallValue knows the function with this name and number of arguments.
func CanEvaluate(name string, args int) bool {
	return !IsOpaqueCall(name, args) || args == 1 && opaqueOfOne[name] != nil || args == 2 && opaqueOfTwo[name] != nil
}
