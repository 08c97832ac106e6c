package principles

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
	half     = symbolic.Fraction(1, 2)
	unity    = symbolic.Constant(plusOne)
	signs    = [2]symbolic.Rat{plusOne, minusOne}
)

// functionOf returns the function f for which p is f(form), if there is one.
func functionOf(r *symbolic.Ring, p, form symbolic.Poly) (symbolic.Univariate, bool) {
	f, ok := r.Along(p, form)
	return f, ok && at(f, form).Equal(p)
}

// at returns f(argument). Should that be too large, the proof that uses it fails.
func at(f symbolic.Univariate, argument symbolic.Poly) symbolic.Poly {
	value, _ := f.At(argument)
	return value
}

func placeholder(f symbolic.Univariate) symbolic.Poly { return f.Ring.PolyOf(f.Placeholder) }

// formsIn returns the linear forms that p may be a function of: its variables, and the innermost arguments of its
// functions.
func formsIn(r *symbolic.Ring, p symbolic.Poly) (forms []symbolic.Poly) {
	r.Walk(p, func(atom symbolic.Atom) bool {
		info, form := r.Info(atom), r.PolyOf(atom)
		if len(info.Args) == 1 && r.IsLinear(info.Args[0]) && len(info.Args[0].Varying()) > 1 {
			form = info.Args[0]
		} else if info.Kind != symbolic.VariableAtom {
			return len(forms) < mostForms
		}
		if !slices.ContainsFunc(forms, form.Equal) {
			forms = append(forms, form)
		}
		return false
	})
	return forms[:min(len(forms), mostForms)]
}

const mostForms = 8

// isWithin reports whether all variables of a monomial are among the given ones, which rise.
func isWithin(r *symbolic.Ring, m symbolic.Mono, variables []symbolic.Atom) bool {
	return !slices.ContainsFunc(r.Variables(m.Term()), func(atom symbolic.Atom) bool {
		_, found := slices.BinarySearch(variables, atom)
		return !found
	})
}

// nodes returns Chebyshev's extreme points of a range, which lie closer near its ends.
func nodes(x interval.Interval, count int) []float64 {
	points := make([]float64, count)
	for i := range points {
		points[i] = x.Clamp(x.Mid() - x.Width()/2*math.Cos(math.Pi*float64(i)/float64(count-1)))
	}
	return points
}

// sampled returns the range of f's values at some points. It is not bounded if f is undefined at one.
func sampled(f symbolic.Univariate, x interval.Interval) interval.Interval {
	const samples = 17
	values := interval.Empty()
	for _, t := range nodes(x, samples) {
		value := f.Value(t)
		if !derive.IsFinite(value) {
			return interval.Entire()
		}
		values = values.Hull(interval.Point(value))
	}
	return values
}

// least returns a short decimal that the checker will accept as a lower bound on f.
func least(f symbolic.Univariate, x interval.Interval) (symbolic.Rat, bool) {
	const precision, pieces = 1e-4, 200
	if value, constant := f.Poly.AsConstant(); constant {
		return value, true
	}
	values := sampled(f, x)
	tolerance := precision * min(values.Width(), values.Mag())
	if !values.IsBounded() {
		tolerance = 0
	}
	bound := f.Least(x, math.Inf(1), tolerance, pieces)
	switch {
	case !(math.Abs(bound) < propagation.HugeBound):
		return symbolic.Rat{}, false
	case bound >= 0 && bound <= tolerance:
		return symbolic.Rat{}, true
	}
	return derive.Near(bound - tolerance/10 - derive.Slack*math.Abs(bound)), true
}

// lowerBound proves f(form) - bound >= 0, for about the greatest bound that the form's range allows.
func lowerBound(p derive.Prover, f symbolic.Univariate, form symbolic.Poly) (fact proof.Fact, bound symbolic.Rat) {
	bound, ok := least(f, p.Ledger.Range(form))
	if !ok {
		return 0, bound
	}
	return p.Try(taylor(at(f, form), form, symbolic.Constant(bound))), bound
}

