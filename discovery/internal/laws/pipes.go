package laws

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	tellegenRule = proposal.Declare(proposal.Rule{
		Family: "pipe-network", Name: "tellegen", Law: true,
		Meaning: "The power that the pipes dissipate is what the supplies put in, less what the demands take out.",
	})
	pipeCostRule = proposal.Declare(proposal.Rule{
		Family: "pipe-network", Name: "pipe-cost", Law: true,
		Meaning: "A pipe that carries a flow must either be wide, and so dear, or lose much of the potential.",
	})
)

// pipework gathers the rows of a model's pipes.
type pipework struct {
	*network.View
	costOf                 func(symbolic.Atom) symbolic.Poly
	tellegen, costs, sizes []proof.Fact
	costCuts, sizeCuts     proposal.Separators
}

// Pipes returns Tellegen's row for each network of pipes, with lower limits on what each pipe dissipates.
func Pipes(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	v := network.New(pass.View).WithPlainLaws()
	costs := sync.OnceValue(func() func(symbolic.Atom) symbolic.Poly { return costsOf(v) })
	w := &pipework{View: v, costOf: func(size symbolic.Atom) symbolic.Poly { return costs()(size) }}
	var limits []proof.Fact
	for _, n := range v.Piping(ctx) {
		pass.Diagrams = append(pass.Diagrams, func() proposal.Diagram { return v.DrawPiping(n) })
		if pipes, ok := w.addTellegen(ctx, n); ok {
			limits = append(limits, w.limitFlows(n, pipes)...)
			for _, p := range pipes {
				if ctx.Err() == nil && !w.addPipeCost(p) {
					w.addSizes(p)
				}
			}
		}
	}
	for _, c := range v.Conduits() {
		if ctx.Err() == nil {
			w.addConduitCost(c)
		}
	}
	return []proposal.Group{
		{Rule: tellegenRule, Facts: derive.Proved(w.tellegen...)}, {Rule: downhillRule, Facts: derive.Proved(limits...)},
		w.costCuts.Group(pipeCostRule, w.costs), w.sizeCuts.Group(pipeSizeRule, w.sizes),
	}
}

// pipe is a pipe with a variable for the power that it dissipates.
type pipe struct {
	*network.Pipe
	flow  symbolic.Poly
	power derive.Definition
	// bounds holds the least power in each active regime.
	bounds []lossBound
}

// addTellegen multiplies each junction's balance by its potential, and adds them up.
func (w *pipework) addTellegen(ctx context.Context, n *network.Piping) (pipes []*pipe, ok bool) {
	var row []symbolic.Term
	var terms []proof.Term
	for _, arc := range n.Pipes {
		p := w.dissipation(arc)
		if p == nil || ctx.Err() != nil {
			return nil, false
		}
		height, _ := p.Drop.Split()
		pipes, terms = append(pipes, p), append(terms, p.power.Scale(minusOne).Terms...)
		row = append(row, p.flow.Scale(height).Sub(p.power.Variable)...)
	}
	for _, j := range n.Junctions {
		row = w.Ring.AppendProduct(row, j.Potential.Term(), j.Supply)
		terms = append(terms, j.Balance.Times(w.Ring, j.Potential.Term().Neg()).Terms...)
	}
	w.tellegen = append(w.tellegen, w.Combine(proof.Nonnegative(symbolic.Collect(row)), terms...))
	return pipes, true
}

// dissipation defines a pipe's power, and shows that it is not negative.
func (w *pipework) dissipation(arc *network.Pipe) *pipe {
	p := &pipe{Pipe: arc, flow: w.Ring.PolyOf(arc.Flow)}
	p.power = w.Define(w.NameAfter("power", p.Flow), w.Ring.Mul(p.flow, p.Drop))
	claim := proof.Nonnegative(p.power.Variable)
	sign := p.Everywhere(claim, func(i int) proof.Fact {
		r, law := p.On[i], p.Laws[i]
		b := lossBound{loss: p.power.Variable, size: unity, least: w.Ring.Mul(p.flow, law.Loss)}
		b.fact = r.Combine(proof.Nonnegative(b.loss.Sub(b.least)), proof.Scaled(plusOne, p.power.Fact), proof.Times(p.flow.Scale(law.Scale), law.Fact))
		p.bounds = append(p.bounds, w.unsmoothed(r, b, p.Flow))
		return r.Combine(claim, proof.Scaled(plusOne, b.fact))
	}, p.power.Lemma)
	if sign == 0 {
		return nil
	}
	return p
}

