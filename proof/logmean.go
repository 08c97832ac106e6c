package proof

import (
	"errors"

	"github.com/grcfind/grcfind/symbolic"
)

// LogMean gives (a + b)/2 - (a - b)/L >= 0, where Args are a, b and L: the logarithmic mean is at most the arithmetic one.
// L is log(a/b) or log(a) - log(b), and the ranges must show that a and b are not negative. With a fourth argument,
// which the ranges show to be at most a and b, it gives that the logarithmic mean is at least that.
const LogMean Kind = "log-mean"

func (c *checker) checkLogMean() error {
	if err := c.requireCounts(0, min(4, max(3, len(c.Args)))); err != nil {
		return err
	}
	a, b, logarithm := c.Args[0], c.Args[1], c.Args[2]
	if len(a)*len(b) > maxTerms || len(b) == 0 || !c.isNonnegative(a) || !c.isNonnegative(b) {
		return errors.New("the bounds allow an argument to be negative")
	}
	inverse := c.ring.Power(b, symbolic.Int(-1))
	if logarithm.Equal(c.ring.Call("log", a).Sub(c.ring.Call("log", b))) {
		inverse = nil
	} else if !logarithm.Equal(c.ring.Call("log", c.ring.Mul(a, inverse))) {
		return errors.New("the last argument is not the logarithm of the quotient")
	}
	divisor := c.ring.Power(logarithm, symbolic.Int(-1))
	mean := c.ring.Mul(a.Sub(b), divisor)
	c.Claim = Nonnegative(a.Add(b).Scale(symbolic.Fraction(1, 2)).Sub(mean))
	for _, least := range c.Args[3:] {
		if c.Claim = Nonnegative(mean.Sub(least)); !c.isNonnegative(a.Sub(least)) || !c.isNonnegative(b.Sub(least)) {
			return errors.New("the bounds allow an argument to be less")
		}
	}
	return c.requireDefined(inverse, divisor)
}
