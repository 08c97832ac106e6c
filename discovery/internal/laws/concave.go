package laws

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// plane is a linear function of a stream's total flow and component flows. No coefficient of a component is negative.
type plane []symbolic.Rat

// worth is a concave function of a stream: the least of some planes. Splitting a stream keeps its worth, and mixing can
// only raise it. The first plane depends on the total flow alone.
type worth []plane

func (p plane) of(state []symbolic.Poly) symbolic.Poly {
	var sum symbolic.Poly
	for j, x := range state {
		sum = sum.AddScaled(p[j], x)
	}
	return sum
}

// ofFeed returns the worth of a feed for each unit of its weight.
func (w worth) ofFeed(feed network.Arc) (least symbolic.Rat) {
	for i, p := range w {
		if value, _ := p.of(feed.State).AsConstant(); i == 0 || value.Cmp(least) < 0 {
			least = value
		}
	}
	return derive.RoundDown(least)
}

// account is the balance of one worth over a network: what the feeds bring and the nodes add must leave by the exits.
type account struct {
	*network.View
	*network.Mixing
	worth   worth
	changes []change // by node
	// known is what the nodes take less what they and the feeds add.
	known symbolic.Poly
}

// newAccount settles each node. A node should lose no more worth than its toll for each unit of flow.
func newAccount(ctx context.Context, x *network.View, m *network.Mixing, w worth, toll func(*network.Node) symbolic.Rat) *account {
	a := &account{View: x, Mixing: m, worth: w}
	var terms []symbolic.Term
	for _, n := range m.Nodes {
		c := changeAt(ctx, n, w, toll(n))
		a.changes, terms = append(a.changes, c), append(terms, n.Flow(x.Ring).Scale(c.toll).Shift(c.gain.Neg())...)
		for _, arc := range n.Inlet {
			if arc.From == nil {
				terms = append(terms, arc.Weight.Scale(w.ofFeed(arc).Neg())...)
			}
		}
	}
	a.known = symbolic.Collect(terms)
	return a
}

// discharge bounds the worth of an exit by one plane, and by one cap for each component that the plane counts.
type discharge struct {
	plane int
	caps  []*network.Cap
}

// statement is an account with a discharge for each exit.
type statement struct {
	*account
	discharges []discharge
	// row is nonnegative.
	row symbolic.Poly
}

