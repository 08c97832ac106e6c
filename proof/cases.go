package proof

import (
	"errors"
	"fmt"

	"github.com/grcfind/grcfind/symbolic"
)

// Assume returns the ledger of the case in which a binary variable has a value. It shares l's facts and their numbers.
// What is added to it holds only in that case, and leaves it only through a Cases step.
func (l *Ledger) Assume(binary symbolic.Atom, value int64) (*Ledger, error) {
	fact, err := l.Add(Step{Kind: Assume, Claim: Zero(l.ring.PolyOf(binary).Shift(symbolic.Int(-value)))})
	if err != nil {
		return nil, err
	}
	return l.cases[fact], nil
}

// Assumption returns the fact that opened a ledger's case, or zero for the model's own ledger.
func (l *Ledger) Assumption() Fact { return l.assumption }

// sees reports whether the facts of another ledger hold in l: that is l itself, or one that l is a case of.
func (l *Ledger) sees(other *Ledger) bool {
	return l == other || l.outer != nil && l.outer.sees(other)
}

// assumed reads the claim of an Assume step.
func (l *Ledger) assumed(claim Claim) (binary symbolic.Atom, value symbolic.Rat, ok bool) {
	binary, ok = l.boundedAtom(claim.Poly)
	constant, rest := claim.Poly.Split()
	value = constant.Neg()
	return binary, value, ok && claim.Equality && rest[0].Coef.IsOne() && (value.IsZero() || value.IsOne())
}

func (c *checker) checkAssume() error {
	if binary, _, ok := c.assumed(c.Claim); !ok || !c.isBinary(c.ring.PolyOf(binary)) {
		return errors.New("it does not give a binary variable the value 0 or 1")
	}
	return c.requireCounts(0, 0)
}

// checkCases concludes what holds in each of some cases, of which one must arise. That is so if two of them are
// opposite, or if the cover fails when every assumption does.
func (c *checker) checkCases() error {
	var cover *Claim
	otherwise, opposite := map[symbolic.Atom]symbolic.Poly{}, false
	for i, f := range c.Premises {
		premise, within := c.premise(i), c.steps[f].within
		givesClaim := implies(premise, c.Claim.Poly) && (!c.Claim.Equality || implies(premise, c.Claim.Poly.Neg()))
		switch {
		case i == 0 && c.sees(within):
			cover = &premise
		case within.outer != c.Ledger:
			return fmt.Errorf("premise %d is not from a case of its own", i+1)
		case !isAbsurd(premise) && !givesClaim:
			return fmt.Errorf("premise %d does not give the claim", i+1)
		default:
			binary, value, _ := c.assumed(c.steps[within.assumption].Claim)
			failing, seen := otherwise[binary]
			opposite, otherwise[binary] = opposite || seen && failing.Lead().Equal(value), one.Shift(value.Neg())
		}
	}
	if opposite {
		return nil
	}
	if cover != nil {
		if rest, ok := c.ring.Replace(cover.Poly, otherwise); ok && isAbsurd(Claim{rest, cover.Equality}) {
			return nil
		}
	}
	return errors.New("the cases are not shown to cover every point")
}

// isAbsurd reports whether a claim is a false statement about a number.
func isAbsurd(claim Claim) bool {
	value, constant := claim.Poly.AsConstant()
	return constant && (value.Sign() < 0 || claim.Equality && value.Sign() > 0)
}

// implies reports whether side is a multiple of the claim, plus a nonnegative constant.
func implies(claim Claim, side symbolic.Poly) bool {
	if len(claim.Poly) == 0 {
		return false
	}
	factor := side.Lead().Quo(claim.Poly.Lead())
	slack, constant := side.AddScaled(factor.Neg(), claim.Poly).AsConstant()
	return constant && slack.Sign() >= 0 && (claim.Equality || factor.Sign() > 0)
}
