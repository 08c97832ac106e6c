package safe

import (
	"context"
	"slices"

	elimination "github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// exactSteps bounds one exact repair.
	exactSteps = 50_000
	// All of them together may take exactAllowance, and exactShare of the other work.
	exactAllowance, exactShare = 2e7, 0.05
)

func (s *Certificate) mayRepairExactly() bool {
	return float64(s.exactWork) <= exactAllowance+exactShare*float64(s.domain.Work.Spent)
}

// rowsWithMultipliers lists them in two sets. A slight multiplier may be a zero with a rounding error.
func (s *Certificate) rowsWithMultipliers() (firm, slight []int) {
	for i, y := range s.y {
		switch {
		case y == (span{}):
		case s.lp.Rows[i].Bounds.IsBounded() || y.Mag() >= firmMultiplier:
			firm = append(firm, i)
		default:
			slight = append(slight, i)
		}
	}
	return firm, slight
}

// repairExactly is repair in rational arithmetic, for the case that intervals cannot settle: columns whose equations
// depend on each other, as when an LP is optimal along a whole line. It reports whether it changed anything.
func (s *Certificate) repairExactly(cost *lifted.Linear) bool {
	if !s.gatherEquations() {
		return false
	}
	// A polynomial serves as a sparse vector, with each column of an equation for a monomial.
	vector := func(l *lifted.Linear, exact func(lifted.Column) symbolic.Rat) (symbolic.Poly, bool) {
		var terms []symbolic.Term
		for k, c := range l.Index {
			switch {
			case s.equationOf[c] == 0:
			case l.Coef[k].Lo == l.Coef[k].Hi && l.Coef[k].IsBounded():
				terms = append(terms, symbolic.Term{Mono: symbolic.Mono(c), Coef: symbolic.Exact(l.Coef[k].Lo)})
			case exact == nil:
				return nil, false
			default:
				terms = append(terms, symbolic.Term{Mono: symbolic.Mono(c), Coef: exact(c)})
			}
		}
		return symbolic.Collect(terms), true
	}
	var exactCost func(lifted.Column) symbolic.Rat
	if g := s.domain.Graph; cost == &g.Cost {
		exactCost = g.ExactCost
	}
	residual, ok := vector(cost, exactCost)
	budget := work.NewBudget(context.Background(), exactSteps)
	defer func() { s.exactWork += budget.Spent(); s.domain.Work.Add(1, budget.Spent()) }()
	var rows elimination.Span
	// The slight multipliers start from zero, and come last, so that they serve only where the others cannot. Nothing is
	// changed before the repair has succeeded, since the reduced costs must go on matching the multipliers.
	firm, slight := s.rowsWithMultipliers()
	for k, i := range slices.Concat(firm, slight) {
		if !ok || !budget.Spend(1) {
			break
		}
		w := &s.lp.Rows[i]
		var exact func(lifted.Column) symbolic.Rat
		if w.Kind == program.ConstraintRow {
			exact = s.domain.Graph.Constraints[w.Source].ExactCoef
		}
		var row symbolic.Poly
		if row, ok = vector(&w.Linear, exact); len(row) > 0 && budget.Spend(len(residual)+16*len(row)) {
			if k < len(firm) {
				residual = residual.AddScaled(symbolic.Exact(-s.y[i].Lo), row)
			}
			rows.Insert(row, i, budget)
		}
	}
	residual, trace := rows.Reduce(residual, nil, budget)
	if !ok || budget.Exhausted() {
		return false
	}
	for _, i := range slight {
		s.y[i] = span{}
	}
	for _, part := range rows.Sources(trace) {
		s.y[part.Index] = part.Coef.Add(symbolic.Exact(s.y[part.Index].Lo)).Interval()
	}
	s.reduce(cost)
	for _, e := range s.equations {
		s.Reduced[e.column] = residual.Coef(symbolic.Mono(e.column)).Interval()
	}
	return true
}
