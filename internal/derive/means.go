package derive

import (
	"math"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Means is an instance of the inequality of the weighted arithmetic and geometric means:
//
//	sum(Terms[i]) >= product((Terms[i]/Weights[i])^Weights[i]) >= Product
//
// The second half is settled by adding exponents, with the help of the comparisons, and by the ranges of the factors
// that do not cancel.
type Means struct {
	Terms       []symbolic.Poly
	Weights     []symbolic.Rat
	Product     symbolic.Poly
	Comparisons []Comparison
}

// Comparison is a lemma greater - Lesser >= 0 between two terms, and the power to which a geometric mean uses it.
// Lesser must be nonzero wherever the product and the earlier greater sides are.
type Comparison struct {
	Lemma
	Lesser symbolic.Poly
	Power  symbolic.Rat
}

// Reach returns the largest multiple of the product that the means show the sum to reach.
func (p Prover) Reach(m Means) float64 {
	quotient := p.Ring.NewPowers().Times(m.Product, minusOne)
	for i, term := range m.Terms {
		quotient.Times(term.Scale(m.Weights[i].Inv()), m.Weights[i])
	}
	for _, c := range m.Comparisons {
		quotient.Times(c.Lesser, c.Power).Times(c.Poly.Add(c.Lesser), c.Power.Neg())
	}
	return quotient.Range(p.Ledger.Range).Lo
}

// ProveMeans proves sum(Terms) - Product >= 0.
func (p Prover) ProveMeans(m Means) proof.Fact {
	step := proof.Step{Kind: proof.Mean, Args: []symbolic.Poly{m.Product}}
	for i, term := range m.Terms {
		step.Args = append(step.Args, term, symbolic.Constant(m.Weights[i]))
	}
	for _, c := range m.Comparisons {
		step.Args = append(step.Args, c.Lesser, symbolic.Constant(c.Power))
		step.Premises = append(step.Premises, p.Show(c.Lemma))
	}
	return p.Prove(step)
}

// ProveBest is ProveMeans for nearly the largest multiple of the product. It is zero if no positive one holds.
func (p Prover) ProveBest(m Means) proof.Fact {
	reach := p.Reach(m)
	if !(reach > 0) || !IsFinite(reach) {
		return 0
	}
	m.Product = m.Product.Scale(Near((1 - Slack) * reach))
	return p.ProveMeans(m)
}

// Raised returns the magnitude of a term to a power, factor by factor, without its coefficient. An exponent that is no
// short decimal is rounded up, which the range of its base can make up for.
func (p Prover) Raised(term symbolic.Poly, power symbolic.Rat) symbolic.Poly {
	product := unity
	for _, f := range p.Ring.NewPowers().Times(term, power).Factors {
		base, exponent := f.Base, f.Exponent
		if !exponent.IsShortDecimal() {
			exponent = Near(exponent.Float() + Slack*math.Abs(exponent.Float()))
		}
		if p.Ledger.Range(base).Lo < 0 {
			base = p.Ring.Call("abs", base)
		}
		product = p.Ring.Mul(product, p.Ring.Power(base, exponent))
	}
	return product
}
