package view

import (
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// maxShorteners limits the rows tried for one term.
	maxShorteners = 4
	// productWeight is the number of linear terms that a product of two counts as, plus one to break the tie.
	productWeight = 3
)

// Shorten adds multiples of the model's equalities to a lemma while that makes it lighter. With the nonlinear ones, a
// row reads f1 where the model says f1 == s1*f. With the linear ones, a sum of feeds becomes their total.
func (v *View) Shorten(a derive.Lemma, byLinear bool) derive.Lemma {
	v.findShorteners()
	p, parts := a.Poly, []derive.Lemma{a}
	for changed := true; changed; {
		changed = false
		for _, t := range p {
			if v.Ring.IsVariable(t.Mono) != byLinear {
				continue
			}
			for _, f := range v.shorteners[t.Mono] {
				row, coef := v.Poly(f), p.Coef(t.Mono)
				if coef.IsZero() || len(row) > productWeight*len(p) {
					continue
				}
				if factor := coef.Quo(row.Coef(t.Mono)).Neg(); v.saving(p, factor, row) > 0 {
					p, changed = p.AddScaled(factor, row), true
					parts = append(parts, v.Known(f).Scale(factor))
				}
			}
		}
	}
	return derive.Sum(parts...)
}

// findShorteners lists the linear equalities under their variables, and the others under their nonlinear terms.
func (v *View) findShorteners() {
	if v.shorteners != nil {
		return
	}
	v.shorteners = map[symbolic.Mono][]proof.Fact{}
	for _, linear := range []bool{true, false} {
		for _, f := range v.Equalities(linear) {
			for _, t := range v.Poly(f).Varying() {
				if v.Ring.IsVariable(t.Mono) == linear && len(v.shorteners[t.Mono]) < maxShorteners {
					v.shorteners[t.Mono] = append(v.shorteners[t.Mono], f)
				}
			}
		}
	}
}

func (v *View) weight(m symbolic.Mono) int {
	switch {
	case m == symbolic.One:
		return 0
	case v.Ring.IsVariable(m):
		return 1
	}
	// A solver's presolve would cancel s*f*x + (1 - s)*f*x == f*x. In the outlets' own flows times fractions, it survives.
	return productWeight + max(0, v.Ring.Degree(m)-2)
}

// saving returns by how much p + factor*row is lighter than p.
func (v *View) saving(p symbolic.Poly, factor symbolic.Rat, row symbolic.Poly) int {
	saved := 0
	for _, t := range row {
		if coef := p.Coef(t.Mono); coef.IsZero() {
			saved -= v.weight(t.Mono)
		} else if coef.Add(factor.Mul(t.Coef)).IsZero() {
			saved += v.weight(t.Mono)
		}
	}
	return saved
}
