package derive

import (
	"slices"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
	unity    = symbolic.Constant(plusOne)
)

// Lemma is a sum of facts that is not in the ledger yet, so a search can build many and prove few. Poly is the sum of
// Terms, plus what the ranges show to be nonnegative. The zero value says that 0 is 0.
type Lemma struct {
	Poly  symbolic.Poly
	Terms []proof.Term
	// Inequality is set if Poly is only nonnegative, and not zero.
	Inequality bool
}

// Evident returns the lemma p >= 0, which the ranges must show.
func Evident(p symbolic.Poly) Lemma { return Lemma{Poly: p, Inequality: true} }

// Square returns the lemma p^2 >= 0.
func Square(r *symbolic.Ring, p symbolic.Poly) Lemma {
	return Lemma{r.Mul(p, p), []proof.Term{{Multiplier: unity, Square: p}}, true}
}

// Claim returns what the lemma says.
func (a Lemma) Claim() proof.Claim { return proof.Claim{Poly: a.Poly, Equality: !a.Inequality} }

// Scale returns c times the lemma.
func (a Lemma) Scale(c symbolic.Rat) Lemma { return Lemma{}.Plus(c, a) }

// Neg returns an equality with its sign turned.
func (a Lemma) Neg() Lemma { return a.Scale(minusOne) }

// Monic returns an equality scaled so that a monomial has the coefficient 1, or 0 == 0 if it has no such term.
func (a Lemma) Monic(m symbolic.Mono) Lemma {
	if !a.Poly.Has(m) {
		return Lemma{}
	}
	return a.Scale(a.Poly.Coef(m).Inv())
}

// Add returns a + b.
func (a Lemma) Add(b Lemma) Lemma { return a.Plus(plusOne, b) }

// Sub returns a - b, where b is an equality.
func (a Lemma) Sub(b Lemma) Lemma { return a.Plus(minusOne, b) }

// Plus returns a + c*b.
func (a Lemma) Plus(c symbolic.Rat, b Lemma) Lemma {
	if c.IsZero() {
		return a
	}
	terms := slices.Grow(slices.Clip(a.Terms), len(b.Terms))
	for _, t := range b.Terms {
		t.Multiplier = t.Multiplier.Scale(c)
		terms = append(terms, t)
	}
	return Lemma{a.Poly.AddScaled(c, b.Poly), terms, a.Inequality || b.Inequality}
}

// Times returns the lemma times a polynomial. For an inequality, the ranges must show that to be nonnegative.
func (a Lemma) Times(r *symbolic.Ring, p symbolic.Poly) Lemma {
	terms := slices.Clone(a.Terms)
	for i := range terms {
		terms[i].Multiplier = r.Mul(p, terms[i].Multiplier)
	}
	return Lemma{r.Mul(p, a.Poly), terms, a.Inequality}
}

// Product returns the product of two lemmas, each of which is exactly the sum of its terms. At most one may hold
// squares.
func Product(r *symbolic.Ring, a, b Lemma) Lemma {
	product := Lemma{Poly: r.Mul(a.Poly, b.Poly), Inequality: a.Inequality && b.Inequality}
	for _, s := range a.Terms {
		for _, t := range b.Terms {
			product.Terms = append(product.Terms, proof.Term{
				Multiplier: r.Mul(s.Multiplier, t.Multiplier),
				Facts:      slices.Concat(s.Facts, t.Facts),
				Square:     slices.Concat(s.Square, t.Square),
			})
		}
	}
	return product
}

// Sum adds up lemmas, in time linear in their size.
func Sum(lemmas ...Lemma) Lemma {
	polys, terms := 0, 0
	for _, l := range lemmas {
		polys, terms = polys+len(l.Poly), terms+len(l.Terms)
	}
	sum := Lemma{Poly: slices.Grow(symbolic.Poly(nil), polys), Terms: slices.Grow([]proof.Term(nil), terms)}
	for _, l := range lemmas {
		sum.Poly = append(sum.Poly, l.Poly...)
		sum.Terms = append(sum.Terms, l.Terms...)
		sum.Inequality = sum.Inequality || l.Inequality
	}
	sum.Poly = symbolic.Collect(sum.Poly)
	return sum
}
