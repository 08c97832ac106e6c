package laws

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var downhillRule = proposal.Declare(proposal.Rule{
	Family: "pipe-network", Name: "no-circulation", Law: true,
	Meaning: "Flow runs downhill, so it cannot circulate, and no pipe carries more than the whole supply.",
})

// terrain is a network in one unit of flow, with a height at each node.
type terrain struct {
	*pipework
	arcs  []slope
	nodes []*place
}

// slope is a pipe whose power is flow*(tail - head).
type slope struct {
	*pipe
	flow       symbolic.Poly
	tail, head *place
}

type place struct {
	height symbolic.Poly
	// junction is nil where the height is fixed. Its outflow is scale times the node's.
	junction *network.Junction
	scale    symbolic.Rat
}

// limitFlows bounds each flow by the whole supply or the whole demand, if that narrows any.
func (w *pipework) limitFlows(n *network.Piping, pipes []*pipe) (facts []proof.Fact) {
	t := &terrain{pipework: w}
	if slices.ContainsFunc(n.Junctions, func(j *network.Junction) bool { return j.MayExceed }) || !t.survey(n, pipes) {
		return nil
	}
	sign, supply, limits := plusOne, math.Inf(1), []derive.Lemma(nil)
	for _, s := range []symbolic.Rat{plusOne, minusOne} {
		if total, found := t.supplies(s); total < supply {
			sign, supply, limits = s, total, found
		}
	}
	const worthwhile = 1.05
	isLoose := func(flow symbolic.Poly) bool { return w.Ledger.Range(flow).Hi > worthwhile*supply }
	if !slices.ContainsFunc(t.arcs, func(a slope) bool { return isLoose(a.flow) || isLoose(a.flow.Neg()) }) {
		return nil
	}
	step := proof.Step{Kind: proof.Downhill}
	for _, a := range t.arcs {
		falls, ok := t.falls(a)
		if !ok {
			return nil
		}
		step.Args, step.Premises = append(step.Args, a.flow.Scale(sign), a.tail.height.Scale(sign), a.head.height.Scale(sign)), append(step.Premises, falls)
	}
	for _, limit := range limits {
		step.Premises = append(step.Premises, w.Combine(proof.Nonnegative(limit.Poly), limit.Terms...))
	}
	downhill := w.Prove(step)
	for _, a := range t.arcs {
		for _, flow := range []symbolic.Poly{a.flow, a.flow.Neg()} {
			if unit := flow.Lead().Abs(); isLoose(flow) {
				claim := proof.Nonnegative(flow.Scale(unit.Inv().Neg()).Shift(derive.Near((1 + derive.Slack) * supply / unit.Float())))
				facts = append(facts, w.Prove(proof.Step{Kind: proof.Exclude, Claim: claim, Premises: []proof.Fact{downhill}}))
			}
		}
	}
	return facts
}

// survey spreads one unit and one datum over the network. It fails if the drops around some loop do not add up to zero.
func (t *terrain) survey(n *network.Piping, pipes []*pipe) bool {
	junctions, places := map[symbolic.Mono]*network.Junction{}, map[string]*place{}
	for _, j := range n.Junctions {
		junctions[j.Potential] = j
	}
	known := map[symbolic.Mono]*place{}
	placeAt := func(height symbolic.Poly) *place {
		if places[height.Key()] == nil {
			p := &place{height: height}
			if _, varying := height.Split(); len(varying) > 0 {
				if known[varying[0].Mono] != nil {
					return nil
				}
				p.junction, p.scale, known[varying[0].Mono] = junctions[varying[0].Mono], varying[0].Coef, p
			}
			places[height.Key()] = p
		}
		return places[height.Key()]
	}
	placeAt(n.Junctions[0].Potential.Term())
	for open := slices.Clone(pipes); len(open) > 0; {
		before, consistent := len(open), true
		open = slices.DeleteFunc(open, func(p *pipe) bool {
			at := slices.IndexFunc(p.Drop, func(term symbolic.Term) bool { return known[term.Mono] != nil })
			if at < 0 {
				return false
			}
			near := known[p.Drop[at].Mono]
			unit := p.Drop[at].Coef.Quo(near.scale)
			far := placeAt(near.height.Sub(p.Drop.Scale(unit.Inv())))
			t.arcs, consistent = append(t.arcs, slope{p, p.flow.Scale(unit), near, far}), consistent && far != nil
			return true
		})
		if !consistent || len(open) == before {
			return false
		}
	}
	seen := map[*place]bool{}
	for _, a := range t.arcs {
		for _, p := range []*place{a.tail, a.head} {
			if !seen[p] {
				seen[p], t.nodes = true, append(t.nodes, p)
			}
		}
	}
	return true
}

// supplies returns most - sign*outflow >= 0 for each node, and the sum of those numbers. One node may lack a balance: it
// supplies what the others take.
func (t *terrain) supplies(sign symbolic.Rat) (total float64, limits []derive.Lemma) {
	outflows := map[*place]symbolic.Poly{}
	for _, a := range t.arcs {
		outflows[a.tail], outflows[a.head] = outflows[a.tail].AddScaled(sign, a.flow), outflows[a.head].AddScaled(sign.Neg(), a.flow)
	}
	balances, open := make([]derive.Lemma, len(t.nodes)), -1
	for i, p := range t.nodes {
		if p.junction != nil {
			balances[i] = p.junction.Balance.Scale(sign.Quo(p.scale))
		}
		if len(balances[i].Terms) == 0 && len(outflows[p]) > 0 {
			open = i
		}
	}
	if open >= 0 {
		balances[open] = derive.Sum(balances...).Scale(minusOne)
	}
	for i, p := range t.nodes {
		most := t.Ledger.Range(outflows[p].Sub(balances[i].Poly)).Hi
		if !derive.IsFinite(most) {
			return math.Inf(1), nil
		}
		bound := derive.RoundUp(symbolic.Exact(max(0, most)))
		total, limits = total+bound.Float(), append(limits, derive.Lemma{Poly: outflows[p].Neg().Shift(bound), Terms: balances[i].Scale(minusOne).Terms})
	}
	return total, limits
}

// falls shows that a pipe's power is positive unless its flow is zero.
func (t *terrain) falls(a slope) (proof.Fact, bool) {
	resistance, exponent := a.resistanceIn(0)
	for r := 1; r < len(a.On); r++ {
		other, otherExponent := a.resistanceIn(r)
		if resistance = min(resistance, other); !otherExponent.Equal(exponent) {
			return 0, false
		}
	}
	if !(resistance > 0) {
		return 0, false
	}
	least := t.Ring.Power(t.Ring.Call("abs", a.pipe.flow), exponent).Scale(derive.Near(resistance / 2))
	bound := a.Everywhere(proof.Nonnegative(a.power.Variable.Sub(least)), func(r int) proof.Fact {
		return a.On[r].Prove(a.bounds[r].mean(plusOne, nil, least))
	})
	return t.Combine(proof.Nonnegative(a.power.Value.Sub(least)), append(a.power.Scale(minusOne).Terms, proof.Scaled(plusOne, bound))...), true
}
