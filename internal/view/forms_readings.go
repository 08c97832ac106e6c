package view

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/symbolic"
)

// maxClearedTerms is the longest equality that is also shown without its denominator.
const maxClearedTerms = 4

// addClearedRows shows each short equality with one denominator multiplied out too: y/x == s as y == s*x.
func (v *Forms) addClearedRows() {
	for _, row := range v.Rows {
		if row.Inequality || len(row.Poly) > maxClearedTerms {
			continue
		}
		inverses := slices.DeleteFunc(v.Ring.Atoms(row.Poly), func(x symbolic.Atom) bool { return !v.Ring.IsReciprocal(x) })
		if len(inverses) == 1 {
			v.addRow(v.Cleared(row.Lemma, inverses[0]), true)
		}
	}
}

// addJoinedRows shows linear equalities that are joined by subtotals as one: t == a + b and t + c == 1 as
// a + b + c == 1. A subtotal is a variable of no nonlinear term that stands in just two equalities.
func (v *Forms) addJoinedRows() {
	done := map[*Row]bool{}
	for _, start := range v.Rows {
		if done[start] || start.Inequality || !v.Ring.IsLinear(start.Normal) {
			continue
		}
		done[start] = true
		total, uses := start.Normal, []derive.Lemma{start.Lemma}
		for i := 0; i < len(total) && len(total) <= maxLinearSize; i++ {
			if next := v.acrossSubtotal(total[i].Mono, done); next != nil {
				c := total[i].Coef.Quo(next.Normal.Coef(total[i].Mono)).Neg()
				total, uses = total.AddScaled(c, next.Normal), append(uses, next.Scale(c))
				done[next], i = true, -1
			}
		}
		if len(uses) > 1 && len(uses) <= maxLinearSize && len(total) <= maxLinearSize {
			v.addRow(derive.Sum(uses...), true)
		}
	}
}

// acrossSubtotal returns the linear equality not yet done that holds m, if m is a subtotal.
func (v *Forms) acrossSubtotal(m symbolic.Mono, done map[*Row]bool) (next *Row) {
	atom, ok := v.Ring.AtomOf(m)
	if !ok || v.weight[atom] >= nonlinearWeight || len(v.RowsWith(m)) > maxLinearSize {
		return nil
	}
	equalities := 0
	for _, row := range v.RowsWith(m) {
		if !row.Inequality && !row.isReading {
			if equalities++; !done[row] {
				next = row
			}
		}
	}
	if equalities != 2 || next == nil || !v.Ring.IsLinear(next.Normal) {
		return nil
	}
	return next
}

// Reciprocal returns base^n * base^-n == 1, if the atom is a negative whole power.
func (v *Forms) Reciprocal(atom symbolic.Atom) (derive.Lemma, bool) {
	info := *v.Ring.Info(atom)
	if info.Kind != symbolic.PowerAtom || !info.Exponent.IsInt() || info.Exponent.Sign() > 0 {
		return derive.Lemma{}, false
	}
	if _, known := v.reciprocals[atom]; !known {
		v.reciprocals[atom] = v.whole.Cancels(info.Args[0], info.Exponent)
	}
	return v.reciprocals[atom], len(v.reciprocals[atom].Poly) > 0
}
