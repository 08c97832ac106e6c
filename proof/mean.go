package proof

import (
	"errors"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// Mean gives sum(T[i]) - R >= 0 by the inequality of the weighted arithmetic and geometric means:
//
//	sum(T[i]) >= product((T[i]/a[i])^a[i]) >= R * product((H[j]/L[j])^e[j]) >= R
//
// Args are R, the pairs T[i], a[i], and last a pair L[j], e[j] for each of the Premises H[j] - L[j] >= 0. The a and e
// are positive constants, and the a add up to 1. The ranges must show each T and L to be nonnegative. The inequality in
// the middle is settled by adding exponents, and by the ranges of the factors that do not cancel.
const Mean Kind = "mean"

// vanishesOnlyWith reports whether p is nonzero wherever all the others are, given that all are defined. A base that is
// zero has only positive exponents, so it makes every product that holds it zero.
func (c *checker) vanishesOnlyWith(p symbolic.Poly, others ...symbolic.Poly) bool {
	other := c.ring.NewPowers()
	for _, q := range others {
		other.Times(q, symbolic.Int(1))
	}
	return !slices.ContainsFunc(c.ring.NewPowers().Times(p, symbolic.Int(1)).Factors, func(f symbolic.BasePower) bool {
		return f.Exponent.Sign() > 0 && other.Exponent(f.Base).IsZero() && !c.isNonzero(f.Base)
	})
}

// checkMean need only look where R is not zero. There the first L is not zero, so its H is not, and so on.
func (c *checker) checkMean() error {
	means := (len(c.Args)-1)/2 - len(c.Premises)
	if len(c.Args)%2 == 0 || means < 1 || len(c.Args[0]) == 0 {
		return errors.New("it takes a product, terms with their weights, and a lesser side with an exponent for each premise")
	}
	result, total := c.Args[0], symbolic.Rat{}
	quotient, claim := c.ring.NewPowers().Times(result, symbolic.Int(-1)), result.Neg()
	nonzero := []symbolic.Poly{result}
	for i := range means + len(c.Premises) {
		p := c.Args[1+2*i]
		weight, constant := c.Args[2+2*i].AsConstant()
		if !constant || weight.Sign() <= 0 || len(p) == 0 || !c.isNonnegative(p) {
			return errors.New("a weight is not a positive number, or the bounds allow a term to be negative")
		}
		if i < means {
			quotient.Times(p.Scale(weight.Inv()), weight)
			claim, total = claim.Add(p), total.Add(weight)
			continue
		}
		greater := c.premise(i - means).Poly.Add(p)
		if len(greater) == 0 || !c.vanishesOnlyWith(p, nonzero...) {
			return errors.New("a premise's lesser side may be zero where the product is not")
		}
		nonzero = append(nonzero, greater)
		quotient.Times(p, weight).Times(greater, weight.Neg())
	}
	if least := quotient.Range(c.polyRange); !total.IsOne() || least.IsEmpty() || !(least.Lo >= 1) {
		return errors.New("the geometric mean of the terms may be less than the product")
	}
	c.Claim = Nonnegative(claim)
	return nil
}
