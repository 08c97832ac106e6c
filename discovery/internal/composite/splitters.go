package composite

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/discovery/internal/algebra"
	"github.com/grcfind/grcfind/discovery/internal/network"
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

// Splitters returns each splitter in the form that the model does not use: split fractions and component flows beside
// flow times concentration, and the reverse (Quesada and Grossmann, 1995).
func Splitters(ctx context.Context, x *proposal.Pass) []proposal.Group {
	p := prover{x.Index}
	aliases := algebra.NewAliases(x.Ledger, x.Equalities(false))
	flowForm, concentrationForm := proposal.Group{Rule: componentFlowRule}, proposal.Group{Rule: concentrationRule}
	budget := maxSplitterTerms
	for _, s := range network.New(x.Index).Splitters() {
		size := len(s.Flows) * (len(s.Factors) + 1)
		if size > budget || ctx.Err() != nil {
			continue
		}
		if s.Inlet != nil {
			flowForm.Facts, budget = append(flowForm.Facts, p.byShares(s, *s.Inlet, "split", aliases)...), budget-size
		} else if s.ByFractions && p.areCommensurate(s.Flows) {
			sum := p.define(p.name("total", p.atomOf(s.Flows[0].Mono)), s.Flows)
			total := network.Balance{From: sum.value, To: sum.variable, Lemma: algebra.Known(p.Ledger, sum.fact).Scale(minusOne)}
			rows := p.byShares(s, total, "part", aliases)
			concentrationForm.Facts, budget = append(append(concentrationForm.Facts, proved(sum.fact)...), rows...), budget-size
		}
	}
	return []proposal.Group{flowForm, concentrationForm}
}

// byShares returns a splitter's second form, given the balance of its flows with their total.
func (p prover) byShares(s *network.Splitter, inlet network.Balance, stem string, aliases *algebra.Aliases) []proof.Fact {
	t, ok := p.defineShares(stem, inlet.From)
	if !ok {
		return nil
	}
	shortened := func(claim symbolic.Poly, d algebra.Derivation) proof.Fact {
		claim = aliases.Shorten(claim, d)
		return p.zero(claim, d.Terms()...)
	}
	rows := []proof.Fact{t.total}
	for j, share := range t.variables {
		claim := p.product(share, inlet.To).Sub(inlet.From[j : j+1])
		rows = append(rows, p.zero(claim, append(inlet.Times(p.Ring, share.Neg()).Terms, proof.Scaled(plusOne, t.of[j]))...))
	}
	for i := range s.Factors {
		factor := s.Factors[i : i+1]
		carried := p.define(p.name("flow", p.atomOf(factor[0].Mono)), p.product(factor, inlet.From))
		if carried.fact == 0 {
			continue
		}
		p.nonnegative(carried.variable, proof.Scaled(plusOne, carried.fact))
		rows = append(rows, shortened(p.Poly(carried.fact), algebra.Derivation{carried.fact: symbolic.Constant(plusOne)}))
		for j, share := range t.variables {
			claim := p.product(share, carried.variable).Sub(p.product(factor, inlet.From[j:j+1]))
			rows = append(rows, shortened(claim, algebra.Derivation{carried.fact: share, t.of[j]: factor}))
		}
	}
	return proved(rows...)
}

// areCommensurate reports whether variables that no row adds up are of a like size. A share of a pressure plus a flow is
// exact, but lies below a solver's tolerances, and the rows on it can then make a solver cut off every point.
func (p prover) areCommensurate(flows symbolic.Poly) bool {
	const widestRatio = 1e3
	least, largest := math.Inf(1), 0.0
	for i := range flows {
		if size := p.Ledger.Range(flows[i : i+1]).Hi; size > 0 {
			least, largest = min(least, size), max(largest, size)
		}
	}
	return largest <= widestRatio*least
}
