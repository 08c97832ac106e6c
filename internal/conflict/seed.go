package conflict

import (
	"context"

	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic"
)

// rowsInProof returns the rows that a proof of infeasibility at the root rests on, or none if there is no such proof.
// That is a row which fails on the propagated bounds, or else the rows of the LP's Farkas ray. The rows that those
// bounds follow from come with them. The result is a guess, which the filter tests.
func rowsInProof(ctx context.Context, m *model.Model, engine lp.Factory) map[int]bool {
	system := model.NewSystem(m)
	system.Objective, system.ObjectiveSource = nil, nil
	ledger, rowOf := proof.NewLedger(system), map[proof.Fact]int{}
	var facts []proof.Fact
	for i := range system.Rows {
		for _, fact := range ledger.RowFacts(i) {
			facts, rowOf[fact] = append(facts, fact), i
		}
	}
	propagation.Propagate(ctx, ledger, facts)
	rows := rowsInContradiction(ledger)
	if rows == nil {
		rows = rowsInRay(ctx, system, engine)
	}
	used := map[int]bool{}
	var ranges []proof.Fact
	for _, i := range rows {
		used[i] = true
		ranges = append(ranges, boundFacts(ledger, system.Rows[i].Body)...)
	}
	for _, fact := range ledger.Support(ranges, true) {
		if i, isRow := rowOf[fact]; isRow {
			used[i] = true
		}
	}
	return used
}

// rowsInContradiction returns the first row that cannot hold within the ledger's ranges.
func rowsInContradiction(l *proof.Ledger) []int {
	for i, row := range l.System().Rows {
		values := l.Range(row.Body)
		if values.IsEmpty() || values.Hi < row.Lower.Below() || values.Lo > row.Upper.Above() {
			return []int{i}
		}
	}
	return nil
}

func rowsInRay(ctx context.Context, system *model.System, engine lp.Factory) (rows []int) {
	r := relax.New(system, relax.Options{Engine: engine})
	defer r.Close()
	if !r.Solve(ctx).Infeasible {
		return nil
	}
	for i := range system.Rows {
		if r.Dual(relax.RowID(i)) > 0 {
			rows = append(rows, i)
		}
	}
	return rows
}

// boundFacts returns facts that rest on the present bounds of p's variables.
func boundFacts(l *proof.Ledger, p symbolic.Poly) (facts []proof.Fact) {
	ring := l.System().Ring
	ring.Walk(p, func(atom symbolic.Atom) bool {
		lower, upper := l.Bounds(atom)
		for sign, bound := range map[int64]model.Bound{1: lower, -1: upper} {
			side := ring.PolyOf(atom).Shift(bound.Value.Neg()).Scale(symbolic.Int(sign))
			if fact, err := l.Combine(proof.Nonnegative(side)); bound.Finite && err == nil {
				facts = append(facts, fact)
			}
		}
		return true
	})
	return facts
}
