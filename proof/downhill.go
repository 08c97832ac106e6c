package proof

import (
	"errors"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// Downhill gives supply - max(abs(flow), ...) >= 0 for a network whose flows all run to a lower potential. Args holds a
// flow, the potential of its tail and that of its head for each arc, and equal potentials are one node. The Premises are
// flow*(tail - head) - loss >= 0 for each arc, where the loss is a nonnegative term that is zero only if the flow is.
// Then comes most - outflow >= 0 for each node, in order of appearance. The supply is the sum of those numbers.
//
// Cut the nodes at the higher end of an arc. No flow climbs over that cut, so the arc carries at most what is supplied above it.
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
