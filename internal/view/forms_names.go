package view

import (
	"cmp"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/symbolic"
)

// maxNamedDegree limits a product that is written out.
const maxNamedDegree = 8

// findNames notes which of the model's terms are one product under different names, as x*s and c are when s == x^2 and
// c == x^3. A pattern then finds the product, and a row gets the model's own term for it, a variable if there is one.
func (v *Forms) findNames() {
	var variables []symbolic.Mono
	for _, row := range v.Rows {
		name, term, ok := v.readName(row)
		if !ok || v.named[v.Ring.FirstAtom(name)].Poly != nil {
			continue
		}
		if _, circular := v.Ring.DivMono(v.writtenOut(term).Mono, name); !circular {
			normal := derive.Sum(row.Lemma, v.Justify(row.Poly).Neg())
			v.named[v.Ring.FirstAtom(name)] = normal.Scale(row.Normal.Coef(name).Inv())
			variables = append(variables, name)
		}
	}
	if len(variables) == 0 {
		return
	}
	for _, m := range slices.Concat(variables, v.Terms) {
		if product := v.writtenOut(m).Mono; product != m && v.ownTerms[product] == 0 {
			if !v.Has(product) {
				v.indexByAtoms(product)
			}
			v.ownTerms[product] = m
		}
	}
}

// readName reads a row as variable == term.
func (v *Forms) readName(row *Row) (name, term symbolic.Mono, ok bool) {
	p := row.Normal
	if row.Inequality || row.isReading || len(p) != 2 || p.Has(symbolic.One) {
		return 0, 0, false
	}
	if name, term = p[0].Mono, p[1].Mono; v.Ring.IsVariable(term) {
		name, term = term, name
	}
	return name, term, v.Ring.IsVariable(name) && !v.Ring.IsVariable(term)
}

// writtenOut returns a monomial with the products in place of their names. One that would grow too long stays as it is.
func (v *Forms) writtenOut(m symbolic.Mono) symbolic.Term {
	product := m.Term()
	for range 2 * maxNamedDegree {
		factors := v.Ring.Factors(product[0].Mono)
		at := slices.IndexFunc(factors, func(f symbolic.Factor) bool { return v.named[f.Atom].Poly != nil })
		if at < 0 && v.Ring.Degree(product[0].Mono) <= maxNamedDegree {
			return product[0]
		} else if at < 0 {
			break
		}
		name := v.Ring.PolyOf(factors[at].Atom)
		rest, _ := v.Ring.Divide(product, name[0].Mono)
		product = v.Ring.Mul(rest, name.Sub(v.named[factors[at].Atom].Poly))
	}
	return symbolic.Term{Mono: m, Coef: plusOne}
}

// ownTerm returns the model's term for a product that it has under other names, or else the product written out, with
// the lemma own - m == 0.
func (v *Forms) ownTerm(m symbolic.Mono) (own symbolic.Poly, equal derive.Lemma, found bool) {
	if len(v.named) == 0 || v.Ring.IsLinear(m.Term()) {
		return nil, equal, false
	}
	product := v.writtenOut(m)
	term := cmp.Or(v.ownTerms[product.Mono], product.Mono)
	if term == m || len(v.Spellings(m)) > 0 && !v.Ring.IsVariable(term) {
		return nil, equal, false
	}
	own = symbolic.Single(product.Coef.Quo(v.writtenOut(term).Coef), term)
	return own, v.Expanded(own.Sub(m.Term()), func(atom symbolic.Atom) (derive.Lemma, bool) {
		return v.named[atom], v.named[atom].Poly != nil
	}), true
}
