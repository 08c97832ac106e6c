package stepwise

import (
	"math"

	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Arithmetic is Rewritten for those who evaluate every part of an expression. It also writes when(c, a) as a product
// of c and an expression that is always defined.
func Arithmetic(name string, args []*symbolic.Expr) *symbolic.Expr {
	if name == When {
		return mul(args[0], guarded(args[1], args[0]))
	}
	return Rewritten(name, args)
}

// guarded returns an expression that equals e where the condition is 1, and is defined where it is 0: there, each
// argument that must lie in a domain is replaced by a point of that domain.
func guarded(e, condition *symbolic.Expr) *symbolic.Expr {
	if len(e.Args) == 0 {
		return e
	}
	g := &symbolic.Expr{Op: e.Op, Name: e.Name, Args: make([]*symbolic.Expr, len(e.Args))}
	for i, arg := range e.Args {
		g.Args[i] = guarded(arg, condition)
	}
	replace := func(i int, safe float64) {
		point := symbolic.Const(symbolic.Exact(safe))
		g.Args[i] = symbolic.Sum(point, symbolic.Product(condition, symbolic.Sub(g.Args[i], point)))
	}
	isWhole := func(n *symbolic.Expr) bool { return n.Op == symbolic.OpConst && n.Value.IsInt() && n.Value.Sign() >= 0 }
	f, known := symbolic.LookupFunction(e.Name)
	switch {
	case e.Op == symbolic.OpDiv:
		replace(1, 1)
	case e.Op == symbolic.OpPow && !isWhole(e.Args[1]):
		replace(0, 1)
	case e.Op == symbolic.OpCall && Rewritten(e.Name, e.Args) != nil:
		return guarded(Rewritten(e.Name, e.Args), condition)
	case e.Op != symbolic.OpCall || !known || f.Defined(interval.Entire()):
	case f.Defined(interval.Point(1)):
		replace(0, 1)
	default:
		replace(0, 0)
	}
	return g
}

// Jump returns floor or step as a function whose derivatives are zero. It has no envelopes.
func Jump(name string) (symbolic.Function, bool) {
	return jump{name == Step}, name == Floor || name == Step
}

type jump struct{ once bool }

func (f jump) Value(t float64) float64 {
	if f.once {
		return min(1, max(0, math.Floor(t)+1))
	}
	return math.Floor(t)
}

func (jump) Derivative(float64) float64                 { return 0 }
func (jump) SecondDerivative(float64) float64           { return 0 }
func (jump) Domain() interval.Interval                  { return interval.Entire() }
func (jump) Defined(interval.Interval) bool             { return true }
func (jump) Slopes(interval.Interval) interval.Interval { return interval.AtLeast(0) }
func (jump) Shape(x interval.Interval) (symbolic.Curvature, float64) {
	return symbolic.Indefinite, x.Hi
}

func (f jump) Range(x interval.Interval) interval.Interval {
	if x.IsEmpty() {
		return x
	}
	return interval.Interval{Lo: f.Value(x.Lo), Hi: f.Value(x.Hi)}
}

func (f jump) Reverse(y, x interval.Interval) interval.Interval {
	within := interval.Interval{Lo: math.Ceil(y.Lo), Hi: interval.AddUp(math.Floor(y.Hi), 1)}
	if f.once {
		if within = interval.Entire(); y.Lo > 0 {
			within.Lo = 0
		} else if y.Hi < 1 {
			within.Hi = 0
		}
	}
	return x.Intersect(within)
}
