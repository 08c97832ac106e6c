package planted

import (
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// value is a real number: always enclosed, and known exactly if it came from rational operations.
type value struct {
	enclosure interval.Interval
	rat       symbolic.Rat
	exact     bool
}

func exactly(r symbolic.Rat) value { return value{r.Interval(), r, true} }

// undefined stands for a value that may not exist.
func undefined() value { return value{enclosure: interval.Entire()} }

func (v value) isDefined() bool { return v.enclosure.IsBounded() && !v.enclosure.IsEmpty() }

func (v value) float() float64 {
	if v.exact {
		return v.rat.Float()
	}
	return v.enclosure.Lo + (v.enclosure.Hi-v.enclosure.Lo)/2
}

// ends returns rationals on either side of v.
func (v value) ends() (lower, upper symbolic.Rat) {
	if v.exact {
		return v.rat, v.rat
	}
	return symbolic.Exact(v.enclosure.Lo), symbolic.Exact(v.enclosure.Hi)
}

func (v value) add(w value) value {
	if v.exact && w.exact {
		return exactly(v.rat.Add(w.rat))
	}
	return value{enclosure: v.enclosure.Add(w.enclosure)}
}

func (v value) mul(w value) value {
	if !v.isDefined() || !w.isDefined() {
		return undefined()
	}
	if v.exact && w.exact {
		return exactly(v.rat.Mul(w.rat))
	}
	return value{enclosure: v.enclosure.Mul(w.enclosure)}
}

func (v value) neg() value { return value{v.enclosure.Neg(), v.rat.Neg(), v.exact} }

func (v value) apply(f symbolic.Function) value {
	if !v.isDefined() || !f.Defined(v.enclosure) {
		return undefined()
	}
	return value{enclosure: f.Range(v.enclosure)}
}

func (v value) call(name string) value {
	f, _ := symbolic.LookupFunction(name)
	return v.apply(f)
}

func (v value) pow(exponent value) value {
	if !exponent.exact {
		return v.call("log").mul(exponent).call("exp")
	}
	if n, whole := exponent.rat.Int64(); whole && v.exact && (n >= 0 || !v.rat.IsZero()) {
		return exactly(v.rat.PowInt(int(n)))
	}
	return v.apply(symbolic.Power(exponent.rat))
}

func (v value) min(w value) value {
	return value{enclosure: interval.Interval{Lo: min(v.enclosure.Lo, w.enclosure.Lo), Hi: min(v.enclosure.Hi, w.enclosure.Hi)}}
}

// evaluate returns e at the point.
func evaluate(e *symbolic.Expr, point []value) value {
	args := make([]value, len(e.Args))
	for i, arg := range e.Args {
		if args[i] = evaluate(arg, point); !args[i].isDefined() {
			return undefined()
		}
	}
	switch e.Op {
	case symbolic.OpConst:
		return exactly(e.Value)
	case symbolic.OpVar:
		return point[e.Index]
	case symbolic.OpSum:
		return fold(args, value.add)
	case symbolic.OpProduct:
		return fold(args, value.mul)
	case symbolic.OpSub:
		return args[0].add(args[1].neg())
	case symbolic.OpNeg:
		return args[0].neg()
	case symbolic.OpDiv:
		return args[0].mul(args[1].pow(exactly(symbolic.Int(-1))))
	case symbolic.OpPow:
		if !args[0].call("log").isDefined() && mentionsVariable(e.Args[1]) {
			return undefined() // x^y means exp(y*log(x))
		}
		return args[0].pow(args[1])
	}
	switch e.Name {
	case "min":
		return fold(args, value.min)
	case "max":
		return fold(args, func(v, w value) value { return v.neg().min(w.neg()).neg() })
	}
	return args[0].call(e.Name)
}

func fold(args []value, join func(v, w value) value) value {
	result := args[0]
	for _, arg := range args[1:] {
		result = join(result, arg)
	}
	return result
}

func mentionsVariable(e *symbolic.Expr) bool {
	for _, arg := range e.Args {
		if mentionsVariable(arg) {
			return true
		}
	}
	return e.Op == symbolic.OpVar
}
