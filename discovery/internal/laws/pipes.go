package laws

import (
	"context"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
	unity    = symbolic.Constant(plusOne)
)

var tellegenRule = proposal.Declare(proposal.Rule{
	Family: "pipe-network", Name: "tellegen", Law: true,
	Meaning: "The power that the pipes dissipate is what the supplies put in, less what the demands take out.",
})

// Pipes returns Tellegen's row for each network of pipes, with limits on what each pipe carries and dissipates.
func Pipes(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	var balances, limits, capacities []proof.Fact
	var cuts proposal.Separators
	for _, g := range pass.Networks["pipes"] {
		if g.Kind != "pipes" {
			continue
		}
		balances, limits = append(balances, tellegen(g)), append(limits, limitFlows(g)...)
		for _, a := range g.Arcs {
			if ctx.Err() != nil || a.Cost != nil { // kb/pipe-network/pipe-cost.yaml serves a continuous size
				continue
			}
			for _, c := range cataloguesOf(g, a) {
				capacities, cuts = append(capacities, c.capacity()), append(cuts, c.tangents().Separate)
			}
		}
	}
	return []proposal.Group{
		{Rule: tellegenRule, Facts: derive.Proved(balances...)},
		{Rule: downhillRule, Facts: derive.Proved(limits...)},
		cuts.Group(pipeSizeRule, capacities),
	}
}

// tellegen adds up power == flow*drop over the pipes. Each potential is then multiplied by its junction's outflow,
// which the balance makes the supply:
//
//	sum(power) <= sum(potential*supply) + sum(height*flow)
func tellegen(g *network.Graph) proof.Fact {
	var parts []derive.Lemma
	for _, a := range g.Arcs {
		parts = append(parts, g.DefinitionOf(a.State[0]).Neg())
	}
	for _, n := range g.Nodes {
		parts = append(parts, n.Balances[0].Times(g.Ring, n.State[0].Neg()))
	}
	sum := derive.Sum(parts...)
	return g.AtLeastZero(sum.Poly, sum)
}

// leastPower returns the least r for which a pipe dissipates at least r*abs(flow)^exponent in one of its cases.
func leastPower(a *network.Arc, i int) (r float64, exponent symbolic.Rat) {
	loss := a.On[i].Ring.PowersOf(a.Laws[i].Loss)
	exponent = loss.Exponent(a.Flow)
	if rest := loss.Times(a.Flow, exponent.Neg()).Range(a.On[i].Ledger.Range); !rest.IsEmpty() &&
		derive.IsFinite(rest.Lo) {
		r = (1 - derive.Slack) * rest.Lo
	}
	return r, exponent
}

// powerReaches proves power + other >= result in one of a pipe's cases, by a geometric mean in which the power has the
// given weight.
func powerReaches(a *network.Arc, i int, weight symbolic.Rat, other, result symbolic.Poly) proof.Fact {
	m := derive.Means{Terms: []symbolic.Poly{a.State[0]}, Weights: []symbolic.Rat{weight}, Product: result}
	if !weight.IsOne() {
		m.Terms, m.Weights = append(m.Terms, other), append(m.Weights, plusOne.Sub(weight))
	}
	m.Comparisons = []derive.Comparison{{Lemma: a.Laws[i].Lemma, Lesser: a.Laws[i].Loss, Power: weight}}
	return a.On[i].ProveMeans(m)
}
