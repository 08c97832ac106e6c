package tracking

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// vessel is a tank in one period, or a pool: a balance of mass, and one of each quality over the same streams.
type vessel struct {
	mass     proof.Fact
	balances []derive.Lemma
	streams  []stream
}

// stream is a part of a vessel's balances: amount in that of mass, and amount*qualities[k] in the k-th of the others.
// Each quality is a number, or linear in one variable.
type stream struct {
	amount    symbolic.Poly
	qualities []symbolic.Poly
}

func (s stream) varies() bool {
	return slices.ContainsFunc(s.qualities, func(q symbolic.Poly) bool { return len(q.Varying()) > 0 })
}

// mostMassRows limits the rows that are tried as the mass balance of one row.
const mostMassRows = 8

// findVessels pairs each bilinear equality with the linear one that it becomes if all its qualities are 1.
func findVessels(v *view.View) (vessels []*vessel) {
	byMass := map[proof.Fact]*vessel{}
	pieces := map[*vessel][]map[symbolic.Mono]piece{}
	for _, f := range slices.Concat(v.Equalities(false), writtenOut(v), cleared(v)) {
		if row := v.Poly(f); len(row) > view.MaxLocalTerms || v.Ring.PolyDegree(row) != 2 || !v.IsPolynomial(row) {
			continue
		}
		var mass proof.Fact
		var balance derive.Lemma
		var split map[symbolic.Mono]piece
		for _, candidate := range massRowsFor(v, v.Poly(f)) {
			for _, form := range formsOf(v, f, candidate) {
				other, ok := splitByFlow(v, form.Poly, v.Poly(candidate))
				if ok && (mass == 0 || misfit(other) < misfit(split)) {
					mass, balance, split = candidate, form, other
				}
			}
		}
		if mass == 0 {
			continue
		}
		if byMass[mass] == nil {
			byMass[mass] = &vessel{mass: mass}
			vessels = append(vessels, byMass[mass])
		}
		n := byMass[mass]
		n.balances, pieces[n] = append(n.balances, balance), append(pieces[n], split)
	}
	return slices.DeleteFunc(vessels, func(n *vessel) bool { return !n.gather(v, pieces[n]) })
}

// writtenOut returns the linear equalities in which at least two variables name products, with those products in place.
func writtenOut(v *view.View) (rows []proof.Fact) {
	names := map[symbolic.Atom]derive.Lemma{}
	for _, f := range v.Equalities(false) {
		row := v.Poly(f)
		at := slices.IndexFunc(row, func(t symbolic.Term) bool { return v.Ring.IsVariable(t.Mono) })
		if len(row) == 2 && at >= 0 && len(v.Ring.Atoms(row)) == 3 && v.Uses(v.Ring.FirstAtom(row[at].Mono)) == 0 {
			names[v.Ring.FirstAtom(row[at].Mono)] = v.Known(f).Scale(row[at].Coef.Inv())
		}
	}
	for _, f := range v.Equalities(true) {
		named := slices.DeleteFunc(v.Ring.Atoms(v.Poly(f)), func(x symbolic.Atom) bool { return names[x].Poly == nil })
		if len(named) > 1 && len(v.Poly(f)) <= view.MaxLocalTerms {
			nameOf := func(x symbolic.Atom) (derive.Lemma, bool) { return names[x], names[x].Poly != nil }
			rows = append(rows, v.TryShow(v.Known(f).Sub(v.Expanded(v.Poly(f), nameOf))))
		}
	}
	return derive.Proved(rows...)
}

// cleared returns each equality that gives a variable as a quotient over a linear sum, times that sum.
func cleared(v *view.View) (rows []proof.Fact) {
	for _, f := range v.Equalities(false) {
		functions := v.Ring.Functions(v.Poly(f))
		if len(functions) != 1 || len(v.Poly(f)) > view.MaxLocalTerms || !v.Ring.IsReciprocal(functions[0]) {
			continue
		}
		numerator, rest := v.Ring.Divide(v.Poly(f), v.Ring.MonoOf(functions[0]))
		if v.Ring.IsLinear(v.Ring.Info(functions[0]).Args[0]) && len(rest) == 1 && len(numerator) > 1 {
			rows = append(rows, v.TryShow(v.Cleared(v.Known(f), functions[0])))
		}
	}
	return derive.Proved(rows...)
}

