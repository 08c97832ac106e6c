package symbolic

import "slices"

// Term returns the monomial with the coefficient 1.
func (m Mono) Term() Poly { return Single(Int(1), m) }

// Has reports whether p has a term in m.
func (p Poly) Has(m Mono) bool { return !p.Coef(m).IsZero() }

// Varying returns p without its constant.
func (p Poly) Varying() Poly {
	_, rest := p.Split()
	return rest
}

// Without returns p less the terms that pass a test.
func (p Poly) Without(drop func(Term) bool) Poly { return slices.DeleteFunc(slices.Clone(p), drop) }

// Sides returns the sums with positive coefficients whose difference is p.
func (p Poly) Sides() (plus, minus Poly) {
	for _, t := range p {
		if t.Coef.Sign() > 0 {
			plus = append(plus, t)
		} else {
			minus = append(minus, Term{Mono: t.Mono, Coef: t.Coef.Neg()})
		}
	}
	return plus, minus
}

// Ratio returns the number c for which p is c*q, if there is one.
func (p Poly) Ratio(q Poly) (Rat, bool) {
	if len(p) != len(q) || len(p) == 0 || p[0].Mono != q[0].Mono {
		return Rat{}, false
	}
	c := p[0].Coef.Quo(q[0].Coef)
	for i := 1; i < len(p); i++ {
		if p[i].Mono != q[i].Mono || !q[i].Coef.Mul(c).Equal(p[i].Coef) {
			return c, false
		}
	}
	return c, true
}

// Product multiplies any number of polynomials.
func (r *Ring) Product(factors ...Poly) Poly {
	product := Unity
	for _, factor := range factors {
		product = r.Mul(product, factor)
	}
	return product
}

// Divide returns p as quotient*m + remainder, where m divides no term of the remainder.
func (r *Ring) Divide(p Poly, m Mono) (quotient, remainder Poly) {
	for _, t := range p {
		if rest, divides := r.DivMono(t.Mono, m); divides {
			quotient = append(quotient, Term{Mono: rest, Coef: t.Coef})
		} else {
			remainder = append(remainder, t)
		}
	}
	return Collect(quotient), remainder
}

// FirstAtom returns the first factor of a monomial other than 1.
func (r *Ring) FirstAtom(m Mono) Atom { return r.Factors(m)[0].Atom }

// TwoFactors returns the different atoms that m is the product of, if there are two.
func (r *Ring) TwoFactors(m Mono) (a, b Atom, ok bool) {
	if f := r.Factors(m); len(f) == 2 && f[0].Power == 1 && f[1].Power == 1 {
		return f[0].Atom, f[1].Atom, true
	}
	return 0, 0, false
}

// IsReciprocal reports whether an atom is 1 over something.
func (r *Ring) IsReciprocal(atom Atom) bool { return r.Info(atom).Exponent == Int(-1) }

// Functions returns those of [Ring.Atoms] that are no variables.
func (r *Ring) Functions(p Poly) []Atom {
	return slices.DeleteFunc(r.Atoms(p), func(atom Atom) bool { return !r.IsFunction(atom) })
}

// Nonlinear returns p without its constant and its linear terms.
func (r *Ring) Nonlinear(p Poly) Poly {
	return p.Varying().Without(func(t Term) bool { return r.IsVariable(t.Mono) })
}

// PowersOf reads a term as a product of powers.
func (r *Ring) PowersOf(p Poly) *Powers { return r.NewPowers().Times(p, Int(1)) }

// FunctionOf reads a monomial as one function of one argument. A whole power of an atom is one too.
func (r *Ring) FunctionOf(m Mono) (f Function, argument Poly, ok bool) {
	factors := r.Factors(m)
	if len(factors) != 1 {
		return f, nil, false
	}
	if power := factors[0].Power; power > 1 {
		return Power(Int(int64(power))), r.PolyOf(factors[0].Atom), true
	}
	info := r.Info(factors[0].Atom)
	if f, ok = info.Function(); ok {
		argument = info.Args[0]
	}
	return f, argument, ok
}

// Variables returns those of p, inside functions too, rising.
func (r *Ring) Variables(p Poly) []Atom {
	variables := make([]Atom, 0, 4*shortMonomial)
	seen := make([]Atom, 0, shortMonomial) // the functions, rising
	r.Walk(p, func(atom Atom) bool {
		if !r.IsFunction(atom) {
			variables = append(variables, atom)
			return false
		}
		at, found := slices.BinarySearch(seen, atom)
		if !found {
			seen = slices.Insert(seen, at, atom)
		}
		return !found
	})
	slices.Sort(variables)
	return append([]Atom(nil), slices.Compact(variables)...)
}