func taylor(args ...symbolic.Poly) proof.Step { return proof.Step{Kind: proof.Taylor, Args: args} }

// interpolant returns a polynomial of the given degree, with short coefficients, that is near f on a range.
func interpolant(f symbolic.Univariate, x interval.Interval, degree int) (symbolic.Univariate, bool) {
	return fit(f.With(placeholder(f)), f, x, degree)
}

// fit returns a polynomial p for which p(across(t)) is near f(t) on a range of t.
func fit(across, f symbolic.Univariate, x interval.Interval, degree int) (symbolic.Univariate, bool) {
	const digits, inset = 9, 0.07 // near Chebyshev's roots, the error is about the least
	points := nodes(interval.Interval{Lo: x.Lo + inset*x.Width(), Hi: x.Hi - inset*x.Width()}, degree+1)
	values := make([]float64, len(points))
	for i, t := range points {
		points[i], values[i] = across.Value(t), f.Value(t)
	}
	coefs := make([]float64, degree+1)
	for i, t := range points {
		basis := []float64{values[i]} // Lagrange's, by rising power
		for j, other := range points {
			if j != i {
				basis = append(basis, 0)
				for k := len(basis) - 1; k >= 0; k-- {
					if basis[k] *= -other / (t - other); k > 0 {
						basis[k] += basis[k-1] / (t - other)
					}
				}
			}
		}
		for k, c := range basis {
			coefs[k] += c
		}
	}
	var p symbolic.Poly
	for k, c := range coefs {
		if !derive.IsFinite(c) {
			return f, false
		}
		p = p.AddScaled(symbolic.Rounded(c, digits), f.Ring.Power(placeholder(f), symbolic.Int(int64(k))))
	}
	return f.With(p), true
}

// antiderivative integrates powers of the argument, and powers, exp, log, sin and cos of a linear form in it, on
// the side of any pole where a given point lies.
func antiderivative(f symbolic.Univariate, near float64) (symbolic.Univariate, bool) {
	r := f.Ring
	var sum symbolic.Poly
	for _, t := range f.Poly {
		var integral symbolic.Poly
		factors := r.Factors(t.Mono)
		if t.Mono == symbolic.One || len(factors) == 1 && factors[0].Atom == f.Placeholder {
			raised := r.MulMono(t.Mono, r.MonoOf(f.Placeholder))
			integral = symbolic.Single(symbolic.Fraction(1, int64(r.Degree(raised))), raised)
		} else if r.Degree(t.Mono) == 1 {
			integral = integralOf(f, factors[0].Atom, near)
		}
		if integral == nil {
			return f, false
		}
		sum = sum.AddScaled(t.Coef, integral)
	}
	return f.With(sum), true
}

func integralOf(f symbolic.Univariate, atom symbolic.Atom, near float64) symbolic.Poly {
	r, info := f.Ring, *f.Ring.Info(atom)
	argument := info.Args[0]
	slope := argument.Coef(r.MonoOf(f.Placeholder))
	if !r.IsLinear(argument) || slope.IsZero() {
		return nil
	}
	var integral symbolic.Poly
	switch raised := info.Exponent.Add(plusOne); {
	case info.Kind == symbolic.PowerAtom && raised.IsZero():
		if integral = r.Call("log", argument); f.With(argument).Value(near) < 0 {
			integral = r.Call("log", argument.Neg())
		}
	case info.Kind == symbolic.PowerAtom:
		integral = r.Power(argument, raised).Scale(raised.Inv())
	case info.Name == "exp":
		integral = r.PolyOf(atom)
	case info.Name == "log":
		integral = r.Mul(argument, r.PolyOf(atom)).Sub(argument)
	case info.Name == "sin":
		integral = r.Call("cos", argument).Neg()
	case info.Name == "cos":
		integral = r.Call("sin", argument)
	}
	return integral.Scale(slope.Inv())
}
