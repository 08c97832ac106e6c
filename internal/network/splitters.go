package network

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/symbolic"
)

// maxSplitterProducts limits the products that a second form of the splitters would add to a relaxation.
const maxSplitterProducts = 3000

// findSplitters finds sets of flows that are each multiplied by each of the same factors, so that the products form a
// matrix of rank one. Each is a lone node, whose state is the factors and whose outlets are the flows.
//
// In a "splitter" the flows are branches, which a balance adds up, and the factors are concentrations. In a "stream"
// the flows are component flows, and the factors are split fractions, which add up to a constant.
func findSplitters(_ context.Context, v *view.View) (graphs []*Graph) {
	partners, order := bilinearPartners(v)
	fractions, byFlows := fractionSums(v), map[string][]symbolic.Mono{}
	var sets []symbolic.Poly
	for _, factor := range order {
		flows := sumOf(partners[factor])
		if key := flows.Key(); len(flows) > 1 && !fractions[key] {
			if byFlows[key] = append(byFlows[key], factor); len(byFlows[key]) == 1 {
				sets = append(sets, flows)
			}
		}
	}
	room := maxSplitterProducts
	for _, flows := range sets {
		g, n, factors := &Graph{View: v, Definitions: v.Brought}, &Node{Role: "stream"}, byFlows[flows.Key()]
		size := len(flows) * (len(factors) + 1)
		if size > room {
			continue
		}
		if inlet, ok := inletOf(v, flows); ok {
			n, flows = &Node{Role: "splitter", Flow: inlet.To, Balances: []derive.Lemma{inlet.Lemma}}, inlet.From
		} else if !fractions[sumOf(factors).Key()] || !areCommensurate(v, flows) {
			continue
		}
		for _, factor := range factors {
			n.State = append(n.State, factor.Term())
		}
		g.addNode(n)
		outlet := g.addNode(&Node{Role: "outlet"})
		for i := range flows {
			g.addArc(&Arc{Role: "stream", Flow: flows[i : i+1]}, n, outlet)
		}
		graphs, room = append(graphs, g), room-size
	}
	return graphs
}

// bilinearPartners returns the flows that each flow is multiplied by, and the keys in order of appearance.
func bilinearPartners(v *view.View) (partners map[symbolic.Mono][]symbolic.Mono, order []symbolic.Mono) {
	partners = map[symbolic.Mono][]symbolic.Mono{}
	for _, m := range v.Terms {
		if a, b, ok := v.FlowFactors(m); ok {
			for _, pair := range [][2]symbolic.Mono{{a, b}, {b, a}} {
				if partners[pair[0]] == nil {
					order = append(order, pair[0])
				}
				partners[pair[0]] = append(partners[pair[0]], pair[1])
			}
		}
	}
	return partners, order
}

func sumOf(monos []symbolic.Mono) symbolic.Poly {
	terms := make([]symbolic.Term, len(monos))
	for i, m := range monos {
		terms[i] = symbolic.Term{Mono: m, Coef: plusOne}
	}
	return symbolic.Collect(terms)
}

// fractionSums returns the sets of variables, keyed as plain sums, that some row holds to a constant total.
func fractionSums(v *view.View) map[string]bool {
	sums := map[string]bool{}
	for _, f := range v.Equalities(true) {
		if row := v.Poly(f); row.Has(symbolic.One) {
			var monos []symbolic.Mono
			for _, t := range row.Varying() {
				monos = append(monos, t.Mono)
			}
			sums[sumOf(monos).Key()] = true
		}
	}
	return sums
}

// inletOf returns a balance that splits one variable into some of the flows.
func inletOf(v *view.View, flows symbolic.Poly) (view.Balance, bool) {
	isOther := func(t symbolic.Term) bool { return !flows.Has(t.Mono) }
	for _, flow := range flows {
		for _, b := range v.Balances(flow.Mono) {
			if len(b.To) == 1 && len(b.From) > 1 && !b.To.Has(symbolic.One) && !slices.ContainsFunc(b.From, isOther) {
				return b, true
			}
		}
	}
	return view.Balance{}, false
}

// areCommensurate reports whether variables that no row adds up are of a like size. A share of a pressure plus a flow
// is exact, but lies below a solver's tolerances, and the rows on it can then make a solver cut off every point.
func areCommensurate(v *view.View, flows symbolic.Poly) bool {
	const widestRatio = 1e3
	least, largest := math.Inf(1), 0.0
	for i := range flows {
		if size := v.Ledger.Range(flows[i : i+1]).Hi; size > 0 {
			least, largest = min(least, size), max(largest, size)
		}
	}
	return largest <= widestRatio*least
}
