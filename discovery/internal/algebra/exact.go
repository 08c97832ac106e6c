package algebra

import (
	"maps"
	"slices"

	"github.com/grcfind/grcfind/proof"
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

// Derivation is a sum of multipliers times facts.
type Derivation map[proof.Fact]symbolic.Poly

// Add adds multiplier times f.
func (d Derivation) Add(multiplier symbolic.Poly, f proof.Fact) { d[f] = d[f].Add(multiplier) }

// Terms returns the derivation in a fixed order, products first.
func (d Derivation) Terms() []proof.Term {
	var products, multiples []proof.Term
	for _, f := range slices.Sorted(maps.Keys(d)) {
		if value, constant := d[f].AsConstant(); !constant {
			products = append(products, proof.Times(d[f], f))
		} else if !value.IsZero() {
			multiples = append(multiples, proof.Times(d[f], f))
		}
	}
	return append(products, multiples...)
}
