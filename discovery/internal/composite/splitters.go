package composite

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/algebra"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	componentFlowRule = proposal.Declare(proposal.Rule{
		Family: "process-network", Name: "component-flows",
		Meaning: "A splitter sends the same fraction of its total flow and of each component flow down a branch.",
	})
	concentrationRule = proposal.Declare(proposal.Rule{
		Family: "process-network", Name: "concentrations",
		Meaning: "All branches of a splitter have the composition of its inlet.",
	})
)

// maxSplitterTerms limits the products that the second form of a network may add.
const maxSplitterTerms = 3000

// block is a set of flows, each multiplied by each of the same factors. Its products form a matrix of rank one, which
// can be written by the shares of the flows as well as by the factors. With branch flows and concentrations, that gives
// split fractions and component flows. With component flows and split fractions, it gives the reverse.
type block struct{ flows, factors []symbolic.Mono }

// Splitters returns each splitter in the form that the model does not use: split fractions and component flows beside
// flow times concentration, and the reverse (Quesada and Grossmann, 1995).
func Splitters(ctx context.Context, x *proposal.Pass) []proposal.Group {
	p := prover{x.Index}
	balances, fractions := p.balances(), p.fractionSums()
	aliases := algebra.NewAliases(x.Ledger, x.Equalities(false))
	flowForm, concentrationForm := proposal.Group{Rule: componentFlowRule}, proposal.Group{Rule: concentrationRule}
	budget := maxSplitterTerms
	for _, b := range p.findBlocks() {
		size := len(b.flows) * (len(b.factors) + 1)
		if size > budget || ctx.Err() != nil || fractions[sumOf(b.flows).Key()] {
			continue
		}
		if inlet, ok := findInlet(b, balances); ok {
			flowForm.Facts, budget = append(flowForm.Facts, p.byShares(b, inlet, "split", aliases)...), budget-size
		} else if fractions[sumOf(b.factors).Key()] && p.areCommensurate(b.flows) {
			sum := p.define(p.name("total", p.atomOf(b.flows[0])), sumOf(b.flows))
			rows := p.byShares(b, balance{sum.value, sum.variable, sum.fact, minusOne}, "part", aliases)
			concentrationForm.Facts, budget = append(append(concentrationForm.Facts, proved(sum.fact)...), rows...), budget-size
		}
	}
	return []proposal.Group{flowForm, concentrationForm}
}

func sumOf(monos []symbolic.Mono) symbolic.Poly {
	terms := make([]symbolic.Term, len(monos))
	for i, m := range monos {
		terms[i] = symbolic.Term{Mono: m, Coef: plusOne}
	}
	return symbolic.Collect(terms)
}

func support(p symbolic.Poly) []symbolic.Mono {
	monos := make([]symbolic.Mono, len(p))
	for i, t := range p {
		monos[i] = t.Mono
	}
	return monos
}

// fractionSums returns the sets of variables, keyed as plain sums, that some row holds to a constant total.
func (p prover) fractionSums() map[string]bool {
	sums := map[string]bool{}
	for _, f := range p.Equalities(true) {
		if constant, rest := p.Poly(f).Split(); !constant.IsZero() {
			sums[sumOf(support(rest)).Key()] = true
		}
	}
	return sums
}

func (p prover) findBlocks() []*block {
	partners := map[symbolic.Mono][]symbolic.Mono{}
	var order []symbolic.Mono
	for _, m := range p.Terms {
		if factors := p.Ring.Factors(m); len(factors) == 2 && p.Ring.Degree(m) == 2 {
			for i, f := range factors {
				factor, flow := p.Ring.MonoOf(f.Atom), p.Ring.MonoOf(factors[1-i].Atom)
				if p.isFlow(factor) && p.isFlow(flow) {
					if partners[factor] == nil {
						order = append(order, factor)
					}
					partners[factor] = append(partners[factor], flow)
				}
			}
		}
	}
	var blocks []*block
	byFlows := map[string]*block{}
	for _, factor := range order {
		if flows := sumOf(partners[factor]); len(flows) > 1 {
			if byFlows[flows.Key()] == nil {
				byFlows[flows.Key()] = &block{flows: support(flows)}
				blocks = append(blocks, byFlows[flows.Key()])
			}
			byFlows[flows.Key()].factors = append(byFlows[flows.Key()].factors, factor)
		}
	}
	return blocks
}

// findInlet returns a balance that splits one variable into flows of the block.
func findInlet(b *block, balances map[symbolic.Mono][]balance) (balance, bool) {
	flows := sumOf(b.flows)
	for _, flow := range b.flows {
		for _, inlet := range balances[flow] {
			if len(inlet.to) == 1 && len(inlet.from) > 1 && isWithin(inlet.from, flows) {
				return inlet, true
			}
		}
	}
	return balance{}, false
}

// byShares returns the block's second form, given the balance of its flows (from) with their total (to).
func (p prover) byShares(b *block, inlet balance, stem string, aliases *algebra.Aliases) []proof.Fact {
	t, ok := p.defineShares(stem, inlet.from)
	if !ok {
		return nil
	}
	shortened := func(claim symbolic.Poly, d algebra.Derivation) proof.Fact {
		claim = aliases.Shorten(claim, d)
		return p.zero(claim, d.Terms()...)
	}
	rows := []proof.Fact{t.total}
	for j, share := range t.variables {
		claim := p.product(share, inlet.to).Sub(inlet.from[j : j+1])
		rows = append(rows, p.zero(claim, proof.Scaled(plusOne, t.of[j]), proof.Times(share.Scale(inlet.sign.Neg()), inlet.fact)))
	}
	for _, m := range slices.Sorted(slices.Values(b.factors)) {
		factor := symbolic.Single(plusOne, m)
		carried := p.define(p.name("flow", p.atomOf(m)), p.product(factor, inlet.from))
		if carried.fact == 0 {
			continue
		}
		p.nonnegative(carried.variable, proof.Scaled(plusOne, carried.fact))
		rows = append(rows, shortened(p.Poly(carried.fact), algebra.Derivation{carried.fact: symbolic.Constant(plusOne)}))
		for j, share := range t.variables {
			claim := p.product(share, carried.variable).Sub(p.product(factor, inlet.from[j:j+1]))
			rows = append(rows, shortened(claim, algebra.Derivation{carried.fact: share, t.of[j]: factor}))
		}
	}
	return proved(rows...)
}

// areCommensurate reports whether variables that no row adds up are of a like size. A share of a pressure plus a flow is
// exact, but lies below a solver's tolerances, and the rows on it can then make a solver cut off every point.
func (p prover) areCommensurate(flows []symbolic.Mono) bool {
	const widestRatio = 1e3
	least, largest := math.Inf(1), 0.0
	for _, m := range flows {
		if size := p.Ledger.Range(symbolic.Single(plusOne, m)).Hi; size > 0 {
			least, largest = min(least, size), max(largest, size)
		}
	}
	return largest <= widestRatio*least
}
