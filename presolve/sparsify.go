package presolve

import (
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// maxSparsifyRows is the most rows in which an equality is looked for.
const maxSparsifyRows = 30

// sparsify subtracts an equality from each other equality that holds all of it, or all but the one term that cancelled
// when the two were added. A row that is the sum of others then becomes a duplicate, and goes.
func sparsify(s *problem, e *row) (found transaction) {
	if !e.isEquality() || !s.update(e) || len(e.variables) < 2 {
		return nil
	}
	// A row that lacks at most one term has one of the two rarest variables.
	rarest := slices.SortedStableFunc(slices.Values(e.variables), func(a, b symbolic.Atom) int { return len(s.occurrences[a]) - len(s.occurrences[b]) })
	if len(s.occurrences[rarest[1]]) > maxSparsifyRows {
		return nil
	}
	_, terms := e.Body.Split()
	rows := slices.Concat(s.rowsWith(rarest[0]), s.rowsWith(rarest[1]))
	for i, r := range rows {
		if slices.Contains(rows[:i], r) || r == e || !r.isEquality() || !s.update(r) || len(r.Body) < len(terms) || !s.budget.Spend(len(terms)) {
			continue
		}
		ratio, ok := multipleWithin(terms, r.Body)
		if !ok {
			if ratio, ok = s.summandOf(r, terms); !ok {
				continue
			}
		}
		rest := s.Known(r.facts[lower]).Plus(ratio.Neg(), s.Known(e.facts[lower]))
		if fact := s.Show(rest); fact != 0 {
			to := model.Row{Name: r.Name, Body: rest.Poly.Shift(r.Lower.Value), Lower: r.Lower, Upper: r.Upper}
			found = append(found, rewritten{r, to, [2]proof.Fact{fact, fact}, true})
		}
	}
	return found
}

// multipleWithin returns c if whole holds c times each of the terms, or, of four or more, each but one that it lacks.
func multipleWithin(terms, whole symbolic.Poly) (c symbolic.Rat, ok bool) {
	const leastWithOneMissing = 4
	mayMiss := len(terms) >= leastWithOneMissing
	for _, t := range terms {
		switch coef := whole.Coef(t.Mono); {
		case coef.IsZero() && mayMiss:
			mayMiss = false
		case coef.IsZero() || !c.IsZero() && !c.Mul(t.Coef).Equal(coef):
			return c, false
		case c.IsZero():
			c = coef.Quo(t.Coef)
		}
	}
	return c, true
}

// summandOf returns c if a row is c times the terms plus another equality, and is longer than either. The two may share
// terms, so c is the ratio that most of them have, by Boyer and Moore's vote.
func (s *problem) summandOf(r *row, terms symbolic.Poly) (c symbolic.Rat, ok bool) {
	_, whole := r.Body.Split()
	if len(whole) <= len(terms) {
		return c, false
	}
	lead := 0
	for _, t := range terms {
		switch ratio := whole.Coef(t.Mono).Quo(t.Coef); {
		case ratio.IsZero():
		case lead == 0 || ratio.Equal(c):
			c, lead = ratio, lead+1
		default:
			lead--
		}
	}
	if c.IsZero() || !s.budget.Spend(len(whole)) {
		return c, false
	}
	rest := whole.AddScaled(c.Neg(), terms)
	if len(rest) >= len(whole) {
		return c, false
	}
	other, _ := s.parallelTo(rest, shapeOf(rest), r)
	return c, other != nil && other.isEquality()
}
