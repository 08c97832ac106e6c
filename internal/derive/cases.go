package derive

import (
	"slices"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Case is the points at which some binaries have given values. What its prover shows holds only there. Cases form a
// tree, whose root is the whole model.
type Case struct {
	Prover
	// Parts are cases of this one, of which one must arise. Cover is the fact that says so, unless two are opposite.
	Parts []*Case
	Cover proof.Fact
	whole *proof.Ledger
}

// Whole returns the root of a tree of cases.
func (p Prover) Whole() *Case { return &Case{Prover: p, whole: p.Ledger} }

// Assume adds the part in which a binary has a value. It is nil if the variable is no binary.
func (c *Case) Assume(binary symbolic.Atom, value int64) *Case {
	l, err := c.Ledger.Assume(binary, value)
	if err != nil {
		return nil
	}
	part := &Case{Prover: Prover{l, c.Ring, c.Refusals}, whole: c.whole}
	c.Parts = append(c.Parts, part)
	return part
}

// Split adds the two parts of a binary, and returns them by its value.
func (c *Case) Split(binary symbolic.Atom) [2]*Case {
	return [2]*Case{c.Assume(binary, 0), c.Assume(binary, 1)}
}

// Everywhere proves a claim for this case, given its proof within each leaf below. It stops at the first that fails.
func (c *Case) Everywhere(claim proof.Claim, within func(leaf *Case) proof.Fact) proof.Fact {
	if len(c.Parts) == 0 {
		return within(c)
	}
	premises := Proved(c.Cover)
	for _, part := range c.Parts {
		fact := part.Everywhere(claim, within)
		if fact == 0 {
			return 0
		}
		premises = append(premises, fact)
	}
	return c.Prove(proof.Step{Kind: proof.Cases, Claim: claim, Premises: premises})
}

// Loosens reports whether the case switches off a big-M row.
func (c *Case) Loosens(row proof.Fact) bool {
	return !c.IsEquality(row) && slices.ContainsFunc(c.BinariesIn(c.Poly(row)), func(binary symbolic.Atom) bool {
		term := c.Ring.PolyOf(binary).Scale(c.Poly(row).Coef(c.Ring.MonoOf(binary)))
		return c.Ledger.Range(term).Lo > c.whole.Range(term).Lo
	})
}

// Simplified returns a row without the binaries that the case fixes, and without the variables that it makes zero.
func (c *Case) Simplified(row proof.Fact) proof.Fact {
	return c.Substituted(row, func(variable symbolic.Atom) proof.Fact {
		if lower, _ := c.Ledger.Bounds(variable); !lower.Value.IsZero() && !c.IsInteger(variable) {
			return 0
		}
		return c.Fixing(variable)
	})
}

// Read returns the rows as they stand in the case. Two opposite inequalities also make an equality.
func (c *Case) Read(rows []proof.Fact) (equalities, inequalities []proof.Fact) {
	for _, f := range rows {
		if c.Loosens(f) {
			continue
		}
		switch f = c.Simplified(f); {
		case f == 0:
		case c.IsEquality(f):
			equalities = append(equalities, f)
		default:
			for _, g := range inequalities {
				if ratio, ok := c.Poly(f).Ratio(c.Poly(g)); ok && ratio.Sign() < 0 {
					equalities = append(equalities, c.Squeeze(f, c.Known(g).Scale(ratio.Neg())))
				}
			}
			inequalities = append(inequalities, f)
		}
	}
	return equalities, inequalities
}
