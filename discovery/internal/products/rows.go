package products

import (
	"math"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// maxPairWork limits the sums taken for products of two rows in one round.
	maxPairWork = 3_000_000
	// maxPairTerms limits the size of a product of two rows.
	maxPairTerms = 400
	// maxProductDegree keeps products of nonlinear rows from climbing.
	maxProductDegree = 3
)

// accumulator sums numbers by row.
type accumulator struct {
	sums    []float64
	touched []int32
}

func (a *accumulator) add(row int32, value float64) {
	if a.sums[row] == 0 {
		a.touched = append(a.touched, row)
	}
	a.sums[row] += value
}

// drain returns the nonzero sums, and clears them.
func (a *accumulator) drain() []entry {
	entries := make([]entry, 0, len(a.touched))
	for _, row := range a.touched {
		if a.sums[row] != 0 {
			entries, a.sums[row] = append(entries, entry{row, a.sums[row]}), 0
		}
	}
	a.touched = a.touched[:0]
	return entries
}

// rowProducts returns the violated products of a row with an atom, a bound or another row.
func (s *Separator) rowProducts() []candidate {
	var candidates []candidate
	sums := accumulator{sums: make([]float64, len(s.rows))}
	rowErrors := map[symbolic.Mono][]entry{} // for an atom, the error of its product with each row
	for _, atom := range s.atoms {
		for _, e := range s.errors[atom] {
			for _, holder := range s.byMono[e.cofactor] {
				sums.add(holder.row, holder.coef*e.size)
			}
		}
		errors := sums.drain()
		rowErrors[s.Ring.MonoOf(atom)] = errors
		for _, e := range errors {
			candidates = append(candidates, s.atomProduct(&s.rows[e.row], atom, e.coef)...)
		}
	}
	work := 0
	for i := range s.rows {
		if s.level < Pairs || work > maxPairWork {
			break
		}
		if first := &s.rows[i]; first.linear && !first.Equality {
			for _, t := range first.Poly {
				coef := t.Coef.Float()
				for _, e := range rowErrors[t.Mono] {
					sums.add(e.row, coef*e.coef)
				}
				work += len(rowErrors[t.Mono])
			}
			for _, e := range sums.drain() {
				if int(e.row) > i {
					candidates = s.appendPair(candidates, first, &s.rows[e.row], e.coef)
				}
			}
		}
	}
	return candidates
}

// newTerms counts the terms of atom*p that the LP lacks.
func (s *Separator) newTerms(atom symbolic.Atom, p symbolic.Poly) int {
	other, hasInverse := s.inverse[atom]
	count := 0
	for _, t := range p {
		if product, found := s.Ring.FindProduct(s.Ring.MonoOf(atom), t.Mono); found && s.Has(product) {
			continue
		}
		count++
		for _, f := range s.Ring.Factors(t.Mono) {
			if f.Atom == atom && s.IsBinary(atom) || hasInverse && f.Atom == other {
				count--
			}
		}
	}
	return count
}

// atomProduct returns the product of a row with an atom or its bound, if that is violated.
func (s *Separator) atomProduct(r *row, atom symbolic.Atom, errorSum float64) []candidate {
	m := s.Ring.MonoOf(atom)
	c, violation := candidate{Cut: Cut{Rule: EqualityRule}, equality: r.Equality}, 0.0
	if r.Equality {
		violation = math.Abs(errorSum)
		c.terms = []proof.Term{proof.Times(s.Ring.PolyOf(atom), r.fact)}
	} else {
		// Only the bound whose factor turns the error negative can give a violated product.
		sign := derive.Signs[0]
		if errorSum > 0 {
			sign = derive.Signs[1]
		}
		factor := s.factors.Of(m, sign)
		if factor.Fact == 0 {
			return nil
		}
		violation = math.Abs(errorSum) - max(0, r.value)*max(0, factor.At(s.value(m)))
		c.Cut = Cut{Rule: BoundRule, Row: r.fact, Factor: atom}
		c.terms = []proof.Term{proof.Scaled(symbolic.Int(1), r.fact, factor.Fact)}
	}
	if c.score = violation / (r.scale * s.width(m)); !(c.score > minViolation) {
		return nil
	}
	if (!r.polynomial || !s.Ring.IsVariable(m)) && !s.isModest(m) {
		return nil
	}
	fresh := s.newTerms(atom, r.Poly)
	if fresh > 0 && !s.mayBringTerms(r, atom) {
		return nil
	}
	c.score /= float64(1 + fresh)
	return []candidate{c}
}

// isModest reports whether multiplying by m cannot blow up the violation that solvers allow a row. A polynomial's terms
// grow with the variable that multiplies it, but a quotient's may not: 1/x is nearly 0 for a large x, and x/x is not.
func (s *Separator) isModest(m symbolic.Mono) bool {
	const largest = 1e4
	lower, upper := s.factors.Of(m, 1), s.factors.Of(m, -1)
	return lower.Fact != 0 && upper.Fact != 0 && min(lower.Least, upper.Least) >= -largest
}

func (s *Separator) mayBringTerms(r *row, atom symbolic.Atom) bool {
	if s.level == Everything {
		return s.Ring.PolyDegree(r.Poly) < maxProductDegree
	}
	return s.level >= LinearRows && r.linear && s.nonlinear[atom]
}

func (s *Separator) appendPair(candidates []candidate, first, second *row, errorSum float64) []candidate {
	size := len(first.Poly) * len(second.Poly)
	score := -(max(0, first.value)*max(0, second.value) + errorSum) / (first.scale * second.scale)
	if !second.linear || second.Equality || size > maxPairTerms || !(score > minViolation) {
		return candidates
	}
	return append(candidates, candidate{
		Cut: Cut{Rule: RowRule}, score: score / math.Sqrt(float64(size)),
		terms: []proof.Term{proof.Scaled(symbolic.Int(1), first.fact, second.fact)},
	})
}
