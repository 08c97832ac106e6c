package view

import (
	"slices"

	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules/internal/lemma"
	"github.com/grcfind/grcfind/symbolic"
)

// maxLinearSize is the longest row that elimination keeps. It holds the work near linear; closure has no such limit.
const maxLinearSize = 40

// Elimination stops after eliminationSteps, and eliminationStepsPerRow for each row. The shortest rows come first.
const eliminationSteps, eliminationStepsPerRow = 100_000, 40

// equalities returns the span of the linear equalities, which is built on first use.
func (v *View) equalities() *span.Span {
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
func (v *View) Implied(p symbolic.Poly) *Row {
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
func (v *View) linearLemma(p symbolic.Poly) *lemma.Lemma {
	return lemma.Lazy(proof.Zero(p), func() (proof.Fact, error) {
		var uses []lemma.Use
		if normal := v.Normal(p); len(normal) > 0 {
			_, trace := v.equalities().Reduce(normal, nil, v.Budget)
			for _, part := range v.span.Sources(trace) {
				uses = append(uses, lemma.Scaled(part.Coef, v.linear[part.Index].Lemma))
			}
		}
		return v.Conclude(proof.Zero(p), nil, uses, nil)
	})
}

// argument is the first function argument seen of its kind, and what the linear equalities reduce it to.
type argument struct{ written, reduced symbolic.Poly }

// reductionSteps limits the work on one argument. Past it, the argument may miss its like.
const reductionSteps = 2000

// standardArgument writes p as r*q, or with shifts as r*q + s, if the linear equalities tie it so to an earlier argument q.
func (v *View) standardArgument(p symbolic.Poly, shifts bool) symbolic.Poly {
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

// Shorten subtracts linear equalities from p, which is in normal form, while that removes terms. It returns the result,
// and the uses that add up to it less p.
func (v *View) Shorten(p symbolic.Poly) (symbolic.Poly, []lemma.Use) {
	var uses []lemma.Use
	for i := 0; i < len(p) && v.Budget.Spend(1); i++ {
		if !v.Ring.IsVariable(p[i].Mono) {
			continue
		}
		for _, row := range v.RowsWith(p[i].Mono) {
			if !row.Equality || !v.Budget.Spend(len(p)) || !v.Ring.IsLinear(row.Normal) {
				continue
			}
			c := p[i].Coef.Quo(row.Normal.Coef(p[i].Mono)).Neg()
			if shorter := p.AddScaled(c, row.Normal); variableTerms(shorter) < variableTerms(p) {
				p, uses, i = shorter, append(uses, lemma.Scaled(c, row.Lemma)), -1
				break
			}
		}
	}
	return p, uses
}

func variableTerms(p symbolic.Poly) int {
	_, rest := p.Split()
	return len(rest)
}
