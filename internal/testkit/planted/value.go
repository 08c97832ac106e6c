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
	absent    bool // it certainly does not exist
}

func exactly(r symbolic.Rat) value { return value{enclosure: r.Interval(), rat: r, exact: true} }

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
		return value{enclosure: interval.Entire(), absent: v.absent || w.absent}
	}
	if v.exact && w.exact {
		return exactly(v.rat.Mul(w.rat))
	}
	return value{enclosure: v.enclosure.Mul(w.enclosure)}
}

func (v value) neg() value { return value{v.enclosure.Neg(), v.rat.Neg(), v.exact, v.absent} }

func (v value) apply(f symbolic.Function) value {
	if !v.isDefined() || !f.Defined(v.enclosure) {
		return value{enclosure: interval.Entire(), absent: v.isDefined() && f.Range(v.enclosure).IsEmpty()}
	}
	return value{enclosure: f.Range(v.enclosure)}
}

func (v value) call(name string) value {
	if name == "abs" && v.exact {
		return exactly(v.rat.Abs())
	}
	f, known := symbolic.LookupFunction(name)
	if !known {
		return undefined()
	}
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
	a, b := v.enclosure, w.enclosure
	return value{enclosure: interval.Interval{Lo: min(a.Lo, b.Lo), Hi: min(a.Hi, b.Hi)}}
}

// evaluate returns e at the point.
func evaluate(e *symbolic.Expr, point []value) value {
	if e.Op == symbolic.OpCall && e.Name == "if" {
		condition := evaluate(e.Args[0], point)
		switch {
		case !condition.exact:
			return value{enclosure: interval.Entire(), absent: condition.absent}
		case condition.rat.IsZero():
			return evaluate(e.Args[2], point)
		}
		return evaluate(e.Args[1], point)
	}
	args := make([]value, len(e.Args))
	for i, arg := range e.Args {
		if args[i] = evaluate(arg, point); !args[i].isDefined() {
			return value{enclosure: interval.Entire(), absent: args[i].absent}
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
		if !args[0].call("log").isDefined() && len(symbolic.VariablesIn(e.Args[1])) > 0 {
			return undefined() // x^y means exp(y*log(x))
		}
		return args[0].pow(args[1])
	}
	switch e.Name {
	case "min":
		return fold(args, value.min)
	case "max":
		return fold(args, func(v, w value) value { return v.neg().min(w.neg()).neg() })
	case "floor":
		return args[0].floor()
	case "ceil":
		return args[0].neg().floor().neg()
	case "asin":
		return args[0].asin()
	}
	if holds, found := comparisons[e.Name]; found {
		lower, upper := args[0].add(args[1].neg()).ends()
		if lower.Sign() != upper.Sign() {
			return undefined()
		}
		return exactly(symbolic.Int(holds[1+lower.Sign()]))
	}
	return args[0].call(e.Name)
}

// comparisons gives the value of each for a negative, a zero and a positive difference.
var comparisons = map[string][3]int64{
	"lt": {1, 0, 0}, "le": {1, 1, 0}, "eq": {0, 1, 0}, "ge": {0, 1, 1}, "gt": {0, 0, 1},
}

func (v value) floor() value {
	if lower, upper := v.ends(); lower.Floor().Equal(upper.Floor()) {
		return exactly(lower.Floor())
	}
	return undefined()
}

// asin is 2*atan(v/(1 + sqrt(1 - v^2))).
func (v value) asin() value {
	one := exactly(symbolic.Int(1))
	root := one.add(v.mul(v).neg()).call("sqrt")
	if !root.isDefined() {
		return root
	}
	return v.mul(one.add(root).pow(one.neg())).call("atan").mul(one.add(one))
}

func fold(args []value, join func(v, w value) value) value {
	result := args[0]
	for _, arg := range args[1:] {
		result = join(result, arg)
	}
	return result
}