// unsmoothed puts a power of abs(q) in place of one of q^2 + trifle, which is no less.
func (w *pipework) unsmoothed(r view.On, b lossBound, flow symbolic.Atom) lossBound {
	s, found := w.SmoothingIn(b.least[0].Mono, flow)
	if !found {
		return b
	}
	rest, _ := w.Ring.DivMono(b.least[0].Mono, w.Ring.MonoOf(s.Atom))
	factor := derive.Near((1 - derive.Slack) * b.least.Lead().Float() * math.Pow(s.Square.Lead().Float(), s.Exponent.Float()))
	least := w.Ring.Mul(symbolic.Single(factor, rest), w.Ring.Power(w.Ring.Call("abs", w.Ring.PolyOf(flow)), s.Exponent.Add(s.Exponent)))
	trifle := r.Combine(proof.Nonnegative(w.Ring.Info(s.Atom).Args[0].Sub(s.Square)))
	above := r.Prove(proof.Step{Kind: proof.Mean, Premises: []proof.Fact{trifle}, Args: []symbolic.Poly{least, b.least, unity, s.Square, symbolic.Constant(s.Exponent)}})
	b.least, b.fact = least, r.Combine(proof.Nonnegative(b.loss.Sub(least)), proof.Scaled(plusOne, b.fact), proof.Scaled(plusOne, above))
	return b
}

// tradeOffOf returns the trade-off for the first size variable that has a cost.
func (w *pipework) tradeOffOf(l *proof.Ledger, b lossBound) (*tradeOff, symbolic.Atom) {
	for _, f := range b.powers(w.Ring, plusOne).Factors {
		if size, ok := w.Ring.AtomOf(f.Base[0].Mono); ok && len(f.Base) == 1 && f.Exponent.Sign() < 0 && w.costOf(size) != nil {
			if t, ok := newTradeOff(w.View.View, l, b, size, w.costOf(size)); ok {
				return t, size
			}
		}
	}
	return nil, 0
}

// addPipeCost reports whether the pipe's size is continuous, and has a cost.
func (w *pipework) addPipeCost(p *pipe) bool {
	if len(p.On) > 1 {
		return false
	}
	t, _ := w.tradeOffOf(p.On[0].Ledger, p.bounds[0])
	if t == nil {
		return false
	}
	t.everywhere = func(claim proof.Claim, prove func(prover) proof.Fact) proof.Fact {
		return p.Everywhere(claim, func(i int) proof.Fact { return prove(p.On[i]) })
	}
	w.costs, w.costCuts = append(w.costs, t.name(p.Flow)...), append(w.costCuts, t.separate)
	return true
}

// addConduitCost sets the drop itself against the cost. Then the limits on the potentials stand in for Tellegen's row.
func (w *pipework) addConduitCost(c network.Conduit) {
	t, size := w.tradeOffOf(w.Ledger, lossBound{size: unity, least: c.Loss})
	if t == nil {
		return
	}
	drop := w.Define(w.NameAfter("drop", size), c.Drop)
	t.loss = drop.Variable
	t.fact = w.Combine(proof.Nonnegative(t.loss.Sub(c.Loss)), slices.Concat(c.Terms, drop.Scale(plusOne).Terms)...)
	if w.Combine(proof.Nonnegative(t.loss), proof.Scaled(plusOne, t.fact)) != 0 {
		w.costs, w.costCuts = append(append(w.costs, drop.Fact), t.name(size)...), append(w.costCuts, t.separate)
	}
}
