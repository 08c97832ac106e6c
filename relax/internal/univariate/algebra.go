// Package univariate treats an expression in one variable, such as x^3 - 3*x^2 or x*exp(-x), as a single function.
//
// It differentiates the expression twice, and finds by interval bisection where each derivative keeps its sign. That
// is all that package symbolic needs to draw the function's true envelopes, which are far tighter than those of its
// parts. The range may be unbounded, and a removable singularity is bridged by L'Hôpital's rule.
package univariate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/symbolic"
)

// Expr is a sum of terms over the bases of one Algebra.
type Expr []term

type term struct {
	coef   symbolic.Rat
	powers []power // by rising base
}

type power struct {
	base     int
	exponent symbolic.Rat
}

// base is the variable, which is base 0; a sum that is raised to a power; or a named function of one.
type base struct {
	name  string
	arg   Expr
	slope Expr // its derivative, once that is known
}

// Two more functions come from differentiating abs. An impulse is 0, and unknown where its argument may be.
const signName, impulseName = "sign", "impulse"

// Algebra builds expressions. A base's argument holds only earlier bases.
type Algebra struct {
	bases []base
	byKey map[string]int
	steps int
}

// NewAlgebra returns an algebra that knows only the variable.
func NewAlgebra() *Algebra {
	return &Algebra{bases: []base{{slope: Constant(one)}}, byKey: map[string]int{}}
}

var one = symbolic.Int(1)

// Constant returns a number.
func Constant(c symbolic.Rat) Expr { return Sum(Expr{{coef: c}}) }

// Variable returns the variable.
func Variable() Expr { return single(0, one) }

func single(base int, exponent symbolic.Rat) Expr { return Expr{{one, []power{{base, exponent}}}} }

func comparePowers(a, b power) int { return cmp.Or(a.base-b.base, a.exponent.Cmp(b.exponent)) }

// Sum adds expressions.
func Sum(parts ...Expr) Expr {
	var sum Expr
	all := slices.Concat(parts...)
	slices.SortFunc(all, func(a, b term) int { return slices.CompareFunc(a.powers, b.powers, comparePowers) })
	for _, t := range all {
		if last := len(sum) - 1; last >= 0 && slices.CompareFunc(sum[last].powers, t.powers, comparePowers) == 0 {
			sum[last].coef = sum[last].coef.Add(t.coef)
		} else {
			sum = append(sum, t)
		}
	}
	return slices.DeleteFunc(sum, func(t term) bool { return t.coef.IsZero() })
}

// Times multiplies two expressions out. The result equals the product wherever that is defined.
func (e Expr) Times(other Expr) Expr {
	var product Expr
	for _, a := range e {
		for _, b := range other {
			t := term{coef: a.coef.Mul(b.coef)}
			for _, p := range slices.SortedFunc(slices.Values(slices.Concat(a.powers, b.powers)), comparePowers) {
				if last := len(t.powers) - 1; last >= 0 && t.powers[last].base == p.base {
					p.exponent, t.powers = p.exponent.Add(t.powers[last].exponent), t.powers[:last]
				}
				if !p.exponent.IsZero() {
					t.powers = append(t.powers, p)
				}
			}
			product = append(product, t)
		}
	}
	return Sum(product)
}

// Power returns e^exponent. It multiplies nothing out.
func (a *Algebra) Power(e Expr, exponent symbolic.Rat) Expr {
	n, whole := exponent.Int64()
	switch {
	case exponent.IsZero():
		return Constant(one)
	case len(e) == 1 && whole && max(n, -n) <= mostTerms:
		t := term{coef: e[0].coef.PowInt(int(n))}
		for _, p := range e[0].powers {
			t.powers = append(t.powers, power{p.base, p.exponent.Mul(exponent)})
		}
		return Expr{t}
	case len(e) == 1 && e[0].coef.IsOne() && len(e[0].powers) == 1 && e[0].powers[0].exponent.IsOne():
		return single(e[0].powers[0].base, exponent)
	}
	return single(a.intern("", e), exponent)
}

// Call returns a function of package symbolic at e.
func (a *Algebra) Call(name string, e Expr) Expr {
	return single(a.intern(name, e), one)
}

// Key is equal for equal expressions of this algebra.
func (e Expr) Key() string {
	var text strings.Builder
	for _, t := range e {
		text.WriteString("+" + t.coef.String())
		for _, p := range t.powers {
			fmt.Fprint(&text, "*", p.base, "^", p.exponent.String())
		}
	}
	return text.String()
}

