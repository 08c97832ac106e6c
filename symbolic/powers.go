package symbolic

import "github.com/grcfind/grcfind/symbolic/interval"

// Powers is a product of powers of absolute values, with exact exponents. The zero value is not ready: use NewPowers.
type Powers struct {
	// Constant encloses the factor that no base holds.
	Constant interval.Interval
	Factors  []BasePower

	ring  *Ring
	place map[string]int
}

// BasePower is |Base|^Exponent. Base is monic: a sum, or an atom that is no power and no absolute value.
type BasePower struct {
	Base     Poly
	Exponent Rat
}

// NewPowers returns the empty product.
func (r *Ring) NewPowers() *Powers {
	return &Powers{Constant: interval.Point(1), ring: r, place: map[string]int{}}
}

// Times multiplies the product by |p|^exponent, and returns it. It looks into p's products, powers and absolute values.
func (w *Powers) Times(p Poly, exponent Rat) *Powers {
	w.Constant = w.Constant.Mul(Power(exponent).Range(p.Lead().Abs().Interval()))
	if len(p) != 1 {
		w.raise(p.Monic(), exponent)
		return w
	}
	for _, f := range w.ring.Factors(p[0].Mono) {
		switch info, e := w.ring.Info(f.Atom), exponent.Mul(Int(int64(f.Power))); {
		case info.Kind == PowerAtom:
			w.Times(info.Args[0], e.Mul(info.Exponent))
		case info.Name == "abs" && len(info.Args) == 1:
			w.Times(info.Args[0], e)
		default:
			w.raise(w.ring.PolyOf(f.Atom), e)
		}
	}
	return w
}

func (w *Powers) raise(base Poly, exponent Rat) {
	i, found := w.place[base.Key()]
	if !found {
		i = len(w.Factors)
		w.place[base.Key()], w.Factors = i, append(w.Factors, BasePower{Base: base})
	}
	w.Factors[i].Exponent = w.Factors[i].Exponent.Add(exponent)
}

// Exponent returns that of a base, which is zero for one that the product lacks.
func (w *Powers) Exponent(base Poly) Rat {
	if i, found := w.place[base.Monic().Key()]; found {
		return w.Factors[i].Exponent
	}
	return Rat{}
}

// Range encloses the product where no base with a negative exponent is zero, given the ranges of the bases.
func (w *Powers) Range(rangeOf func(Poly) interval.Interval) interval.Interval {
	product := w.Constant
	for _, f := range w.Factors {
		if !f.Exponent.IsZero() {
			product = product.Mul(Power(f.Exponent).Range(rangeOf(f.Base).Abs()))
		}
	}
	return product
}
