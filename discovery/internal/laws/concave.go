package laws

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// plane is a linear function of a stream's total flow and component flows. No coefficient of a component is negative.
type plane []symbolic.Rat

// valueFunction is a concave function of a stream, homogeneous of degree 1: the least of some planes. The first plane
// depends on the total flow alone.
type valueFunction []plane

func (p plane) of(state []symbolic.Poly) symbolic.Poly {
	var sum symbolic.Poly
	for j, x := range state {
		sum = sum.AddScaled(p[j], x)
	}
	return sum
}

// ofFeed returns the value of a feed for each unit of its weight.
func (w valueFunction) ofFeed(feed *network.Arc) (least symbolic.Rat) {
	for i, p := range w {
		if value, _ := p.of(feed.State).AsConstant(); i == 0 || value.Cmp(least) < 0 {
			least = value
		}
	}
	return derive.RoundDown(least)
}

// valueBalance is the balance of one value function V over a network. Splitting keeps V, since it is homogeneous, and
// mixing can only raise it, since it is concave. So if each node has a price and a gain with
//
//	V(what leaves) + price*flow >= V(what enters) + gain
//
// then the arcs between nodes cancel in the sum over all nodes, which leaves
//
//	sum(V(outlet)) + sum(price*flow) >= sum(V(feed)) + sum(gain)
//
// At an outlet V is at most any one plane, and the caps on the loads bound that. The row is then linear in the flows.
type valueBalance struct {
	*plant
	value   valueFunction
	changes []change // by node
	// known is what the nodes take less what they and the feeds add.
	known symbolic.Poly
}

// newValueBalance settles each node. A node should lose no more value than its price for each unit of flow.
func newValueBalance(
	ctx context.Context, m *plant, w valueFunction, price func(*network.Node) symbolic.Rat,
) *valueBalance {
	a := &valueBalance{plant: m, value: w}
	var terms []symbolic.Term
	for _, n := range m.inner {
		c := m.changeAt(ctx, n, w, price(n))
		a.changes, terms = append(a.changes, c), append(terms, n.Throughput(m.Ring).Scale(c.price).Shift(c.gain.Neg())...)
		for _, arc := range n.In {
			if arc.IsFeed() {
				terms = append(terms, arc.Flow.Scale(w.ofFeed(arc).Neg())...)
			}
		}
	}
	a.known = symbolic.Collect(terms)
	return a
}

// discharge bounds the value of an exit by one plane, and by one cap for each component that the plane counts.
type discharge struct {
	plane int
	caps  []*network.Cap
}

// inequality is a valueBalance with a discharge for each exit.
type inequality struct {
	*valueBalance
	discharges []discharge
	// row is nonnegative.
	row symbolic.Poly
}

// at returns the inequality that is tightest at a point.
func (a *valueBalance) at(point derive.Point) inequality {
	s, terms := inequality{valueBalance: a}, slices.Clone(a.known)
	for _, e := range a.exits {
		flow := e.In.Carried(a.Ring, 0)
		d, most := discharge{caps: make([]*network.Cap, a.size)}, make([]float64, a.size)
		most[0] = point.Of(flow)
		for j, caps := range e.Caps {
			for i := range caps {
				if value := point.Of(caps[i].Most); d.caps[j] == nil || value < most[j] {
					d.caps[j], most[j] = &caps[i], value
				}
			}
		}
		least, perFlow := math.Inf(1), a.typicalStream(e, d, most)
		for i, p := range a.value {
			value := 0.0
			for j, c := range p {
				if !c.IsZero() {
					value += c.Float() * perFlow[j]
				}
			}
			if value < least {
				d.plane, least = i, value
			}
		}
		terms = append(terms, flow.Scale(a.value[d.plane][0])...)
		for j, limit := range d.caps {
			if limit != nil {
				terms = append(terms, limit.Most.Scale(a.value[d.plane][j])...)
			}
		}
		s.discharges = append(s.discharges, d)
	}
	s.row = symbolic.Collect(terms)
	return s
}

