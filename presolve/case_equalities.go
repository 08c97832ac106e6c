package presolve

import (
	"cmp"
	"slices"

	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// restate takes each disjunct's equalities as they would be written, and keeps those that hold in the other cases too.
func (a *analysis) restate() {
	for _, r := range a.touched {
		for _, c := range a.cases {
			for _, f := range r.distinctFacts() {
				form := a.naturalForm(c, a.Poly(f))
				if form != nil && a.vanishesInEveryCase(form) {
					a.shareEquality(form, r.isEquality())
				}
				if len(a.aggregations) > 0 && slices.ContainsFunc(r.Body, a.isPerspective) {
					a.noteTerms(form)
					a.perspectives[f] = true
				}
			}
		}
	}
}

// noteTerms makes the terms of a hull form's row, in the original variables, known to every disjunction.
func (a *analysis) noteTerms(p symbolic.Poly) {
	for _, t := range a.Ring.Nonlinear(p) {
		for _, v := range a.Ring.Variables(t.Mono.Term()) {
			if !slices.Contains(a.termsWith[v], t.Mono) {
				a.termsWith[v] = append(a.termsWith[v], t.Mono)
			}
		}
	}
}

func (a *analysis) vanishesInEveryCase(p symbolic.Poly) bool {
	return !slices.ContainsFunc(a.cases, func(c *setting) bool { return len(c.residue(p)) > 0 })
}

// shareEquality proves p == 0, which holds in every case, if it is new or evenIfImplied is set.
func (a *analysis) shareEquality(p symbolic.Poly, evenIfImplied bool) {
	residue, _ := a.known.Reduce(p, nil, a.budget)
	if len(residue) == 0 && !evenIfImplied {
		return
	}
	switch fact := a.conclude(proof.Zero(p), nil); {
	case fact == 0:
	case len(residue) == 0:
		a.restated = append(a.restated, fact)
	default:
		a.known.Insert(p, 0, a.budget)
		a.equalities = append(a.equalities, fact)
	}
}

// sharedEqualities intersects the cases' spaces of equalities. Many useful rows stand in no disjunct, such as a tank's
// inventory balance, or a unit's component balance without the unit's own variables.
//
// Each term of the touched rows has a residue in each case. A combination of terms vanishes in every case exactly when
// the same combination of their stacked residues is zero.
func (a *analysis) sharedEqualities() []proof.Fact {
	const maxTerms = 60 // a solver is slowed by denser rows
	terms := a.terms()
	for _, c := range a.cases {
		c.multiplyEqualities(terms)
	}
	type coordinate struct {
		within *setting
		mono   symbolic.Mono
	}
	coordinates, stacked := map[coordinate]symbolic.Mono{}, span.Span{MaxSize: maxSharedSize, MinSurvival: minSurvival}
	for i, m := range terms {
		var vector []symbolic.Term
		for _, c := range a.cases {
			for _, t := range c.residue(m.Term()) {
				at := coordinate{c, t.Mono}
				if coordinates[at] == 0 {
					coordinates[at] = symbolic.Mono(len(coordinates) + 1)
				}
				vector = append(vector, symbolic.Term{Mono: coordinates[at], Coef: t.Coef})
			}
		}
		if trace, dependent := stacked.Insert(symbolic.Collect(vector), i, a.budget); dependent && !a.budget.Exhausted() {
			relation := []symbolic.Term{{Mono: m, Coef: symbolic.Int(1)}}
			for _, part := range stacked.Sources(trace) {
				relation = append(relation, symbolic.Term{Mono: terms[part.Index], Coef: part.Coef.Neg()})
			}
			if len(relation) <= maxTerms {
				a.shareEquality(symbolic.Collect(relation), false)
			}
		}
	}
	return a.equalities
}

// terms returns 1, the binaries, and then the monomials that the disjunction bears on, lowest degree first.
func (a *analysis) terms() []symbolic.Mono {
	var terms []symbolic.Mono
	for _, r := range a.touched {
		for _, t := range r.Body {
			if !a.isPerspective(t) {
				terms = append(terms, t.Mono)
			}
		}
	}
	for _, c := range a.cases {
		for _, v := range c.eliminated {
			terms = append(terms, a.termsWith[v]...)
		}
		for _, r := range a.touched {
			if slices.ContainsFunc(r.Body, a.isPerspective) {
				for _, t := range a.naturalForm(c, r.Body) {
					terms = append(terms, t.Mono)
				}
			}
		}
	}
	rank := func(m symbolic.Mono) int {
		if atom, single := a.Ring.AtomOf(m); m == symbolic.One || single && a.IsInteger(atom) {
			return 0
		} else if a.Ring.IsVariable(m) {
			return 1
		}
		return 1 + a.Ring.Degree(m)
	}
	terms = append(terms, symbolic.One)
	slices.SortFunc(terms, func(x, y symbolic.Mono) int { return cmp.Or(rank(x)-rank(y), int(x-y)) })
	return slices.Compact(terms)
}

// multiplyEqualities adds to the case's span each linear equality times a variable, where the images of the terms hold
// every product. A splitter whose branches share a concentration only in this case gets its component balance so.
func (c *setting) multiplyEqualities(terms []symbolic.Mono) {
	present, partners := map[symbolic.Mono]bool{}, map[symbolic.Atom][]symbolic.Mono{}
	for _, m := range terms {
		for _, t := range c.image(m.Term()) {
			if factors := c.Ring.Factors(t.Mono); !present[t.Mono] && len(factors) == 2 && c.Ring.Degree(t.Mono) == 2 {
				for i, f := range factors {
					partners[f.Atom] = append(partners[f.Atom], c.Ring.MonoOf(factors[1-i].Atom))
				}
			}
			present[t.Mono] = true
		}
	}
	for _, r := range c.rows {
		if r.dropped || r.stuck || !r.isEquality() || len(r.variables) == 0 || !r.linear {
			continue
		}
		for _, factor := range partners[r.variables[0]] {
			if c.budget.Spend(len(r.Body)) && !slices.ContainsFunc(c.Poly(r.facts[lower]), func(t symbolic.Term) bool {
				product, found := c.Ring.FindProduct(factor, t.Mono)
				return !found || !present[product]
			}) {
				c.know(proof.Times(factor.Term(), r.facts[lower]))
			}
		}
	}
}
