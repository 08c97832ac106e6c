package presolve

import (
	"context"
	"maps"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// impliedEqualities returns, as equalities, the linear inequalities among the facts of which a positive combination is
// zero by the model's linear equalities. If no unit can lose water and the network as a whole gains none, none gains
// any.
func (s *problem) impliedEqualities(ctx context.Context, facts []proof.Fact) (equalities []proof.Fact) {
	facts = slices.DeleteFunc(slices.Clone(facts), func(f proof.Fact) bool {
		claim := s.Ledger.Claim(f)
		return claim.Equality || !s.Ring.IsLinear(claim.Poly) || slices.ContainsFunc(s.Ring.Atoms(claim.Poly), s.IsInteger)
	})
	if len(facts) == 0 {
		return nil
	}
	var rows []proof.Fact
	for _, r := range s.rows {
		if !r.dropped && r.isEquality() && r.linear {
			rows = append(rows, r.facts[lower])
		}
	}
	own, budget := len(rows), work.NewBudget(ctx, baseSteps)
	rows = append(rows, facts...)
	spanned, done := span.Span{MaxSize: maxSharedSize, MinSurvival: minSurvival}, map[proof.Fact]bool{}
	for i, f := range rows {
		trace, dependent := spanned.Insert(s.Poly(f), i, budget)
		if !dependent || i < own || budget.Exhausted() {
			continue
		}
		zero := []proof.Term{proof.Scaled(symbolic.Int(1), f)}
		for _, part := range spanned.Sources(trace) {
			zero = append(zero, proof.Scaled(part.Coef.Neg(), rows[part.Index]))
		}
		isInequality := func(t proof.Term) bool { return !s.Ledger.Claim(t.Facts[0]).Equality }
		if slices.ContainsFunc(zero, func(t proof.Term) bool { return isInequality(t) && t.Multiplier.Lead().Sign() < 0 }) {
			continue
		}
		for k, t := range zero {
			if inequality := t.Facts[0]; isInequality(t) && !done[inequality] &&
				budget.Spend(termCost*len(zero)*len(s.Poly(inequality))) {
				done[inequality] = true
				opposite := s.Prove(proof.Step{
					Kind: proof.Sum, Claim: proof.Nonnegative(s.Poly(inequality).Neg()), Divisor: t.Multiplier,
					Terms: slices.Concat(zero[:k], zero[k+1:]),
				})
				equalities = append(equalities, derive.Proved(s.Prove(proof.Step{
					Kind: proof.Squeeze, Premises: []proof.Fact{inequality, opposite},
				}))...)
			}
		}
	}
	return equalities
}

// withRows returns a copy of the model that has further equalities, with its disjunctions presolved.
func (s *state) withRows(equalities []proof.Fact) *state {
	extended, problem := *s, *s.problem
	extended.problem = &problem
	extended.rows, extended.occurrences = slices.Clone(s.rows), maps.Clone(s.occurrences)
	for _, f := range equalities {
		zero := model.At(symbolic.Rat{})
		r := &row{Row: model.Row{Lower: zero, Upper: zero}, facts: [2]proof.Fact{f, f}, number: len(extended.rows)}
		r.setBody(s.Ring, s.Poly(f))
		extended.rows = append(extended.rows, r)
		for _, v := range r.variables {
			extended.occurrences[v] = append(slices.Clone(extended.occurrences[v]), r)
		}
	}
	extended.disjunctions = extended.presolveDisjunctions()
	return &extended
}