// typicalStream returns the most that an exit carries at the point. An idle exit gets a trickle, so that its limits
// still count.
func (a *valueBalance) typicalStream(e *network.Node, d discharge, most []float64) []float64 {
	const trickle = 1e-6
	flow := e.In.Carried(a.Ring, 0)
	everywhere := derive.Point(func(m symbolic.Mono) (float64, bool) {
		if c := flow.Coef(m); c.Sign() > 0 {
			return trickle / c.Float(), true
		}
		return 0, true
	})
	stream := []float64{most[0] + everywhere.Of(flow)}
	for j := 1; j < a.size; j++ {
		if stream = append(stream, math.Inf(1)); d.caps[j] != nil {
			_, varying := d.caps[j].Most.Split()
			stream[j] = most[j] + everywhere.Of(varying)
		}
	}
	return stream
}

// balanceProof proves an inequality. Each node gets a variable for the value of its state, which no written row holds.
type balanceProof struct {
	inequality
	variable map[*network.Node]symbolic.Poly
	atMost   map[nodePlane]proof.Fact
}

type nodePlane struct {
	node  *network.Node
	plane int
}

// prove returns the inequality's row as a fact.
func (s inequality) prove(ctx context.Context) proof.Fact {
	u := balanceProof{s, map[*network.Node]symbolic.Poly{}, map[nodePlane]proof.Fact{}}
	for _, n := range s.inner {
		var values []symbolic.Poly
		for _, p := range s.value {
			values = append(values, p.of(n.State))
		}
		u.variable[n] = s.Define("value", s.Ring.Call("min", values...)).Variable
	}
	var terms []proof.Term
	for i, n := range s.inner {
		if ctx.Err() != nil {
			return 0
		}
		terms = append(terms, proof.Scaled(plusOne, u.proveChange(n, s.changes[i])))
		terms = append(terms, n.Split.Times(s.Ring, u.variable[n]).Terms...)
	}
	for i, e := range s.exits {
		d := s.discharges[i]
		terms = append(terms, u.belowPlane(e.In, d.plane, plusOne)...)
		for j, limit := range d.caps {
			if limit != nil {
				terms = append(terms, limit.Scale(s.value[d.plane][j]).Terms...)
			}
		}
	}
	return s.Show(s.Shorten(s.Known(s.Combine(proof.Nonnegative(s.row), terms...)), true))
}

func (s inequality) cut(ctx context.Context) []derive.Cut {
	return []derive.Cut{{Poly: s.row, Prove: func() proof.Fact { return s.prove(ctx) }}}
}

// belowPlane returns the terms which show that the arcs have a value of at most one plane, times a share.
func (u balanceProof) belowPlane(in network.Arcs, plane int, share symbolic.Rat) (terms []proof.Term) {
	for _, arc := range in {
		if arc.IsFeed() {
			continue
		}
		key := nodePlane{arc.From, plane}
		if _, found := u.atMost[key]; !found {
			u.atMost[key] = u.Prove(proof.Step{
				Kind: proof.AtMost, Args: []symbolic.Poly{u.variable[arc.From], u.value[plane].of(arc.State)},
			})
		}
		terms = append(terms, arc.Times(u.Ring, derive.Lemma{
			Terms: []proof.Term{proof.Scaled(share, u.atMost[key])},
		}).Terms...)
	}
	return terms
}

// proveChange shows that what leaves a node, plus its price, is valued no lower than what enters, plus its gain.
func (u balanceProof) proveChange(n *network.Node, c change) proof.Fact {
	rest := n.Throughput(u.Ring).Scale(c.price).Shift(c.gain.Neg())
	for _, arc := range n.In {
		value := u.variable[arc.From]
		if arc.IsFeed() {
			value = symbolic.Constant(u.value.ofFeed(arc))
		}
		rest = rest.Sub(u.Ring.Mul(arc.Flow, value))
	}
	step := proof.Step{Kind: proof.Attained, Args: []symbolic.Poly{u.variable[n], rest, n.Flow}}
	for i, p := range u.value {
		sum := derive.Lemma{}.Plus(p[0].Add(c.price), n.Balances[0])
		for j := 1; j < u.size; j++ {
			sum = sum.Plus(p[j], n.Balances[j])
		}
		for _, part := range c.certificates[i].limits {
			sum = sum.Plus(part.weight, n.Limits[part.index].Lemma)
		}
		for _, part := range c.certificates[i].planes {
			sum.Terms = append(sum.Terms, u.belowPlane(n.In, part.index, part.weight)...)
		}
		claim := rest.Add(u.Ring.Mul(n.Flow, p.of(n.State)))
		step.Premises = append(step.Premises, u.Combine(proof.Nonnegative(claim), sum.Terms...))
	}
	return u.Prove(step)
}
