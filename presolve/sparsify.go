package presolve

import (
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
	var others []*row // once for each variable that they share
	for _, v := range r.variables {
		if len(s.occurrences[v]) > maxSparsifyRows {
			continue
		}
		for _, e := range s.rowsWith(v) {
			if e != r && e.isEquality() {
				others = append(others, e)
			}
		}
	}
	var best derive.Lemma
	most := leastSaving - 1
	slices.SortFunc(others, func(a, b *row) int { return a.number - b.number })
	shared := 0
	for i, e := range others {
		if shared++; i+1 < len(others) && others[i+1] == e {
			continue
		}
		overlaps := shared >= 2 && 2*shared >= len(e.variables)
		if shared = 0; !overlaps || !s.update(e) || !s.budget.Spend(len(e.Body)) {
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

// What a term counts for, and the least that a subtraction must save.
const linearWeight, nonlinearWeight, leastSaving = 2, 3, 3

// savingBy returns the multiple of some terms that cancels most of a row, and by how much that makes it lighter. The
// multiple is the ratio that most of them have, by Boyer and Moore's vote.
func (s *problem) savingBy(terms, whole symbolic.Poly) (c symbolic.Rat, saving int) {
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
	cancelled := 0
	for _, t := range terms {
		weight := linearWeight
		if !s.Ring.IsVariable(t.Mono) {
			weight = nonlinearWeight
		}
		if coef := whole.Coef(t.Mono); coef.IsZero() && weight == nonlinearWeight {
			return c, 0 // a tank's mass balance shares terms with its quality balances, and two parallel pipes their drop
		} else if coef.IsZero() {
			saving -= weight
		} else if coef.Equal(c.Mul(t.Coef)) {
			saving, cancelled = saving+weight, cancelled+1
		}
	}
	// A sum is longer than its parts. A row of the same length must be a twin, as that of a parallel line is.
	if cancelled < 2 || len(whole) <= len(terms) && (len(whole) < len(terms) || cancelled < len(terms)-1) {
		return c, 0
	}
	return c, saving
}
