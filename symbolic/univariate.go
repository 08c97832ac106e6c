package symbolic

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/symbolic/interval"
)

// Univariate is a function of one argument: a polynomial in a placeholder and in known functions of it. The placeholder
// is some variable of the ring, whose own meaning and range play no part.
type Univariate struct {
	Ring        *Ring
	Placeholder Atom
	Poly        Poly
}

// Along returns the function f for which p is f(form), where the form is linear. If p also depends on something else, f
// is what p is where all variables but the form's first are zero, so compare p with f.At(form).
func (r *Ring) Along(p, form Poly) (Univariate, bool) {
	constant, rest := form.Split()
	if len(rest) == 0 || !r.IsLinear(rest) {
		return Univariate{}, false
	}
	first, _ := r.AtomOf(rest[0].Mono)
	image, ok := (&Substitution{Ring: r, Image: func(variable Atom) (Poly, bool) {
		if variable == first {
			return r.PolyOf(first).Shift(constant.Neg()).Scale(rest[0].Coef.Inv()), true
		}
		return nil, true
	}}).Apply(p)
	r.Walk(image, func(atom Atom) bool {
		_, known := r.Info(atom).Function()
		ok = ok && (known || atom == first)
		return ok
	})
	return Univariate{r, first, image}, ok
}

// With returns another function of the same placeholder.
func (f Univariate) With(p Poly) Univariate { return Univariate{f.Ring, f.Placeholder, p} }

// At returns f(argument). It fails if that is too large to multiply out.
func (f Univariate) At(argument Poly) (Poly, bool) {
	return (&Substitution{Ring: f.Ring, Image: func(Atom) (Poly, bool) { return argument, true }}).Apply(f.Poly)
}

// Derivative returns a function that is the derivative of f wherever both are defined. It fails for an f that calls
// anything but powers, exp, log, sin, cos and tanh.
func (f Univariate) Derivative() (Univariate, bool) {
	r := f.Ring
	var terms []Term
	for _, t := range f.Poly {
		for _, factor := range r.Factors(t.Mono) {
			slope, ok := f.derivativeOf(factor.Atom)
			if !ok {
				return f, false
			}
			rest, _ := r.DivMono(t.Mono, r.MonoOf(factor.Atom))
			terms = r.AppendProduct(terms, Single(t.Coef.Mul(Int(int64(factor.Power))), rest), slope)
		}
	}
	return f.With(Collect(terms)), true
}

func (f Univariate) derivativeOf(atom Atom) (Poly, bool) {
	r, info := f.Ring, *f.Ring.Info(atom)
	if atom == f.Placeholder {
		return Constant(Int(1)), true
	}
	inner, ok := f.With(info.Args[0]).Derivative()
	var outer Poly
	switch {
	case info.Kind == PowerAtom:
		outer = r.Power(info.Args[0], info.Exponent.Sub(Int(1))).Scale(info.Exponent)
	case info.Name == "exp":
		outer = r.PolyOf(atom)
	case info.Name == "log":
		outer = r.Power(info.Args[0], Int(-1))
	case info.Name == "sin":
		outer = r.Call("cos", info.Args[0])
	case info.Name == "cos":
		outer = r.Call("sin", info.Args[0]).Neg()
	case info.Name == "tanh":
		outer = r.Power(r.PolyOf(atom), Int(2)).Neg().Shift(Int(1))
	default:
		return nil, false
	}
	return r.Mul(outer, inner.Poly), ok && len(outer)*len(inner.Poly) <= maxChainTerms
}

// Value returns f(x) roughly, or NaN where f is undefined.
func (f Univariate) Value(x float64) (sum float64) {
	for _, t := range f.Poly {
		product := t.Coef.Float()
		for _, factor := range f.Ring.Factors(t.Mono) {
			value := x
			if info := f.Ring.Info(factor.Atom); factor.Atom != f.Placeholder {
				function, _ := info.Function()
				value = function.Value(f.With(info.Args[0]).Value(x))
			}
			product *= raiseFloat(value, float64(factor.Power))
		}
		sum += product
	}
	return sum
}

