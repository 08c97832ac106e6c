package view

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// respelling returns a view of the same model in which some rows stand in a plainer form. It returns v if none does.
type respelling = func(ctx context.Context, v *View) *View

var respellings = plugin.NewTable("respelling", []plugin.Plugin[respelling]{
	{Name: "solved-laws", Doc: "Solves a pipe's law for the drop, in the flow and the size.", Run: solveLaws},
	{Name: "currents", Doc: "Replaces currents by the voltages that give them.", Run: eliminateCurrents},
	{Name: "optional-units", Doc: "Frees the balances of an optional mixer from their big-M rows.", Run: turnUnitsOn},
}...)

// Respelt returns the view after every respelling. These go further than presolve may, since they change the terms that
// a solver would relax. They serve to recognise structure, and a rule's pattern sees their rows beside the model's own.
func (v *View) Respelt(ctx context.Context) *View {
	if v.respelt != nil {
		return v.respelt
	}
	respelt := v
	for _, r := range respellings.Enabled(ctx) {
		start, before := r.Start(), respelt
		respelt = r.Run(ctx, respelt)
		r.Stop(start, len(respelt.rowsBeyond(before)))
	}
	v.respelt, respelt.respelt = respelt, respelt
	return respelt
}

// rowsBeyond returns the rows that another view lacks.
func (v *View) rowsBeyond(other *View) []proof.Fact {
	if v == other {
		return nil
	}
	has := map[proof.Fact]bool{}
	for _, f := range other.Rows {
		has[f] = true
	}
	return slices.DeleteFunc(slices.Clone(v.Rows), func(f proof.Fact) bool { return has[f] })
}

// InTermsOf returns p - q == 0, where q shows how p depends on a flow: a pump's curve, or the friction in a main. It
// takes the shortest chain of equalities from one of p's variables to a power of the flow, and else returns 0 == 0.
func (v *View) InTermsOf(ctx context.Context, p, flow symbolic.Poly) derive.Lemma {
	const longestChain, longestRow = 4, 6
	forms := v.Forms(ctx)
	isReached := func(t symbolic.Term) bool {
		_, divides := v.Ring.DivMono(forms.writtenOut(t.Mono).Mono, flow[0].Mono)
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
			if !v.Ring.IsVariable(t.Mono) || !rest.Has(t.Mono) {
				continue
			}
			for _, f := range v.RowsWith(v.Ring.FirstAtom(t.Mono)) {
				row := v.Known(f)
				if used[f] || row.Inequality || len(row.Poly) > longestRow || !row.Poly.Has(t.Mono) {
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
