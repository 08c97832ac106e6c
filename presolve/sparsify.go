package presolve

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// maxSparsifyRows is the most rows of one variable in which an equality is looked for.
const maxSparsifyRows = 60

// sparsify subtracts from an equality the other equality that shortens it most, as in Gemander et al. (2020). That
// undoes the replacement of a row by its sum with another. A row that is the sum of others becomes a duplicate, and
// goes.
//
// A model's own balances overlap too, as F == a + b + c and G == a + b do. So to save one linear term is not enough,
// and no nonlinear term may be brought in.
func sparsify(s *problem, r *row) transaction {
	if !r.isEquality() || !s.update(r) || len(r.variables) < 2 {
		return nil
	}
	var best derive.Lemma
	most := leastSaving - 1
	for _, e := range s.overlapping(r) {
		if !s.update(e) || !s.budget.Spend(len(e.Body)) {
			continue
		}
		if c, saving := s.savingBy(e.Body.Varying(), r.Body.Varying()); saving > most {
			best, most = s.Known(e.facts[lower]).Scale(c.Neg()), saving
		}
	}
	if best.Poly == nil {
		return nil
	}
	rest := derive.Sum(s.Known(r.facts[lower]), best)
	fact := s.Show(rest)
	if fact == 0 {
		return nil
	}
	to := model.Row{Name: r.Name, Body: rest.Poly.Shift(r.Lower.Value), Lower: r.Lower, Upper: r.Upper}
	return transaction{rewritten{r, to, [2]proof.Fact{fact, fact}, true}}
}

// overlapping returns, in order, the other equalities that share with a row two variables, and half of their own.
func (s *problem) overlapping(r *row) []*row {
	others := make([]*row, 0, 2*maxSparsifyRows)
	for _, v := range r.variables {
		if len(s.occurrences[v]) > maxSparsifyRows {
			continue
		}
		for _, e := range s.rowsWith(v) {
			if e.shared++; e.shared == 1 {
				others = append(others, e)
			}
		}
	}
	others = slices.DeleteFunc(others, func(e *row) bool {
		shared := int(e.shared)
		e.shared = 0
		return e == r || !e.isEquality() || shared < 2 || 2*shared < len(e.variables)
	})
	return slices.SortedFunc(slices.Values(others), byNumber)
}

// What a term counts for, and the least that a subtraction must save.
const linearWeight, nonlinearWeight, leastSaving = 2, 3, 3

// savingBy returns the multiple of some terms that cancels most of a row, and by how much that makes it lighter. The
// multiple is the ratio that most of them have, by Boyer and Moore's vote. Doubles rule out most rows first.
func (s *problem) savingBy(terms, whole symbolic.Poly) (c symbolic.Rat, saving int) {
	const roundoff = 1e-15
	var leader symbolic.Term
	lead, ratio := 0, 0.0
	isNear := func(coef, own symbolic.Rat) bool { return math.Abs(coef.Float()/own.Float()/ratio-1) <= roundoff }
	for _, t := range terms {
		switch coef := whole.Coef(t.Mono); {
		case coef.IsZero():
		case lead == 0:
			leader, ratio, lead = t, coef.Float()/t.Coef.Float(), 1
		case isNear(coef, t.Coef):
			lead++
		default:
			lead--
		}
	}
	if s.savingIf(terms, whole, isNear) < leastSaving {
		return c, 0
	}
	c = whole.Coef(leader.Mono).Quo(leader.Coef)
	return c, s.savingIf(terms, whole, func(coef, own symbolic.Rat) bool { return coef.Equal(c.Mul(own)) })
}

// savingIf returns the saving, given which of the row's coefficients the terms' own cancel.
func (s *problem) savingIf(terms, whole symbolic.Poly, cancels func(coef, own symbolic.Rat) bool) (saving int) {
	cancelled := 0
	for _, t := range terms {
		weight := linearWeight
		if !s.Ring.IsVariable(t.Mono) {
			weight = nonlinearWeight
		}
		if coef := whole.Coef(t.Mono); coef.IsZero() && weight == nonlinearWeight {
			return 0 // a tank's mass balance shares terms with its quality balances, and two parallel pipes their drop
		} else if coef.IsZero() {
			saving -= weight
		} else if cancels(coef, t.Coef) {
			saving, cancelled = saving+weight, cancelled+1
		}
	}
	// A sum is longer than its parts. A row of the same length must be a twin, as that of a parallel line is.
	if cancelled < 2 || len(whole) <= len(terms) && (len(whole) < len(terms) || cancelled < len(terms)-1) {
		return 0
	}
	return saving
}
