package algebra

import (
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Aliases shortens rows with the model's nonlinear equalities, so that they read f1 where the model says f1 == s1*f.
type Aliases struct {
	ledger *proof.Ledger
	ring   *symbolic.Ring
	rows   map[symbolic.Mono][]proof.Fact
}

// maxAliasRows limits the rows tried for one term.
const maxAliasRows = 4

// NewAliases indexes nonlinear equalities by their nonlinear terms.
func NewAliases(l *proof.Ledger, equalities []proof.Fact) *Aliases {
	a := &Aliases{ledger: l, ring: l.System().Ring, rows: map[symbolic.Mono][]proof.Fact{}}
	for _, f := range equalities {
		for _, t := range l.Claim(f).Poly {
			if a.weight(t.Mono) >= nonlinearWeight && len(a.rows[t.Mono]) < maxAliasRows {
				a.rows[t.Mono] = append(a.rows[t.Mono], f)
			}
		}
	}
	return a
}

// nonlinearWeight is the number of linear terms that a product of two is worth, plus one to break the tie.
const nonlinearWeight = 3

func (a *Aliases) weight(m symbolic.Mono) int {
	switch {
	case m == symbolic.One:
		return 0
	case a.ring.IsVariable(m):
		return 1
	}
	// A solver's presolve would cancel s*f*x + (1 - s)*f*x == f*x. In the outlets' own flows times fractions, it survives.
	return nonlinearWeight + max(0, a.ring.Degree(m)-2)
}

// saving returns by how much p + factor*row is lighter than p.
func (a *Aliases) saving(p symbolic.Poly, factor symbolic.Rat, row symbolic.Poly) int {
	saved := 0
	for _, t := range row {
		if coef := p.Coef(t.Mono); coef.IsZero() {
			saved -= a.weight(t.Mono)
		} else if coef.Add(factor.Mul(t.Coef)).IsZero() {
			saved += a.weight(t.Mono)
		}
	}
	return saved
}

// Shorten adds multiples of equalities to p while that makes it lighter, and records them in d.
func (a *Aliases) Shorten(p symbolic.Poly, d Derivation) symbolic.Poly {
	for changed := true; changed; {
		changed = false
		for _, t := range p {
			for _, f := range a.rows[t.Mono] {
				row, coef := a.ledger.Claim(f).Poly, p.Coef(t.Mono)
				if coef.IsZero() || len(row) > nonlinearWeight*len(p) {
					continue
				}
				if factor := coef.Quo(row.Coef(t.Mono)).Neg(); a.saving(p, factor, row) > 0 {
					p, changed = p.AddScaled(factor, row), true
					d.Add(symbolic.Constant(factor), f)
				}
			}
		}
	}
	return p
}
