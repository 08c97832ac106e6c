package algebra

import (
	"slices"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Lemma is a sum of facts that is not in the ledger yet: Poly is the sum of Terms, plus what the ranges show to be
// nonnegative. The zero value says that 0 is 0.
type Lemma struct {
	Poly  symbolic.Poly
	Terms []proof.Term
}

// Known returns the lemma of one fact.
func Known(l *proof.Ledger, f proof.Fact) Lemma {
	return Lemma{l.Claim(f).Poly, []proof.Term{proof.Scaled(symbolic.Int(1), f)}}
}

// Scale returns c times the lemma.
func (a Lemma) Scale(c symbolic.Rat) Lemma { return Lemma{}.Plus(c, a) }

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
	return Lemma{a.Poly.AddScaled(c, b.Poly), terms}
}

// Times returns the lemma times a polynomial.
func (a Lemma) Times(r *symbolic.Ring, p symbolic.Poly) Lemma {
	terms := slices.Clone(a.Terms)
	for i := range terms {
		terms[i].Multiplier = r.Mul(p, terms[i].Multiplier)
	}
	return Lemma{r.Mul(p, a.Poly), terms}
}

// Sum adds up lemmas.
func Sum(lemmas ...Lemma) Lemma {
	var sum Lemma
	for _, l := range lemmas {
		sum.Poly, sum.Terms = append(sum.Poly, l.Poly...), append(sum.Terms, l.Terms...)
	}
	sum.Poly = symbolic.Collect(sum.Poly)
	return sum
}