// formsOf returns a balance as it stands, and less the mass balance times each quality that multiplies several flows.
// One of these is in conservative form if the model says volume*(change of quality) == inflow*(its excess).
func formsOf(v *view.View, balance, mass proof.Fact) []derive.Lemma {
	forms, flows := []derive.Lemma{v.Known(balance)}, v.Poly(mass).Varying()
	for _, quality := range v.Ring.Atoms(v.Poly(balance)) {
		cofactor, _ := v.Ring.Divide(v.Poly(balance), v.Ring.MonoOf(quality))
		if amounts := cofactor.Varying(); len(amounts) > 1 && flows.Has(amounts[0].Mono) &&
			!flows.Has(v.Ring.MonoOf(quality)) {
			gauge := amounts[0].Coef.Quo(flows.Coef(amounts[0].Mono)).Neg()
			forms = append(forms, v.Known(balance).Plus(gauge, v.Known(mass).Times(v.Ring, v.Ring.PolyOf(quality))))
		}
	}
	return forms
}

// massRowsFor returns the linear equalities among flows that hold a factor of a row's first product.
func massRowsFor(v *view.View, row symbolic.Poly) (rows []proof.Fact) {
	product := row[slices.IndexFunc(row, func(t symbolic.Term) bool { return v.Ring.Degree(t.Mono) == 2 })]
	for _, factor := range v.Ring.Factors(product.Mono) {
		for _, f := range v.RowsWith(factor.Atom) {
			isNoFlow := func(t symbolic.Term) bool { return !v.IsFlow(t.Mono) }
			mass := v.Poly(f)
			if v.IsEquality(f) && len(mass) <= view.MaxLocalTerms && !slices.ContainsFunc(mass.Varying(), isNoFlow) {
				if rows = append(rows, f); len(rows) == mostMassRows {
					return rows
				}
			}
		}
	}
	return rows
}

// piece is what multiplies a flow in the balance of a quality, over its coefficient in that of mass. The piece of the
// constant 1 is what no flow multiplies.
type piece = symbolic.Poly

func splitByFlow(v *view.View, row, mass symbolic.Poly) (map[symbolic.Mono]piece, bool) {
	pieces, carriers := map[symbolic.Mono]piece{}, 0
	for _, t := range mass.Varying() {
		var cofactor symbolic.Poly
		cofactor, row = v.Ring.Divide(row, t.Mono)
		if varying := cofactor.Varying(); len(varying) > 1 || len(varying) == 1 && mass.Has(varying[0].Mono) {
			return nil, false
		}
		pieces[t.Mono], carriers = cofactor.Scale(t.Coef.Inv()), carriers+min(1, len(cofactor))
	}
	pieces[symbolic.One] = row
	return pieces, v.Ring.IsLinear(row) && (carriers > 1 || len(row.Varying()) == 0 && len(row) > 0)
}

// misfit counts the variables that no flow multiplies, and the flows that the row lacks or that have an offset.
func misfit(pieces map[symbolic.Mono]piece) int {
	count := len(pieces[symbolic.One].Varying())
	for flow, p := range pieces {
		if flow != symbolic.One && len(p) != 1 {
			count++
		}
	}
	return count
}

// gather makes one stream of the flows that have the same qualities, and shares out the constants among the streams.
func (n *vessel) gather(v *view.View, pieces []map[symbolic.Mono]piece) bool {
	mass, fixed := v.Poly(n.mass), make([]symbolic.Poly, len(pieces))
	for k := range pieces {
		fixed[k] = pieces[k][symbolic.One]
	}
	for _, t := range mass.Varying() {
		qualities := make([]symbolic.Poly, len(pieces))
		for k := range pieces {
			qualities[k] = pieces[k][t.Mono]
		}
		n.add(stream{symbolic.Poly{t}, qualities})
	}
	rest, _ := mass.Split()
	for i, s := range n.streams {
		// A fixed draw stands as a multiple of the stream's own quality.
		varying := s.qualities[0].Varying()
		if len(varying) == 0 {
			continue
		}
		draw := fixed[0].Coef(varying[0].Mono).Quo(varying[0].Coef)
		n.streams[i].amount, rest = s.amount.Shift(draw), rest.Sub(draw)
		for k := range fixed {
			fixed[k] = fixed[k].AddScaled(draw.Neg(), s.qualities[k])
		}
	}
	if rest.IsZero() {
		return !slices.ContainsFunc(fixed, func(p symbolic.Poly) bool { return len(p) > 0 })
	}
	for k := range fixed {
		if fixed[k] = fixed[k].Scale(rest.Inv()); len(fixed[k].Varying()) > 1 {
			return false
		}
	}
	n.add(stream{symbolic.Constant(rest), fixed})
	return true
}

// add joins a stream to the one that has the same qualities, if there is one.
func (n *vessel) add(s stream) {
	for i, other := range n.streams {
		if slices.EqualFunc(s.qualities, other.qualities, symbolic.Poly.Equal) {
			n.streams[i].amount = other.amount.Add(s.amount)
			return
		}
	}
	n.streams = append(n.streams, s)
}
