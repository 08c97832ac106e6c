package derive

import (
	"maps"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// Substitute replaces atoms in p's monomials (not inside functions) until none is left that has an image. It returns
// the result and, for each replaced atom, its cofactor: p = result + the sum of cofactor*(atom - image).
func Substitute(
	r *symbolic.Ring, p symbolic.Poly, image func(symbolic.Atom) (symbolic.Poly, bool),
) (result symbolic.Poly, cofactors map[symbolic.Atom]symbolic.Poly) {
	gathered := map[symbolic.Atom][]symbolic.Term{}
	var done []symbolic.Term
	for len(p) > 0 {
		var next []symbolic.Term
	terms:
		for _, t := range p {
			for _, f := range r.Factors(t.Mono) {
				if replacement, ok := image(f.Atom); ok {
					t.Mono, _ = r.DivMono(t.Mono, r.MonoOf(f.Atom))
					gathered[f.Atom] = append(gathered[f.Atom], t)
					next = r.AppendProduct(next, symbolic.Poly{t}, replacement)
					continue terms
				}
			}
			done = append(done, t)
		}
		p = symbolic.Collect(next)
	}
	cofactors = make(map[symbolic.Atom]symbolic.Poly, len(gathered))
	for atom, terms := range gathered {
		cofactors[atom] = symbolic.Collect(terms)
	}
	return symbolic.Collect(done), cofactors
}

// Expanded returns q - image == 0, where the image has each factor replaced for which equalityOf gives a lemma
// atom - value == 0, and so on until none is left.
func (p Prover) Expanded(q symbolic.Poly, equalityOf func(symbolic.Atom) (Lemma, bool)) Lemma {
	_, cofactors := Substitute(p.Ring, q, func(atom symbolic.Atom) (symbolic.Poly, bool) {
		equality, found := equalityOf(atom)
		if !found {
			return nil, false
		}
		return p.Ring.PolyOf(atom).Sub(equality.Poly), true
	})
	var parts []Lemma
	for _, atom := range slices.Sorted(maps.Keys(cofactors)) {
		equality, _ := equalityOf(atom)
		parts = append(parts, equality.Times(p.Ring, cofactors[atom]))
	}
	return Sum(parts...)
}
