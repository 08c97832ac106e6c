package composite

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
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
	p := x.View
	flowForm, concentrationForm := proposal.Group{Rule: componentFlowRule}, proposal.Group{Rule: concentrationRule}
	budget := maxSplitterTerms
	for _, s := range network.New(x.View).Splitters() {
		size := len(s.Flows) * (len(s.Factors) + 1)
		if size > budget || ctx.Err() != nil {
			continue
		}
		if s.Inlet != nil {
			flowForm.Facts, budget = append(flowForm.Facts, byShares(p, s, *s.Inlet, "split")...), budget-size
		} else if s.ByFractions && areCommensurate(p, s.Flows) {
			sum := p.Define(p.NameAfter("total", p.Ring.FirstAtom(s.Flows[0].Mono)), s.Flows)
			total := view.Balance{From: sum.Value, To: sum.Variable, Lemma: p.Known(sum.Fact).Scale(minusOne)}
			rows := byShares(p, s, total, "part")
			concentrationForm.Facts, budget = append(append(concentrationForm.Facts, derive.Proved(sum.Fact)...), rows...), budget-size
		}
	}
	return []proposal.Group{flowForm, concentrationForm}
}

// byShares returns a splitter's second form, given the balance of its flows with their total.
func byShares(p *view.View, s *network.Splitter, inlet view.Balance, stem string) []proof.Fact {
	t := sharesOf(p, stem, inlet.From)
	if t.Total == 0 {
		return nil
	}
	rows := []proof.Fact{t.Total}
	for j, part := range t.Parts {
		share := part.Variable
		claim := p.Ring.Product(share, inlet.To).Sub(inlet.From[j : j+1])
		rows = append(rows, p.Combine(proof.Zero(claim), append(inlet.Times(p.Ring, share.Neg()).Terms, proof.Scaled(plusOne, t.Parts[j].Fact))...))
	}
	for i := range s.Factors {
		factor := s.Factors[i : i+1]
		carried := p.Define(p.NameAfter("flow", p.Ring.FirstAtom(factor[0].Mono)), p.Ring.Product(factor, inlet.From))
		if carried.Fact == 0 {
			continue
		}
		p.Combine(proof.Nonnegative(carried.Variable), proof.Scaled(plusOne, carried.Fact))
		rows = append(rows, p.Show(p.Shorten(carried.Lemma, false)))
		for _, part := range t.Parts {
			share := part.Variable
			row := derive.Sum(carried.Times(p.Ring, share), part.Times(p.Ring, factor))
			rows = append(rows, p.Show(p.Shorten(row, false)))
		}
	}
	return derive.Proved(rows...)
}

// areCommensurate reports whether variables that no row adds up are of a like size. A share of a pressure plus a flow is
// exact, but lies below a solver's tolerances, and the rows on it can then make a solver cut off every point.
func areCommensurate(p *view.View, flows symbolic.Poly) bool {
	const widestRatio = 1e3
	least, largest := math.Inf(1), 0.0
	for i := range flows {
		if size := p.Ledger.Range(flows[i : i+1]).Hi; size > 0 {
			least, largest = min(least, size), max(largest, size)
		}
	}
	return largest <= widestRatio*least
}
