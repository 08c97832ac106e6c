package algebra

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Names knows which of a model's terms are one product under different names, as x*s and c are when s == x^2 and c == x^3.
type Names struct {
	ring *symbolic.Ring
	// named holds variable - product == 0, and spelling the model's term for each product that is written out.
	named    map[symbolic.Atom]derive.Lemma
	spelling map[symbolic.Mono]symbolic.Mono
}

// NewNames reads the equalities that give a variable the value of one product.
func NewNames(l *proof.Ledger, equalities []proof.Fact, terms []symbolic.Mono) *Names {
	n := &Names{ring: l.System().Ring, named: map[symbolic.Atom]derive.Lemma{}, spelling: map[symbolic.Mono]symbolic.Mono{}}
	var variables []symbolic.Mono
	for _, f := range equalities {
		row := derive.New(l).Known(f)
		at := slices.IndexFunc(row.Poly, func(t symbolic.Term) bool { return n.ring.IsVariable(t.Mono) })
		if len(row.Poly) != 2 || at < 0 {
			continue
		}
		name := row.Poly[at].Mono
		atom, _ := n.ring.AtomOf(name)
		if _, circular := n.ring.DivMono(n.Expand(row.Poly[1-at].Mono), name); !circular && n.named[atom].Poly == nil {
			n.named[atom], variables = row.Scale(row.Poly[at].Coef.Inv()), append(variables, name)
		}
	}
	for _, m := range slices.Concat(terms, variables) {
		n.spelling[n.Expand(m)] = m
	}
	return n
}

// Has reports whether the model has a term for a product that is written out.
func (n *Names) Has(m symbolic.Mono) bool { return n.spelling[m] != symbolic.One }

// Expand returns a monomial with its names written out, less the constant factor.
func (n *Names) Expand(m symbolic.Mono) symbolic.Mono {
	value, _ := n.writeOut(m)
	return value.Mono
}

// writeOut also returns m - value == 0.
func (n *Names) writeOut(m symbolic.Mono) (value symbolic.Term, equal derive.Lemma) {
	value = symbolic.Term{Mono: m, Coef: symbolic.Int(1)}
	for {
		factors := n.ring.Factors(value.Mono)
		at := slices.IndexFunc(factors, func(f symbolic.Factor) bool { return n.named[f.Atom].Poly != nil })
		if at < 0 {
			return value, equal
		}
		rest, _ := n.ring.DivMono(value.Mono, n.ring.MonoOf(factors[at].Atom))
		step := n.named[factors[at].Atom].Times(n.ring, symbolic.Single(value.Coef, rest))
		value, equal = symbolic.Poly{value}.Sub(step.Poly)[0], derive.Sum(equal, step)
	}
}

// Respell returns a lemma with the model's own term in place of each product that has one.
func (n *Names) Respell(row derive.Lemma) derive.Lemma {
	parts := []derive.Lemma{row}
	for _, t := range row.Poly {
		value, equal := n.writeOut(t.Mono)
		parts = append(parts, equal.Scale(t.Coef.Neg()))
		if own, found := n.spelling[value.Mono]; found {
			ownValue, ownEqual := n.writeOut(own)
			parts = append(parts, ownEqual.Scale(t.Coef.Mul(value.Coef).Quo(ownValue.Coef)))
		}
	}
	return derive.Sum(parts...)
}