// at returns the statement that is tightest at a point.
func (a *account) at(point derive.Point) statement {
	s, terms := statement{account: a}, slices.Clone(a.known)
	for _, e := range a.Exits {
		flow := e.Carried(a.Ring, 0)
		d, most := discharge{caps: make([]*network.Cap, a.Size)}, make([]float64, a.Size)
		most[0] = point.Of(flow)
		for j, caps := range e.Caps {
			for i := range caps {
				if value := point.Of(caps[i].Most); d.caps[j] == nil || value < most[j] {
					d.caps[j], most[j] = &caps[i], value
				}
			}
		}
		least, perFlow := math.Inf(1), a.typicalStream(e, d, most)
		for i, p := range a.worth {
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
		terms = append(terms, flow.Scale(a.worth[d.plane][0])...)
		for j, limit := range d.caps {
			if limit != nil {
				terms = append(terms, limit.Most.Scale(a.worth[d.plane][j])...)
			}
		}
		s.discharges = append(s.discharges, d)
	}
	s.row = symbolic.Collect(terms)
	return s
}

// typicalStream returns the most that an exit carries at the point. An idle exit gets a trickle, so that its limits still count.
func (a *account) typicalStream(e *network.Exit, d discharge, most []float64) []float64 {
	const trickle = 1e-6
	flow := e.Carried(a.Ring, 0)
	everywhere := derive.Point(func(m symbolic.Mono) (float64, bool) {
		if c := flow.Coef(m); c.Sign() > 0 {
			return trickle / c.Float(), true
		}
		return 0, true
	})
	stream := []float64{most[0] + everywhere.Of(flow)}
	for j := 1; j < a.Size; j++ {
		if stream = append(stream, math.Inf(1)); d.caps[j] != nil {
			_, varying := d.caps[j].Most.Split()
			stream[j] = most[j] + everywhere.Of(varying)
		}
	}
	return stream
}

// auditor proves a statement. Each node gets a variable for the worth of its state, which no written row holds.
type auditor struct {
	statement
	variable map[*network.Node]symbolic.Poly
	atMost   map[nodePlane]proof.Fact
}

type nodePlane struct {
	node  *network.Node
	plane int
}

// prove returns the statement's row as a fact.
func (s statement) prove(ctx context.Context) proof.Fact {
	u := auditor{s, map[*network.Node]symbolic.Poly{}, map[nodePlane]proof.Fact{}}
	for _, n := range s.Nodes {
		var values []symbolic.Poly
		for _, p := range s.worth {
			values = append(values, p.of(n.State))
		}
		least := s.Ring.Call("min", values...)
		definition := s.Prove(proof.Step{Kind: proof.Define, Defines: []string{s.Ledger.FreshName("worth")}, Args: []symbolic.Poly{least}})
		u.variable[n] = s.Poly(definition).Add(least)
	}
	var terms []proof.Term
	for i, n := range s.Nodes {
		if ctx.Err() != nil {
			return 0
		}
		terms = append(terms, proof.Scaled(plusOne, u.proveChange(n, s.changes[i])))
		terms = append(terms, n.Split.Times(s.Ring, u.variable[n]).Terms...)
	}
	for i, e := range s.Exits {
		d := s.discharges[i]
		terms = append(terms, u.belowPlane(e.Inlet, d.plane, plusOne)...)
		for j, limit := range d.caps {
			if limit != nil {
				terms = append(terms, limit.Scale(s.worth[d.plane][j]).Terms...)
			}
		}
	}
	return s.Show(s.Shorten(s.Known(s.Combine(proof.Nonnegative(s.row), terms...)), true))
}

func (s statement) cut(ctx context.Context) []derive.Cut {
	return []derive.Cut{{Poly: s.row, Prove: func() proof.Fact { return s.prove(ctx) }}}
}

// belowPlane returns the terms which show that the arcs are worth at most one plane, times a share.
func (u auditor) belowPlane(in network.Inlet, plane int, share symbolic.Rat) (terms []proof.Term) {
	for _, arc := range in {
		if arc.From == nil {
			continue
		}
		key := nodePlane{arc.From, plane}
		if _, found := u.atMost[key]; !found {
			u.atMost[key] = u.Prove(proof.Step{Kind: proof.AtMost, Args: []symbolic.Poly{u.variable[arc.From], u.worth[plane].of(arc.State)}})
		}
		terms = append(terms, arc.Times(u.Ledger, derive.Lemma{Terms: []proof.Term{proof.Scaled(share, u.atMost[key])}}).Terms...)
	}
	return terms
}

// proveChange shows that what leaves a node, plus its toll, is worth at least what enters, plus its gain.
func (u auditor) proveChange(n *network.Node, c change) proof.Fact {
	rest := n.Flow(u.Ring).Scale(c.toll).Shift(c.gain.Neg())
	for _, arc := range n.Inlet {
		value := u.variable[arc.From]
		if arc.From == nil {
			value = symbolic.Constant(u.worth.ofFeed(arc))
		}
		rest = rest.Sub(u.Ring.Mul(arc.Weight, value))
	}
	step := proof.Step{Kind: proof.Attained, Args: []symbolic.Poly{u.variable[n], rest, n.Weight}}
	for i, p := range u.worth {
		sum := derive.Lemma{}.Plus(p[0].Add(c.toll), n.Balances[0])
		for j := 1; j < u.Size; j++ {
			sum = sum.Plus(p[j], n.Balances[j])
		}
		for _, part := range c.covers[i].limits {
			sum = sum.Plus(part.weight, n.Limits[part.index].Lemma)
		}
		for _, part := range c.covers[i].planes {
			sum.Terms = append(sum.Terms, u.belowPlane(n.Inlet, part.index, part.weight)...)
		}
		claim := rest.Add(u.Ring.Mul(n.Weight, p.of(n.State)))
		step.Premises = append(step.Premises, u.Combine(proof.Nonnegative(claim), sum.Terms...))
	}
	return u.Prove(step)
}