// jet encloses a function's values over an interval, wherever it has any. If it is defined on all of it, the jet also
// encloses its slopes.
type jet struct {
	values, slopes Interval
	defined        bool
}

func (a jet) times(b jet) jet {
	return jet{a.values.Mul(b.values), a.slopes.Mul(b.values).Add(a.values.Mul(b.slopes)), a.defined && b.defined}
}

// through returns the jet of function(a).
func (a jet) through(function Function) jet {
	return jet{
		function.Range(a.values),
		function.Slopes(a.values).Mul(a.slopes),
		a.defined && function.Defined(a.values),
	}
}

func (f Univariate) jet(x Interval) jet {
	sum := jet{defined: true}
	for _, t := range f.Poly {
		product := jet{values: t.Coef.Interval(), defined: true}
		for _, factor := range f.Ring.Factors(t.Mono) {
			base := jet{x, interval.Point(1), true}
			if info := f.Ring.Info(factor.Atom); factor.Atom != f.Placeholder {
				function, _ := info.Function()
				base = f.With(info.Args[0]).jet(x).through(function)
			}
			if n := int(factor.Power); n > 1 {
				base.slopes = base.values.PowInt(n - 1).Scale(float64(n)).Mul(base.slopes)
				base.values = base.values.PowInt(n)
			}
			product = product.times(base)
		}
		sum = jet{sum.values.Add(product.values), sum.slopes.Add(product.slopes), sum.defined && product.defined}
	}
	return sum
}

// Defined reports whether f is certainly defined on all of x.
func (f Univariate) Defined(x Interval) bool { return !x.IsEmpty() && f.jet(x).defined }

// piece is a part of a function's domain, with a lower bound on the function there.
type piece struct {
	Interval
	least float64
}

// pieceOf takes the better of the plain enclosure and that of the mean value theorem. It also returns an upper bound on
// the least value.
func (f Univariate) pieceOf(x Interval) (piece, float64) {
	whole := f.jet(x)
	if !whole.defined || !x.IsBounded() || whole.slopes.IsEmpty() {
		return piece{x, whole.values.Lo}, math.Inf(1)
	}
	centre := x.Clamp(x.Mid())
	if whole.slopes.Lo >= 0 {
		centre = x.Lo
	} else if whole.slopes.Hi <= 0 {
		centre = x.Hi
	}
	at := f.jet(interval.Point(centre)).values
	return piece{x, max(whole.values.Lo, at.Add(whole.slopes.Mul(x.Sub(interval.Point(centre)))).Lo)}, at.Hi
}

// Least returns a lower bound on f wherever it is defined in x. It halves the piece with the lowest bound, until that
// bound is enough, or within a tolerance of a value of f, or there are the given number of pieces.
func (f Univariate) Least(x Interval, enough, tolerance float64, most int) float64 {
	first, attained := f.pieceOf(x)
	pieces := []piece{first} // by rising bound
	for {
		lowest := pieces[0]
		middle := lowest.Mid()
		divisible := lowest.Lo < middle && middle < lowest.Hi
		if lowest.least >= enough || attained-lowest.least <= tolerance || len(pieces) >= most || !divisible {
			return lowest.least
		}
		pieces = pieces[1:]
		for _, half := range [...]Interval{span(lowest.Lo, middle), span(middle, lowest.Hi)} {
			part, value := f.pieceOf(half)
			if math.IsNaN(part.least) {
				return math.Inf(-1)
			}
			at := slices.IndexFunc(pieces, func(other piece) bool { return other.least >= part.least })
			if at < 0 {
				at = len(pieces)
			}
			pieces, attained = slices.Insert(pieces, at, part), min(attained, value)
		}
	}
}
