package cancel

import (
	"maps"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/algebra"
	"github.com/grcfind/grcfind/internal/priority"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/symbolic"
)

// roundoff is the share of two coefficients below which their difference counts as zero. It allows for data that were
// rounded to seven digits.
const roundoff = 2e-6

// Sum is a sum of products in which the unwanted terms cancel, up to roundoff.
type Sum struct {
	Products []Product
	Weights  []float64
	// Terms holds the monomials that are left, rising.
	Terms []symbolic.Mono
}

// partial is a sum under way: its coefficients, and its weights by the place of each product.
type partial struct {
	terms   map[symbolic.Mono]float64
	weights map[int]float64
}

// column lists the sums that hold an unwanted term, beside some that no longer do. count is the number of the former.
type column struct {
	holders []*partial
	count   int
}

// elimination takes out the rarest unwanted term first, with the shortest sum that holds it (Markowitz, 1957).
type elimination struct {
	columns map[symbolic.Mono]*column
	rarest  priority.Queue[rarity] // the counts that the terms have had
	budget  *work.Budget
	longest int
}

// Eliminate returns sums of at most the given number of terms that span those in which no unwanted term is left. The
// short ones come first. If the budget ends, it returns those that are complete.
func Eliminate(products []Product, unwanted func(symbolic.Mono) bool, longest int, budget *work.Budget) []Sum {
	e := &elimination{columns: map[symbolic.Mono]*column{}, budget: budget, longest: longest}
	var sums []*partial
	terms := make([][]uint64, len(products))
	for i, p := range products {
		for _, t := range p.Poly {
			if unwanted(t.Mono) {
				terms[i] = append(terms[i], uint64(t.Mono))
			}
		}
	}
	places, _ := algebra.WithoutLoners(terms, func(m uint64) uint64 { return m })
	for _, i := range places {
		s := &partial{make(map[symbolic.Mono]float64, len(products[i].Poly)), map[int]float64{i: 1}}
		for _, t := range products[i].Poly {
			if e.columns[t.Mono] == nil && unwanted(t.Mono) {
				e.columns[t.Mono] = &column{}
			}
			e.enter(s, t.Mono, t.Coef.Float())
		}
		sums = append(sums, s)
	}
	for len(e.rarest) > 0 && !budget.Exhausted() {
		if next := e.rarest.Pop(); next.count == e.columns[next.term].count {
			e.takeOut(next.term)
		}
	}
	var complete []Sum
	for _, s := range sums {
		sum := Sum{Terms: slices.Sorted(maps.Keys(s.terms))}
		if len(sum.Terms) == 0 || slices.ContainsFunc(sum.Terms, unwanted) {
			continue
		}
		for _, i := range slices.Sorted(maps.Keys(s.weights)) {
			sum.Products, sum.Weights = append(sum.Products, products[i]), append(sum.Weights, s.weights[i])
		}
		complete = append(complete, sum)
	}
	slices.SortStableFunc(complete, func(a, b Sum) int { return len(a.Terms) - len(b.Terms) })
	return complete
}

func (e *elimination) enter(s *partial, m symbolic.Mono, coef float64) {
	s.terms[m] = coef
	if c := e.columns[m]; c != nil {
		c.holders = append(c.holders, s)
	}
	e.recount(m, 1)
}

func (e *elimination) leave(s *partial, m symbolic.Mono) {
	delete(s.terms, m)
	e.recount(m, -1)
}

func (e *elimination) drop(s *partial) {
	for m := range s.terms {
		e.leave(s, m)
	}
}

func (e *elimination) takeOut(m symbolic.Mono) {
	holders := slices.DeleteFunc(e.columns[m].holders, func(s *partial) bool { return s.terms[m] == 0 })
	pivot := slices.MinFunc(holders, func(a, b *partial) int { return a.size() - b.size() })
	for _, s := range holders {
		if s != pivot && s.terms[m] != 0 && e.budget.Spend(pivot.size()) {
			e.subtract(s, s.terms[m]/pivot.terms[m], pivot)
		}
	}
	e.drop(pivot)
}

func (s *partial) size() int { return len(s.terms) + len(s.weights) }

func (e *elimination) subtract(s *partial, factor float64, pivot *partial) {
	for m, coef := range pivot.terms {
		switch old := s.terms[m]; {
		case old == 0:
			e.enter(s, m, -factor*coef)
		case cancels(old, factor*coef):
			e.leave(s, m)
		default:
			s.terms[m] = old - factor*coef
		}
	}
	for i, weight := range pivot.weights {
		if cancels(s.weights[i], factor*weight) {
			delete(s.weights, i)
		} else {
			s.weights[i] -= factor * weight
		}
	}
	const widest = 1e100 // beyond it a further step could overflow
	if size := math.Abs(factor); len(s.terms) > e.longest || !(size < widest && size > 1/widest) {
		e.drop(s)
	}
}

func cancels(a, b float64) bool { return math.Abs(a-b) <= roundoff*math.Abs(a) }

// rarity is a count that a term has had.
type rarity struct {
	count int
	term  symbolic.Mono
}

func (a rarity) Before(b rarity) bool {
	return a.count < b.count || a.count == b.count && a.term < b.term
}

// recount queues a term under its new count.
func (e *elimination) recount(m symbolic.Mono, change int) {
	if c := e.columns[m]; c != nil {
		if c.count += change; c.count > 0 {
			e.rarest.Push(rarity{c.count, m})
		}
	}
}
