package view

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/symbolic"
)

// Balance compares two sums of flows. Either may hold a fixed flow. Its Lemma shows From - To == 0, or for a surplus
// From - To >= 0.
type Balance struct {
	From, To symbolic.Poly
	derive.Lemma
}

// IsFlow reports whether a monomial is a continuous variable that cannot be negative.
func (v *View) IsFlow(m symbolic.Mono) bool {
	atom, _ := v.Ring.AtomOf(m)
	if !v.Ring.IsVariable(m) || v.IsInteger(atom) {
		return false
	}
	lower, _ := v.Ledger.Bounds(atom)
	return lower.Below() >= 0
}

// Balances returns the linear equalities between sums of flows that have the given flow on their From side.
func (v *View) Balances(flow symbolic.Mono) []Balance {
	v.findBalances()
	return v.balances[flow]
}

// Surpluses returns the inequalities between sums of flows that have the given flow on their lesser side.
func (v *View) Surpluses(flow symbolic.Mono) []Balance {
	v.findBalances()
	return v.surpluses[flow]
}

func (v *View) findBalances() {
	if v.balances != nil {
		return
	}
	v.balances, v.surpluses = map[symbolic.Mono][]Balance{}, map[symbolic.Mono][]Balance{}
	for _, f := range v.Rows {
		if slices.ContainsFunc(v.Poly(f).Varying(), func(t symbolic.Term) bool { return !v.IsFlow(t.Mono) }) {
			continue
		}
		for _, row := range v.Directions(f) {
			from, to := row.Poly.Sides()
			if len(from) == 0 || len(to) == 0 {
				break
			}
			index, flows := v.balances, from
			if row.Inequality {
				index, flows = v.surpluses, to
			}
			for _, t := range flows.Varying() {
				index[t.Mono] = append(index[t.Mono], Balance{from, to, row})
			}
		}
	}
}

// FlowFactors returns the two flows that m is the product of.
func (v *View) FlowFactors(m symbolic.Mono) (a, b symbolic.Mono, ok bool) {
	x, y, ok := v.Ring.TwoFactors(m)
	a, b = v.Ring.MonoOf(x), v.Ring.MonoOf(y)
	return a, b, ok && v.IsFlow(a) && v.IsFlow(b)
}

// IsBalanced reports whether a variable of either sign stands in a linear equality, or a demand, that holds no integer.
func (v *View) IsBalanced(variable symbolic.Atom) bool {
	if v.isBalanced == nil {
		v.isBalanced = map[symbolic.Atom]bool{}
		for _, f := range v.Rows {
			if row := v.Poly(f); v.Ring.IsLinear(row) && (v.IsEquality(f) || row.Coef(symbolic.One).Sign() < 0) {
				if atoms := v.Ring.Atoms(row); len(atoms) > 1 && !slices.ContainsFunc(atoms, v.IsInteger) {
					for _, atom := range atoms {
						v.isBalanced[atom] = true
					}
				}
			}
		}
	}
	return v.isBalanced[variable]
}
