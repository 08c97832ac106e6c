package symbolic

import (
	"slices"
	"strings"
)

// Limits on expansion. Past one, the operand becomes an atom of its own, so that the canonical form stays
// within a constant factor of the expression's size.
const (
	maxProductTerms = 20_000  // terms of a product of two sums
	maxPowerTerms   = 3_000   // terms of a power of a sum
	maxSumPower     = 12      // higher powers of a sum cancel badly in floating point
	lowDegree       = 4       // a product of sums above this degree is a link of a chain, which doubles and doubles
	maxChainTerms   = 500     // terms of such a product
	maxChainDegree  = 24      // and its degree
	maxDegree       = 1 << 12 // of a monomial
	maxCoefBits     = 1 << 15 // of a coefficient
)

func (r *Ring) isBulky(p Poly) bool {
	return slices.ContainsFunc(p, func(t Term) bool {
		return t.Coef.BitLen() > maxCoefBits || r.Degree(t.Mono) > maxDegree
	})
}

// boundedProduct returns p*q, expanded unless that would pass a limit.
func (r *Ring) boundedProduct(p, q Poly) Poly {
	switch terms := len(p) * len(q); {
	case r.isBulky(p) || r.isBulky(q):
		p, q = r.whole(p, Int(1)), r.whole(q, Int(1))
	case len(p) > 1 && len(q) > 1:
		degree := r.PolyDegree(p) + r.PolyDegree(q)
		if terms > maxProductTerms || degree > lowDegree && terms > maxChainTerms || degree > maxChainDegree {
			p, q = r.grouped(p), r.grouped(q)
		}
	}
	return r.Mul(p, q)
}

// grouped returns a sum as one atom, and a single term as it is.
func (r *Ring) grouped(p Poly) Poly {
	if len(p) <= 1 {
		return p
	}
	return r.whole(p, Int(1))
}

// whole returns base^exponent as one atom. For a whole exponent, base and -base share it.
func (r *Ring) whole(base Poly, exponent Rat) Poly {
	sign := Int(1)
	if exponent.IsInt() && base.Lead().Sign() < 0 {
		base = base.Neg()
		if !exponent.Quo(Int(2)).IsInt() {
			sign = Int(-1)
		}
	}
	return Single(sign, r.MonoOf(r.intern(AtomInfo{Kind: PowerAtom, Args: []Poly{base}, Exponent: exponent})))
}

// Power returns base^exponent in canonical form.
func (r *Ring) Power(base Poly, exponent Rat) Poly {
	value, constant := base.AsConstant()
	n, whole := exponent.Int64()
	switch {
	case exponent.IsZero() || constant && value.IsOne():
		return Constant(Int(1))
	case exponent.IsOne() || len(base) == 0 && exponent.Sign() > 0:
		return base
	case !whole || len(base) == 0 || magnitude(n) > maxDegree:
		return r.whole(base, exponent)
	case len(base) == 1:
		return r.termPower(base[0], int(n))
	case n < 0 || n > maxSumPower || powerTerms(len(base), int(n)) > maxPowerTerms || r.isBulky(base):
		return r.whole(base, exponent)
	}
	power := base
	for range n - 1 {
		power = r.Mul(power, base)
	}
	return power
}

// powerTerms bounds the number of terms in the n-th power of a sum.
func powerTerms(terms, n int) float64 {
	count := 1.0
	for k := range n {
		count = count * float64(terms+k) / float64(k+1)
	}
	return count
}

// termPower distributes a whole power over a term's factors: 1/(x*y) is (1/x)*(1/y).
func (r *Ring) termPower(t Term, n int) Poly {
	size := max(n, -n)
	if size*r.Degree(t.Mono) > maxDegree || n != -1 && size*t.Coef.BitLen() > maxCoefBits {
		return r.whole(Poly{t}, Int(int64(n)))
	}
	if n > 0 {
		factors := append(make([]Factor, 0, shortMonomial), r.Factors(t.Mono)...)
		for i := range factors {
			factors[i].Power *= int32(n)
		}
		return Single(t.Coef.PowInt(n), r.Monomial(factors))
	}
	power := Constant(t.Coef.PowInt(n))
	for _, f := range r.Factors(t.Mono) {
		power = r.Mul(power, r.whole(r.PolyOf(f.Atom), Int(int64(f.Power)*int64(n))))
	}
	return power
}

// parity is 1 for an even function and -1 for an odd one. It only lets f(p) and f(-p) share an atom.
var parity = map[string]int64{"cos": 1, "abs": 1, "cosh": 1, "sin": -1, "tan": -1, "tanh": -1, "sinh": -1, "atan": -1}

// Call returns name(args...) in canonical form.
func (r *Ring) Call(name string, args ...Poly) Poly {
	sign := Int(1)
	if name == "min" || name == "max" {
		args = slices.SortedFunc(slices.Values(args), func(a, b Poly) int { return strings.Compare(a.Key(), b.Key()) })
	} else if len(args) == 1 {
		if name == "sqrt" {
			return r.Power(args[0], Fraction(1, 2))
		}
		if value, ok := exactValue(name, args[0]); ok {
			return Constant(value)
		}
		if parity[name] != 0 && args[0].Lead().Sign() < 0 {
			args, sign = []Poly{args[0].Neg()}, Int(parity[name])
		}
	}
	return Single(sign, r.MonoOf(r.intern(AtomInfo{Kind: CallAtom, Name: name, Args: args})))
}

// exactValue folds the calls whose value is rational.
func exactValue(name string, arg Poly) (Rat, bool) {
	value, constant := arg.AsConstant()
	switch {
	case !constant:
		return Rat{}, false
	case name == "abs":
		return value.Abs(), true
	case value.IsZero() && (name == "exp" || name == "cos" || name == "cosh"):
		return Int(1), true
	}
	return Rat{}, value.IsZero() && parity[name] == -1 || value.IsOne() && (name == "log" || name == "log10")
}

// Expand multiplies out the sums that Factored keeps whole, in the arguments of other atoms too, within the limits
// that Canonical has.
func (r *Ring) Expand(p Poly) Poly {
	var terms []Term
	for _, t := range p {
		product := Constant(t.Coef)
		for _, f := range r.Factors(t.Mono) {
			product = r.boundedProduct(product, r.Power(r.expandAtom(f.Atom), Int(int64(f.Power))))
		}
		terms = append(terms, product...)
	}
	return Collect(terms)
}

func (r *Ring) expandAtom(atom Atom) Poly {
	p, found := r.expansions[atom]
	if !found {
		if info := *r.Info(atom); info.Kind == PowerAtom && info.Exponent.IsInt() && info.Exponent.Sign() > 0 {
			p = r.Power(r.Expand(info.Args[0]), info.Exponent)
		} else {
			p = r.rebuild(atom, r.Expand)
		}
		r.expansions[atom] = p
	}
	return p
}

func (r *Ring) rebuild(atom Atom, change func(Poly) Poly) Poly {
	info := *r.Info(atom)
	args := make([]Poly, len(info.Args))
	for i, arg := range info.Args {
		args[i] = change(arg)
	}
	if slices.EqualFunc(args, info.Args, Poly.Equal) {
		return r.PolyOf(atom)
	}
	return r.WithArgs(atom, args...)
}
