package laws

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/algebra"
	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var stationRule = proposal.Declare(proposal.Rule{
	Family: "pump-station", Name: "station-power", Law: true,
	Meaning: "Each pump is off or gives the station's rise, so their powers add up to the station's flow times its rise.",
})

// Stations returns the balance of power of each station, in the terms that the model has.
func Stations(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	v := network.New(pass.View)
	stations := v.Stations(ctx)
	if len(stations) == 0 {
		return nil
	}
	g, names := proposal.Group{Rule: stationRule}, algebra.NewNames(v.Ledger, v.Equalities(false), v.Terms)
	var cuts proposal.Separators
	for _, s := range stations {
		pass.Diagrams = append(pass.Diagrams, func() proposal.Diagram { return v.DrawStation(s) })
		parts := []derive.Lemma{s.Times(v.Ring, s.Rise)}
		for _, u := range s.Units {
			curve := inTermsOf(v, names, u.Head, u.Flow)
			parts = append(parts, v.Known(u.Works), curve.Times(v.Ring, u.Flow.Neg()))
			for _, a := range affinitiesOf(v, names, u, u.Head.Sub(curve.Poly)) {
				cuts = append(cuts, a.separate)
			}
		}
		row := names.Respell(derive.Sum(append(parts, inTermsOf(v, names, s.Rise, s.To).Times(v.Ring, s.To))...))
		g.Facts = append(g.Facts, v.Combine(proof.Zero(row.Poly), row.Terms...))
	}
	g.Facts = derive.Proved(g.Facts...)
	return []proposal.Group{g, cuts.Group(affinityRule, nil)}
}

// inTermsOf returns p - q == 0, where q shows how p depends on a flow: a pump's curve, or the friction in a main. It
// takes the shortest chain of equalities from one of p's variables to a power of the flow, and else returns 0 == 0.
func inTermsOf(v *network.View, names *algebra.Names, p, flow symbolic.Poly) derive.Lemma {
	const longestChain, longestRow = 4, 6
	isReached := func(t symbolic.Term) bool {
		_, divides := v.Ring.DivMono(names.Expand(t.Mono), flow[0].Mono)
		return divides && t.Mono != flow[0].Mono
	}
	type chain struct {
		derive.Lemma
		fresh symbolic.Poly
	}
	if flow[0].Mono == symbolic.One || slices.ContainsFunc(p, isReached) {
		return derive.Lemma{}
	}
	used := map[proof.Fact]bool{}
	for open := []chain{{fresh: p}}; len(open) > 0 && len(open[0].Terms) < longestChain; open = open[1:] {
		rest := p.Sub(open[0].Poly)
		for _, t := range open[0].fresh {
			if !v.Ring.IsVariable(t.Mono) || rest.Coef(t.Mono).IsZero() {
				continue
			}
			for _, f := range v.RowsWith(v.Ring.Factors(t.Mono)[0].Atom) {
				row := v.Known(f)
				if used[f] || !v.Ledger.Claim(f).Equality || len(row.Poly) > longestRow || row.Poly.Coef(t.Mono).IsZero() {
					continue
				}
				used[f] = true
				longer := chain{open[0].Plus(rest.Coef(t.Mono).Quo(row.Poly.Coef(t.Mono)), row), row.Poly}
				if slices.ContainsFunc(p.Sub(longer.Poly), isReached) {
					return longer.Lemma
				}
				open = append(open, longer)
			}
		}
	}
	return derive.Lemma{}
}
