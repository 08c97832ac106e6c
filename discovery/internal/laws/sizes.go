package laws

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var pipeSizeRule = proposal.Declare(proposal.Rule{
	Family: "pipe-network", Name: "pipe-size", Law: true,
	Meaning: "However a flow is shared among the sizes that a pipe may have, it dissipates at least this much power.",
})

// size is one case of a pipe, for one direction: the power is at least resistance*flow^exponent, up to a most flow.
type size struct {
	view.On
	exponent   symbolic.Rat
	resistance float64
	most       float64
}

// catalogue is the sizes of a pipe, for the direction in which flow is positive. The convex hull of their curves is
//
//	power >= price*flow - sum(indicator[k]*conjugate[k](price))    for every price
//
// which is the sum of their perspectives, without a variable for the flow in each size.
type catalogue struct {
	*network.Arc
	flow  symbolic.Poly
	sizes []size
}

// cataloguesOf returns a pipe's catalogue for each direction that it may flow in.
func cataloguesOf(g *network.Graph, a *network.Arc) (catalogues []*catalogue) {
	for _, flow := range []symbolic.Poly{a.Flow, a.Flow.Neg()} {
		if g.Ledger.Range(flow).Hi <= 0 {
			continue
		}
		c := &catalogue{Arc: a, flow: flow}
		for i := range a.On {
			c.sizes = append(c.sizes, c.sizeIn(i))
		}
		if !slices.ContainsFunc(c.sizes, func(s size) bool { return !derive.IsFinite(s.most) && !(s.resistance > 0) }) {
			catalogues = append(catalogues, c)
		}
	}
	return catalogues
}

func (c *catalogue) tangents() derive.Tangents {
	return derive.Tangents{Grid: derive.Geometric(derive.SlopesPerDecade), At: c.tangent, Aim: c.aim}
}

// sizeIn also proves that the flow is at most what the largest drop can drive.
func (c *catalogue) sizeIn(i int) size {
	r := c.On[i]
	s := size{On: r}
	s.resistance, s.exponent = leastPower(c.Arc, i)
	drive := r.Ledger.Range(c.Drop.Scale(c.flow.Lead())).Hi
	flows := r.Ledger.Range(c.flow)
	if most := (1 + 10*derive.Slack) * math.Pow(drive/s.resistance, 1/(s.exponent.Float()-1)); most > flows.Lo &&
		most < flows.Hi && most > 0 {
		// A loss with further terms may have too wide a range to show this.
		bound := proof.Nonnegative(c.flow.Neg().Shift(derive.Near(most)))
		r.Try(proof.Step{Kind: proof.Exclude, Claim: bound, Premises: []proof.Fact{c.Laws[i].Row}})
	}
	s.most = max(0, r.Ledger.Range(c.flow).Hi)
	return s
}

// flowAt returns the flow at which a size's power rises at the given price.
func (s size) flowAt(price float64) float64 {
	n := s.exponent.Float()
	return min(s.most, math.Pow(price/(n*s.resistance), 1/(n-1)))
}

// allowances returns the sum of the indicators, each times a number that is at least the one for its size.
func (c *catalogue) allowances(of func(size) float64) (sum symbolic.Poly) {
	most := map[string]symbolic.Rat{}
	for _, s := range c.sizes {
		key, value := s.Indicator.Key(), derive.Near((1+derive.Slack)*of(s))
		if value.Cmp(most[key]) > 0 {
			sum, most[key] = sum.AddScaled(value.Sub(most[key]), s.Indicator), value
		}
	}
	return sum
}

// capacity returns the limit on the flow that the choice of size gives.
func (c *catalogue) capacity() proof.Fact {
	if len(c.sizes) < 2 || slices.ContainsFunc(c.sizes, func(s size) bool { return !derive.IsFinite(s.most) }) {
		return 0
	}
	claim := proof.Nonnegative(c.allowances(func(s size) float64 { return s.most }).Sub(c.flow))
	return c.Everywhere(claim, func(i int) proof.Fact { return c.On[i].Combine(claim) })
}

// lineAt returns power + offset >= slope*flow, the tangent at the flow that a price calls for.
func (s size) lineAt(price float64) (slope, offset float64) {
	n, flow := s.exponent.Float(), s.flowAt(price)
	if slope = price; flow == s.most {
		slope = min(price, derive.Near((1-derive.Slack)*n*s.resistance*math.Pow(flow, n-1)).Float())
	}
	if slope == 0 {
		return 0, 0
	}
	return slope, derive.Near((1 + derive.Slack) * slope * (n - 1) / n * math.Pow(slope/(n*s.resistance), 1/(n-1))).Float()
}

func (c *catalogue) tangent(price symbolic.Rat) derive.Cut {
	row := c.State[0].AddScaled(price.Neg(), c.flow).Add(c.allowances(func(s size) float64 {
		slope, offset := s.lineAt(price.Float())
		if slope < price.Float() {
			offset += (price.Float() - slope) * s.most
		}
		return offset
	}))
	claim := proof.Nonnegative(row)
	return derive.Cut{Poly: row, Prove: func() proof.Fact {
		return c.Everywhere(claim, func(i int) proof.Fact {
			s, r := c.sizes[i], c.On[i]
			slope, offset := s.lineAt(price.Float())
			if slope == 0 {
				return r.Combine(claim)
			}
			intercept, line := symbolic.Constant(symbolic.Decimal(offset)), c.flow.Scale(symbolic.Decimal(slope))
			return r.AtLeastZero(row, r.Known(powerReaches(c.Arc, i, s.exponent.Inv(), intercept, line)))
		})
	}}
}

// aim finds, by bisection, the price at which the sizes share the point's flow.
func (c *catalogue) aim(point derive.Point) float64 {
	const smallestShare, halvings = 1e-6, 30
	flow := point.Of(c.flow)
	carried := func(price float64) (total float64) {
		for _, s := range c.sizes {
			if share := point.Of(s.Indicator); share > 0 {
				total += share * s.flowAt(price)
			}
		}
		return total
	}
	low, high := 1e-11, 1e11
	if flow = min(flow, (1-smallestShare)*carried(high)); !(flow > carried(low)) {
		return math.NaN()
	}
	for range halvings {
		if middle := math.Sqrt(low * high); carried(middle) < flow {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
