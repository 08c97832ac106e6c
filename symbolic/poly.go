package symbolic

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
)

// Term is a coefficient times a monomial.
type Term struct {
	Mono Mono
	Coef Rat
}

// Poly is an immutable polynomial: nonzero terms by rising Mono, so the constant comes first. Nil is zero.
type Poly []Term

// Unity is the polynomial 1.
var Unity = Constant(Int(1))

// Constant returns the polynomial c.
func Constant(c Rat) Poly { return Single(c, One) }

// Single returns the polynomial c*m.
func Single(c Rat, m Mono) Poly {
	if c.IsZero() {
		return nil
	}
	return Poly{{m, c}}
}

// Collect returns the sum of terms given in any order. It takes over the slice.
func Collect(terms []Term) Poly {
	slices.SortFunc(terms, func(a, b Term) int { return cmp.Compare(a.Mono, b.Mono) })
	sum := terms[:0]
	for i := 0; i < len(terms); {
		t := terms[i]
		for i++; i < len(terms) && terms[i].Mono == t.Mono; i++ {
			t.Coef = t.Coef.Add(terms[i].Coef)
		}
		if !t.Coef.IsZero() {
			sum = append(sum, t)
		}
	}
	return slices.Clip(sum)
}

// Coef returns the coefficient of m.
func (p Poly) Coef(m Mono) Rat {
	if i, found := slices.BinarySearchFunc(p, m, func(t Term, m Mono) int { return cmp.Compare(t.Mono, m) }); found {
		return p[i].Coef
	}
	return Rat{}
}

// Split returns the constant term and the rest.
func (p Poly) Split() (constant Rat, rest Poly) {
	if len(p) > 0 && p[0].Mono == One {
		return p[0].Coef, p[1:]
	}
	return Rat{}, p
}

// AsConstant returns p's value if it has no other term than the constant.
func (p Poly) AsConstant() (Rat, bool) {
	constant, rest := p.Split()
	return constant, len(rest) == 0
}

// Equal reports whether two polynomials of one ring are the same.
func (p Poly) Equal(q Poly) bool {
	return slices.EqualFunc(p, q, func(a, b Term) bool { return a.Mono == b.Mono && a.Coef.Equal(b.Coef) })
}

// Scale returns c*p.
func (p Poly) Scale(c Rat) Poly {
	if c.IsOne() {
		return p
	}
	if c.IsZero() || len(p) == 0 {
		return nil
	}
	scaled := make(Poly, len(p))
	for i, t := range p {
		scaled[i] = Term{t.Mono, t.Coef.Mul(c)}
	}
	return scaled
}

// Neg returns -p.
func (p Poly) Neg() Poly { return p.Scale(Int(-1)) }

// Add returns p + q.
func (p Poly) Add(q Poly) Poly { return p.AddScaled(Int(1), q) }

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.AddScaled(Int(-1), q) }

// Shift returns p + c.
func (p Poly) Shift(c Rat) Poly {
	if c.IsZero() {
		return p
	}
	return p.Add(Poly{{One, c}})
}

// AddScaled returns p + c*q.
func (p Poly) AddScaled(c Rat, q Poly) Poly {
	if c.IsZero() || len(q) == 0 {
		return p
	}
	sum := make(Poly, 0, len(p)+len(q))
	for _, t := range q {
		for len(p) > 0 && p[0].Mono < t.Mono {
			sum, p = append(sum, p[0]), p[1:]
		}
		t.Coef = t.Coef.Mul(c)
		if len(p) > 0 && p[0].Mono == t.Mono {
			t.Coef, p = t.Coef.Add(p[0].Coef), p[1:]
		}
		if !t.Coef.IsZero() {
			sum = append(sum, t)
		}
	}
	return slices.Clip(append(sum, p...))
}

// Lead returns the coefficient of the first term that is not constant, or else the constant.
func (p Poly) Lead() Rat {
	constant, rest := p.Split()
	if len(rest) > 0 {
		return rest[0].Coef
	}
	return constant
}

// Monic returns p scaled so that Lead is 1. Polynomials that differ by a factor have one monic form.
func (p Poly) Monic() Poly {
	if len(p) == 0 {
		return nil
	}
	return p.Scale(p.Lead().Inv())
}

// Norm returns the size of the largest coefficient.
func (p Poly) Norm() float64 {
	norm := 0.0
	for _, t := range p {
		norm = max(norm, math.Abs(t.Coef.Float()))
	}
	return norm
}

// shortKey is the length of a key that is made on the stack.
const shortKey = 128

// Key returns a map key that equal polynomials of one ring share.
func (p Poly) Key() string { return string(p.appendKey(make([]byte, 0, shortKey))) }

func (p Poly) appendKey(key []byte) []byte {
	for _, t := range p {
		key = t.Coef.appendKey(binary.AppendUvarint(key, uint64(t.Mono)))
	}
	return key
}

func (a Rat) appendKey(key []byte) []byte {
	if a.wide == nil {
		return binary.AppendVarint(binary.AppendUvarint(key, uint64(a.den())), a.num)
	}
	key = a.wide.Num().Append(append(key, 0), 16)
	return append(a.wide.Denom().Append(append(key, '/'), 16), ';')
}

// Mul returns p*q, expanded.
func (r *Ring) Mul(p, q Poly) Poly {
	if c, ok := p.AsConstant(); ok {
		return q.Scale(c)
	}
	if c, ok := q.AsConstant(); ok {
		return p.Scale(c)
	}
	return Collect(r.AppendProduct(make([]Term, 0, len(p)*len(q)), p, q))
}

// AppendProduct appends the terms of p*q, for Collect to sum.
func (r *Ring) AppendProduct(terms []Term, p, q Poly) []Term {
	for _, a := range p {
		for _, b := range q {
			terms = append(terms, Term{r.MulMono(a.Mono, b.Mono), a.Coef.Mul(b.Coef)})
		}
	}
	return terms
}

// PolyDegree returns the highest degree of p's monomials.
func (r *Ring) PolyDegree(p Poly) int {
	degree := 0
	for _, t := range p {
		degree = max(degree, r.Degree(t.Mono))
	}
	return degree
}
