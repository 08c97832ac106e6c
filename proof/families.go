package proof

import (
	"errors"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// The steps in this file each serve one family of models: pools, pipe networks and heat exchangers. The list is closed.
// They stay because stored proofs hold them; a new law must be argued with the general steps.

// Part gives part*g == 0 from the Premises whole*g == 0, part >= 0 and whole - part >= 0, where g is Args[0].
const Part Kind = "part"

// checkPart argues by cases: if the whole is zero, so is its part, and otherwise g is.
func (c *checker) checkPart() error {
	if err := c.requireCounts(3, 1); err != nil {
		return err
	}
	g, part := c.Args[0], c.premise(1).Poly
	whole := part.Add(c.premise(2).Poly)
	if (len(whole)+len(part))*len(g) > maxTerms {
		return errTooLarge
	}
	if !c.premise(0).Equality || !c.premise(0).Poly.Equal(c.ring.Mul(whole, g)) {
		return errors.New("the first premise is not the whole times the argument")
	}
	c.Claim = Zero(c.ring.Mul(part, g))
	return nil
}

// Downhill gives supply - max(abs(flow), ...) >= 0 for a network whose flows all run to a lower potential. Args holds a
// flow, the potential of its tail and that of its head for each arc, and equal potentials are one node. The Premises
// are flow*(tail - head) - loss >= 0 for each arc, where the loss is a nonnegative term that is zero only if the flow
// is. Then comes most - outflow >= 0 for each node, in order of appearance. The supply is the sum of those numbers.
//
// Cut the nodes at the higher end of an arc. No flow climbs over that cut, so the arc carries at most what is
// supplied above it.
const Downhill Kind = "downhill"

func (c *checker) checkDownhill() error {
	arcs := len(c.Args) / 3
	if arcs == 0 || len(c.Args)%3 != 0 || len(c.Premises) < arcs {
		return errors.New("each arc takes a flow, two potentials and a premise")
	}
	var nodes []string
	var sizes []symbolic.Poly
	outflow := map[string]symbolic.Poly{}
	for a := range arcs {
		flow, tail, head := c.Args[3*a], c.Args[3*a+1], c.Args[3*a+2]
		if len(flow)*(len(tail)+len(head)) > maxTerms {
			return errTooLarge
		}
		loss := c.ring.Mul(flow, tail.Sub(head)).Sub(c.premise(a).Poly)
		if len(loss) != 1 || !c.isNonnegative(loss) || !c.vanishesOnlyWith(loss, flow) {
			return fmt.Errorf("premise %d does not show that its flow runs downhill", a+1)
		}
		for end, potential := range []symbolic.Poly{tail, head} {
			node := potential.Key()
			if _, seen := outflow[node]; !seen {
				nodes = append(nodes, node)
			}
			outflow[node] = outflow[node].AddScaled(symbolic.Int(int64(1-2*end)), flow)
		}
		sizes = append(sizes, c.ring.Call("abs", flow))
	}
	if len(c.Premises) != arcs+len(nodes) {
		return errors.New("each node takes a premise")
	}
	supply := symbolic.Rat{}
	for i, node := range nodes {
		most, constant := c.premise(arcs + i).Poly.Add(outflow[node]).AsConstant()
		if !constant || most.Sign() < 0 {
			return fmt.Errorf("premise %d does not hold its node's outflow below a nonnegative number", arcs+i+1)
		}
		supply = supply.Add(most)
	}
	c.Claim = Nonnegative(c.ring.Call("max", slices.Concat(sizes, []symbolic.Poly{nil})...).Neg().Shift(supply))
	return nil
}

// LogMean gives (a + b)/2 - (a - b)/L >= 0, where Args are a, b and L: the logarithmic mean is at most the
// arithmetic one.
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
