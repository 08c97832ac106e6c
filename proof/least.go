package proof

import (
	"errors"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// The steps about a variable v that is defined as a minimum. Together they carry every argument from concavity, since a
// concave function is a minimum of planes.
const (
	// AtMost gives Args[1] - v >= 0, where Args[0] is v and Args[1] is one of the minimum's arguments.
	AtMost Kind = "at-most"
	// Attained gives Args[1] + Args[2]*v >= 0, where Args[0] is v. The Premises say the same of each of the minimum's
	// arguments, of which v is one.
	Attained Kind = "attained"
)

func (c *checker) checkLeast() error {
	if len(c.Args) < 2 {
		return errors.New("it takes a variable and a polynomial")
	}
	arguments, ok := c.minimumOf(c.Args[0])
	if !ok {
		return errors.New("the first argument is not a variable that is defined as a minimum")
	}
	if c.Kind == AtMost {
		if !slices.ContainsFunc(arguments, c.Args[1].Equal) {
			return errors.New("the second argument is not one of the minimum's")
		}
		c.Claim = Nonnegative(c.Args[1].Sub(c.Args[0]))
		return c.requireCounts(0, 2)
	}
	if err := c.requireCounts(len(c.Premises), 3); err != nil {
		return err
	}
	shown := map[string]bool{}
	for i := range c.Premises {
		shown[c.premise(i).Poly.Sub(c.Args[1]).Key()] = true
	}
	for _, argument := range arguments {
		if len(argument)*len(c.Args[2]) > maxTerms || !shown[c.ring.Mul(c.Args[2], argument).Key()] {
			return errors.New("no premise gives the claim for one of the minimum's arguments")
		}
	}
	c.Claim = Nonnegative(c.Args[1].Add(c.ring.Mul(c.Args[2], c.Args[0])))
	return nil
}

// minimumOf returns the arguments of the minimum that defines a variable.
func (c *checker) minimumOf(variable symbolic.Poly) ([]symbolic.Poly, bool) {
	atom, ok := c.soleAtom(variable)
	definition := c.definitions.Get(atom)
	if !ok || definition.Otherwise != nil || !definition.Denominator.Equal(one) {
		return nil, false
	}
	if atom, ok = c.soleAtom(definition.Numerator); !ok {
		return nil, false
	}
	info := c.ring.Info(atom)
	return info.Args, info.IsExtremum() && info.Name == "min"
}

// soleAtom returns the atom that p is.
func (l *Ledger) soleAtom(p symbolic.Poly) (symbolic.Atom, bool) {
	atom, ok := l.boundedAtom(p)
	return atom, ok && len(p) == 1 && p[0].Coef.IsOne()
}
