package prover

import (
	"slices"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/symbolic"
)

// A tableau row is sparse like a polynomial, whose "monomial" j+1 is column j and whose constant is the right side.
type tableauRow struct {
	entries symbolic.Poly
	basic   int // the column, or none while the row's artificial variable is basic
}

// nonnegativeSolution finds weights >= 0 with sum(weights[j]*columns[j]) == target, by the first phase of the simplex
// method in exact arithmetic, with Bland's rule.
func nonnegativeSolution(columns []symbolic.Poly, target symbolic.Poly, budget *work.Budget) ([]symbolic.Rat, bool) {
	rows, infeasibility := tableau(columns, target)
	for !infeasibility.Coef(symbolic.One).IsZero() {
		_, costs := infeasibility.Split()
		at := slices.IndexFunc(costs, func(t symbolic.Term) bool { return t.Coef.Sign() > 0 })
		if at < 0 || !budget.Spend(len(rows)) {
			return nil, false
		}
		entering := costs[at].Mono
		pivot := &rows[leavingRow(rows, entering)]
		pivot.entries, pivot.basic = pivot.entries.Scale(pivot.entries.Coef(entering).Inv()), int(entering)-1
		for i := range rows {
			if c := rows[i].entries.Coef(entering); &rows[i] != pivot && !c.IsZero() {
				budget.Spend(len(pivot.entries) * work.Product(c, pivot.entries[0].Coef))
				rows[i].entries = rows[i].entries.AddScaled(c.Neg(), pivot.entries)
			}
		}
		infeasibility = infeasibility.AddScaled(costs[at].Coef.Neg(), pivot.entries)
	}
	weights := make([]symbolic.Rat, len(columns))
	for _, row := range rows {
		if row.basic != none {
			weights[row.basic] = row.entries.Coef(symbolic.One)
		}
	}
	return weights, true
}

// tableau returns one row a monomial, each with a nonnegative right side, and their sum.
func tableau(columns []symbolic.Poly, target symbolic.Poly) ([]tableauRow, symbolic.Poly) {
	var rows []tableauRow
	place := map[symbolic.Mono]int{}
	for j, column := range append([]symbolic.Poly{target}, columns...) {
		for _, t := range column {
			i, found := place[t.Mono]
			if !found {
				i, place[t.Mono], rows = len(rows), len(rows), append(rows, tableauRow{basic: none})
			}
			rows[i].entries = append(rows[i].entries, symbolic.Term{Mono: symbolic.Mono(j), Coef: t.Coef})
		}
	}
	var sum []symbolic.Term
	for i := range rows {
		if rows[i].entries.Coef(symbolic.One).Sign() < 0 {
			rows[i].entries = rows[i].entries.Neg()
		}
		sum = append(sum, rows[i].entries...)
	}
	return rows, symbolic.Collect(sum)
}

// leavingRow is the ratio test. A column that lowers the infeasibility has a positive entry, so there is such a row.
func leavingRow(rows []tableauRow, entering symbolic.Mono) int {
	best, least := none, symbolic.Rat{}
	for i, row := range rows {
		c := row.entries.Coef(entering)
		if c.Sign() <= 0 {
			continue
		}
		ratio := row.entries.Coef(symbolic.One).Quo(c)
		if order := ratio.Cmp(least); best == none || order < 0 || order == 0 && row.basic < rows[best].basic {
			best, least = i, ratio
		}
	}
	return best
}
