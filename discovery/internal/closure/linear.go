package closure

import (
	"context"
	"maps"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Limits on elimination. An equality that passes one is not used: the rows that it leads to would be too dense, or
// have too many digits, to be worth writing.
const maxPivotSize, minSurvival = 1000, 1e-6

// elimination is a triangular form of the linear equalities.
type elimination struct {
	derive.Prover
	span       span.Span
	equalities []proof.Fact // by their number in the span
	// budget pays for the exact arithmetic on the relations found.
	budget *work.Budget
}

// eliminate takes short rows first, and solves each for a variable that is in few nonlinear terms and few rows.
func eliminate(ctx context.Context, x *view.View, equalities []proof.Fact, steps int) *elimination {
	const stepsPerEntry = 8
	steps *= stepsPerEntry
	e := &elimination{Prover: x.Prover, equalities: slices.Clone(equalities), budget: work.NewBudget(ctx, steps)}
	slices.SortStableFunc(e.equalities, func(a, b proof.Fact) int { return len(x.Poly(a)) - len(x.Poly(b)) })
	waiting := map[symbolic.Mono]int{}
	for _, f := range equalities {
		for _, t := range x.Poly(f) {
			waiting[t.Mono]++
		}
	}
	e.span = span.Span{MaxSize: maxPivotSize, MinSurvival: minSurvival, Cost: func(m symbolic.Mono) int {
		const shift = 20
		uses := x.Uses(x.Ring.Factors(m)[0].Atom)
		return (min(uses, 1)<<shift+waiting[m])<<shift + uses
	}}
	budget := work.NewBudget(ctx, steps)
	for i, f := range e.equalities {
		for _, t := range x.Poly(f) {
			waiting[t.Mono]--
		}
		e.span.Insert(x.Poly(f), i, budget)
	}
	return e
}

// image returns an eliminated variable in terms of the variables that are left.
func (e *elimination) image(atom symbolic.Atom) (symbolic.Poly, bool) {
	return e.span.Image(e.Ring.MonoOf(atom))
}

// normalForm returns the image of 1 or of one atom.
func (e *elimination) normalForm(m symbolic.Mono) symbolic.Poly {
	if p, eliminated := e.span.Image(m); eliminated {
		return p
	}
	return m.Term()
}

// lemma returns p - q == 0, for a linear p, where q holds only the variables that are left.
func (e *elimination) lemma(p symbolic.Poly) derive.Lemma {
	_, trace := e.span.Reduce(p, nil, e.budget)
	var parts []derive.Lemma
	for _, part := range e.span.Sources(trace) {
		parts = append(parts, e.Known(e.equalities[part.Index]).Scale(part.Coef))
	}
	return derive.Sum(parts...)
}

// fromRows returns the sum of cofactor*(atom - image) as a sum of the model's rows.
func (e *elimination) fromRows(cofactors map[symbolic.Atom]symbolic.Poly) derive.Lemma {
	// The atoms that share a monomial in their cofactors form one linear equality, which that monomial multiplies.
	linear := map[symbolic.Mono][]symbolic.Term{}
	for atom, cofactor := range cofactors {
		for _, t := range cofactor {
			linear[t.Mono] = append(linear[t.Mono], symbolic.Term{Mono: e.Ring.MonoOf(atom), Coef: t.Coef})
		}
	}
	var parts []derive.Lemma
	for _, m := range slices.Sorted(maps.Keys(linear)) {
		parts = append(parts, e.lemma(symbolic.Collect(linear[m])).Times(e.Ring, m.Term()))
	}
	return derive.Sum(parts...)
}
