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
	balances []proof.Fact
	streams  []stream
}

// stream is a part of a vessel's balances: amount in that of mass, and amount*qualities[k] in the k-th of the others. Each
// quality is a number, or linear in one variable.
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
	for _, f := range append(v.Equalities(false), writtenOut(v)...) {
		row := v.Poly(f)
		if len(row) > view.MaxLocalTerms || v.Ring.PolyDegree(row) != 2 || !v.IsPolynomial(row) {
			continue
		}
		var mass proof.Fact
		var split map[symbolic.Mono]piece
		for _, candidate := range massRowsFor(v, row) {
			if other, ok := splitByFlow(v, row, v.Poly(candidate)); ok && (mass == 0 || misfit(other) < misfit(split)) {
				mass, split = candidate, other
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
		n.balances, pieces[n] = append(n.balances, f), append(pieces[n], split)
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
			products := v.Expanded(v.Poly(f), func(x symbolic.Atom) (derive.Lemma, bool) { return names[x], names[x].Poly != nil })
			row := v.Known(f).Plus(minusOne, products)
			rows = append(rows, v.Try(proof.Step{Kind: proof.Sum, Claim: row.Claim(), Terms: row.Terms}))
		}
	}
	return derive.Proved(rows...)
}

// massRowsFor returns the linear equalities among flows that hold a factor of a row's first product.
func massRowsFor(v *view.View, row symbolic.Poly) (rows []proof.Fact) {
	product := row[slices.IndexFunc(row, func(t symbolic.Term) bool { return v.Ring.Degree(t.Mono) == 2 })]
	for _, factor := range v.Ring.Factors(product.Mono) {
		for _, f := range v.RowsWith(factor.Atom) {
			isNoFlow := func(t symbolic.Term) bool { return !v.IsFlow(t.Mono) }
			if mass := v.Poly(f); v.IsEquality(f) && len(mass) <= view.MaxLocalTerms && !slices.ContainsFunc(mass.Varying(), isNoFlow) {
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

// misfit counts the variables that no flow multiplies, and the flows that the row lacks.
func misfit(pieces map[symbolic.Mono]piece) int {
	count := len(pieces[symbolic.One].Varying())
	for flow, p := range pieces {
		if flow != symbolic.One && len(p) == 0 {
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