func (a *Algebra) intern(name string, arg Expr) int {
	key := name + arg.Key()
	if _, found := a.byKey[key]; !found {
		a.byKey[key], a.bases = len(a.bases), append(a.bases, base{name: name, arg: arg})
	}
	return a.byKey[key]
}

// mostTerms bounds the size of a derivative.
const mostTerms = 120

// derivative fails for a function without a rule, and for a result that is too long.
func (a *Algebra) derivative(e Expr) (Expr, bool) {
	var parts []Expr
	length := 0
	for _, t := range e {
		for _, p := range t.powers {
			inner, ok := a.slopeOf(p.base)
			if length += len(inner); !ok || length > 4*mostTerms {
				return nil, false
			}
			parts = append(parts, Expr{t}.Times(Expr{{p.exponent, []power{{p.base, one.Neg()}}}}).Times(inner))
		}
	}
	sum := Sum(parts...)
	return sum, len(sum) <= mostTerms
}

func (a *Algebra) slopeOf(index int) (Expr, bool) {
	b := a.bases[index]
	if b.slope != nil {
		return b.slope, true
	}
	inner, ok := a.derivative(b.arg)
	square := func() Expr { return a.Power(b.arg, symbolic.Int(2)) }
	var outer Expr
	switch minus := Constant(one.Neg()); b.name {
	case "":
		outer = Constant(one)
	case "exp":
		outer = single(index, one)
	case "log":
		outer = a.Power(b.arg, one.Neg())
	case "log10":
		outer = a.Power(b.arg.Times(a.Call("log", Constant(symbolic.Int(10)))), one.Neg())
	case "xlogx":
		outer = Sum(a.Call("log", b.arg), Constant(one))
	case "sin":
		outer = a.Call("cos", b.arg)
	case "cos":
		outer = a.Call("sin", b.arg).Times(minus)
	case "sinh":
		outer = a.Call("cosh", b.arg)
	case "cosh":
		outer = a.Call("sinh", b.arg)
	case "tanh":
		outer = a.Power(a.Call("cosh", b.arg), symbolic.Int(-2))
	case "atan":
		outer = a.Power(Sum(square(), Constant(one)), one.Neg())
	case "abs":
		outer = a.Call(signName, b.arg)
	case signName:
		outer = a.Call(impulseName, b.arg)
	default:
		return nil, false
	}
	if ok {
		a.bases[index].slope = outer.Times(inner)
	}
	return a.bases[index].slope, ok
}

// affine returns the coefficients of an expression that is constant + slope*x.
func (e Expr) affine() (constant, slope symbolic.Rat, ok bool) {
	for _, t := range e {
		switch {
		case len(t.powers) == 0:
			constant = t.coef
		case len(t.powers) == 1 && t.powers[0].base == 0 && t.powers[0].exponent.IsOne():
			slope = t.coef
		default:
			return constant, slope, false
		}
	}
	return constant, slope, !slope.IsZero()
}

// exactAt returns the value of e at x, if it is defined there and evidently rational.
func (a *Algebra) exactAt(e Expr, x symbolic.Rat) (symbolic.Rat, bool) {
	var sum symbolic.Rat
	for _, t := range e {
		product := t.coef
		for _, p := range t.powers {
			value, ok := a.baseAt(p.base, x)
			n, whole := p.exponent.Int64()
			switch {
			case !ok || value.IsZero() && p.exponent.Sign() < 0:
				return sum, false
			case value.IsZero() || value.IsOne():
				product = product.Mul(value)
			case whole && max(n, -n) <= mostTerms:
				product = product.Mul(value.PowInt(int(n)))
			default:
				return sum, false
			}
		}
		sum = sum.Add(product)
	}
	return sum, true
}

func (a *Algebra) baseAt(index int, x symbolic.Rat) (symbolic.Rat, bool) {
	if index == 0 {
		return x, true
	}
	arg, ok := a.exactAt(a.bases[index].arg, x)
	switch a.bases[index].name {
	case "":
		return arg, ok
	case "exp", "cos", "cosh":
		return one, ok && arg.IsZero()
	case "sin", "sinh", "tanh", "atan":
		return arg, ok && arg.IsZero()
	case "log", "log10":
		return symbolic.Rat{}, ok && arg.IsOne()
	}
	return arg, false
}

// IsQuadratic reports whether e is a polynomial of degree two or less.
func (e Expr) IsQuadratic() bool {
	return !slices.ContainsFunc(e, func(t term) bool {
		n, whole := t.degree().Int64()
		return !whole || n < 0 || n > 2 || len(t.powers) > int(min(n, 1))
	})
}
