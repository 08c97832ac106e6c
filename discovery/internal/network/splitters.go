package network

import (
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/symbolic"
)

// Splitter is a set of flows, each multiplied by each of the same factors, so that the products form a matrix of rank one.
// The flows are those of the branches and the factors concentrations, or they are component flows and split fractions.
type Splitter struct {
	// Flows and Factors are plain sums.
	Flows, Factors symbolic.Poly
	// Inlet, if the flows are those of branches, has some of them on its From side and their total on its To side.
	Inlet *view.Balance
	// ByFractions is set if the factors add up to a constant.
	ByFractions bool
}

// Splitters returns those of two flows or more, wherever they stand.
func (v *View) Splitters() (splitters []*Splitter) {
	partners, order := v.bilinearPartners()
	fractions, byFlows := v.fractionSums(), map[string]*Splitter{}
	for _, factor := range order {
		if flows := sumOf(partners[factor]); len(flows) > 1 && !fractions[flows.Key()] {
			if byFlows[flows.Key()] == nil {
				byFlows[flows.Key()] = &Splitter{Flows: flows, Inlet: v.inletOf(flows)}
				splitters = append(splitters, byFlows[flows.Key()])
			}
			byFlows[flows.Key()].Factors = byFlows[flows.Key()].Factors.Add(factor.Term())
		}
	}
	for _, s := range splitters {
		s.ByFractions = fractions[s.Factors.Key()]
	}
	return splitters
}

// bilinearPartners returns the flows that each flow is multiplied by, and the keys in order of appearance.
func (v *View) bilinearPartners() (partners map[symbolic.Mono][]symbolic.Mono, order []symbolic.Mono) {
	partners = map[symbolic.Mono][]symbolic.Mono{}
	for _, m := range v.Terms {
		if a, b, ok := v.factorsOf(m); ok {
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
func (v *View) fractionSums() map[string]bool {
	sums := map[string]bool{}
	for _, f := range v.Equalities(true) {
		if constant, rest := v.Poly(f).Split(); !constant.IsZero() {
			monos := make([]symbolic.Mono, len(rest))
			for i, t := range rest {
				monos[i] = t.Mono
			}
			sums[sumOf(monos).Key()] = true
		}
	}
	return sums
}

// inletOf returns a balance that splits one variable into some of the flows, or nil.
func (v *View) inletOf(flows symbolic.Poly) *view.Balance {
	for _, flow := range flows {
		for _, inlet := range v.variableBalances(flow.Mono) {
			if len(inlet.To) == 1 && len(inlet.From) > 1 && isWithin(inlet.From, flows) {
				return &inlet
			}
		}
	}
	return nil
}
