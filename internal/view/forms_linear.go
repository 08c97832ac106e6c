package view

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// maxLinearSize is the longest row that elimination keeps. It holds the work near linear; closure has no such limit.
const maxLinearSize = 40

// Elimination stops after eliminationSteps, and eliminationStepsPerRow for each row. The shortest rows come first.
const eliminationSteps, eliminationStepsPerRow = 100_000, 40

// equalities returns the span of the linear equalities, which is built on first use.
func (v *Forms) equalities() *span.Span {
	if v.span != nil {
		return v.span
	}
	count := map[symbolic.Mono]int{}
	for _, row := range v.linear {
		for _, t := range row.Normal {
			count[t.Mono]++
		}
	}
	v.span = &span.Span{MaxSize: maxLinearSize, Cost: func(m symbolic.Mono) int {
		atom, _ := v.Ring.AtomOf(m)
		return count[m] + len(v.linear)*min(v.weight[atom]/nonlinearWeight, 1)
	}}
	slices.SortStableFunc(v.linear, func(a, b *Row) int { return len(a.Normal) - len(b.Normal) })
	v.Budget.Within(eliminationSteps+eliminationStepsPerRow*len(v.linear), func() {
		for i, row := range v.linear {
			if len(row.Normal) <= maxLinearSize {
				v.span.Insert(row.Normal, i, v.Budget)
			}
		}
	})
	return v.span
}

// Implied returns a row for p == 0, where p is in normal form, if the model has it or its linear equalities imply it.
func (v *Forms) Implied(p symbolic.Poly) *Row {
	if row := v.Find(proof.Zero(p)); row != nil {
		return row
	}
	if !v.Ring.IsLinear(p) {
		return nil
	}
	if rest, _ := v.equalities().Reduce(p, nil, v.Budget); len(rest) > 0 {
		return nil
	}
	return &Row{Lemma: v.linearLemma(p), Normal: p, ID: -1}
}

// linearLemma returns p == 0, which must follow from the aliases and the linear equalities.
func (v *Forms) linearLemma(p symbolic.Poly) derive.Lemma {
	parts := []derive.Lemma{v.Justify(p)}
	_, trace := v.equalities().Reduce(p.Sub(parts[0].Poly), nil, v.Budget)
	for _, part := range v.span.Sources(trace) {
		row := v.linear[part.Index]
		parts = append(parts, row.Scale(part.Coef), v.Justify(row.Poly).Scale(part.Coef.Neg()))
	}
	return derive.Lemma{Poly: p, Terms: derive.Sum(parts...).Terms}
}

// argument is the first function argument seen of its kind, and what the linear equalities reduce it to.
type argument struct{ written, reduced symbolic.Poly }

// reductionSteps limits the work on one argument. Past it, the argument may miss its like.
const reductionSteps = 2000

// standardArgument writes p as r*q, or with shifts as r*q + s, if the linear equalities tie it so to an earlier
// argument q.
func (v *Forms) standardArgument(p symbolic.Poly, shifts bool) symbolic.Poly {
	var reduced symbolic.Poly
	equalities := v.equalities()
	v.Budget.Within(reductionSteps, func() { reduced, _ = equalities.Reduce(p, nil, v.Budget) })
	constant, rest := reduced.Split()
	if len(rest) == 0 {
		return p
	}
	key := "scaled" + reduced.Monic().Key()
	if shifts {
		key = "shifted" + rest.Monic().Key()
	}
	first, found := v.arguments[key]
	if !found {
		v.arguments[key] = argument{p, reduced}
		return p
	}
	ratio := rest.Lead().Quo(first.reduced.Lead())
	return first.written.Scale(ratio).Shift(constant.Sub(ratio.Mul(first.reduced.Coef(symbolic.One))))
}
