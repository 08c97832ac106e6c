package products

import (
	"math/bits"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// maxCornerFactors limits the products whose corners are tried, since their number doubles with each factor.
const maxCornerFactors = 5

// isBoxed reports whether the factors are different variables with finite ranges. Below the level Pairs, they must be
// binary.
func (s *Separator) isBoxed(factors []symbolic.Factor) bool {
	return !slices.ContainsFunc(factors, func(f symbolic.Factor) bool {
		m := s.Ring.MonoOf(f.Atom)
		return f.Power > 1 || !s.Ring.IsVariable(m) || s.level < Pairs && !s.IsBinary(f.Atom) || !s.hasBox(m)
	})
}

func (s *Separator) hasBox(m symbolic.Mono) bool {
	return s.factors.Of(m, 1).Fact != 0 && s.factors.Of(m, -1).Fact != 0 && s.width(m) == s.widths[m]
}

// position returns a variable's place within its range, from 0 to 1.
func (s *Separator) position(m symbolic.Mono) float64 {
	return s.factors.Of(m, 1).At(s.value(m)) / s.width(m)
}

// corners returns violated rows for each product of three or more variables. A corner of their box has a weight, the
// product of one bound factor of each, and no weight is negative. The sum over the even corners, or the odd ones, says
// that a product of spins lies between -1 and 1. It does the work of many rows, so it comes first.
func (s *Separator) corners() (candidates []candidate) {
	const significant = 1000 * minViolation
	for _, m := range s.Terms {
		factors := s.Ring.Factors(m)
		if _, lifted := s.point(m); !lifted || len(factors) < 3 || len(factors) > maxCornerFactors || !s.isBoxed(factors) {
			continue
		}
		weights, fresh := s.cornerWeights(factors)
		if fresh > 0 && s.level == OwnTerms {
			continue
		}
		var byParity [2][]int
		var sums [2]float64
		for corner, weight := range weights {
			parity := bits.OnesCount(uint(corner)) % 2
			byParity[parity], sums[parity] = append(byParity[parity], corner), sums[parity]+weight
		}
		least := slices.Min(weights)
		chosen := []int{slices.Index(weights, least)}
		for parity, sum := range sums {
			if sum < least {
				chosen, least = byParity[parity], sum
			}
		}
		if !(-least > significant) {
			continue
		}
		c := candidate{Cut: Cut{Rule: CornerRule}, score: -least / float64(1+fresh)}
		for _, corner := range chosen {
			term := proof.Scaled(symbolic.Int(1))
			for i, f := range factors {
				term.Facts = append(term.Facts, s.factors.Of(s.Ring.MonoOf(f.Atom), derive.Signs[corner>>i&1]).Fact)
			}
			c.terms = append(c.terms, term)
		}
		candidates = append(candidates, c)
	}
	return candidates
}

// cornerWeights returns the LP's weights, which add up to 1, and counts the products of factors that the LP lacks. A
// set bit of a corner chooses the factor of an upper bound.
func (s *Separator) cornerWeights(factors []symbolic.Factor) (weights []float64, fresh int) {
	subsets := []symbolic.Mono{symbolic.One}
	for _, f := range factors {
		for _, m := range subsets {
			subsets = append(subsets, s.Ring.MulMono(m, s.Ring.MonoOf(f.Atom)))
		}
	}
	for _, m := range subsets {
		if weights = append(weights, s.value(m)); !s.Has(m) {
			fresh++
		}
	}
	for i, f := range factors {
		m := s.Ring.MonoOf(f.Atom)
		lower, upper, width := s.factors.Of(m, 1).Least, -s.factors.Of(m, -1).Least, s.width(m)
		for without := range weights {
			if with := without | 1<<i; with != without {
				plain, multiplied := weights[without], weights[with]
				weights[without], weights[with] = (multiplied-lower*plain)/width, (upper*plain-multiplied)/width
			}
		}
	}
	return weights, fresh
}
