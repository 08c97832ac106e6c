package presolve

import (
	"math"
	"math/bits"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// shapeOf hashes the monomials of a body, and the ratio of its first and last coefficients. Parallel rows share it.
func shapeOf(body symbolic.Poly) uint64 {
	const multiplier = 0x9e3779b97f4a7c15
	_, terms := body.Split()
	shape := math.Float64bits(terms[0].Coef.Quo(terms[len(terms)-1].Coef).Float())
	for _, t := range terms {
		shape = (bits.RotateLeft64(shape, 23) ^ uint64(t.Mono)) * multiplier
	}
	return shape
}

// joinParallel moves a row's sides to an earlier row with the same body but for scale. Sides that meet make an
// equality.
func joinParallel(s *problem, r *row) transaction {
	if !s.update(r) || len(r.variables) == 0 || !s.budget.Spend(len(r.Body)) {
		return nil
	}
	shape := shapeOf(r.Body)
	if other, ratio := s.parallelTo(r.Body, shape, r); other != nil {
		return s.join(other, r, ratio)
	}
	if !slices.Contains(s.byShape[shape], r) {
		s.byShape[shape] = append(s.byShape[shape], r)
	}
	return nil
}

// parallelTo returns a row, other than the given one, whose body is ratio times this body plus a constant. It may be
// nil.
func (s *problem) parallelTo(body symbolic.Poly, shape uint64, except *row) (_ *row, ratio symbolic.Rat) {
	others := s.byShape[shape]
	if s.outer != nil {
		for _, outer := range s.outer.byShape[shape] {
			others = append(slices.Clip(others), s.own(outer))
		}
	}
	_, terms := body.Split()
	for _, other := range others {
		_, its := other.Body.Split()
		if other == except || other.dropped || other.stale > 0 || len(its) != len(terms) || !s.budget.Spend(len(its)) {
			continue
		}
		if ratio = its.Lead().Quo(terms.Lead()); terms.Scale(ratio).Equal(its) {
			return other, ratio
		}
	}
	return nil, ratio
}

// join gives kept the tighter sides of r, where kept's body is ratio times r's plus a constant.
func (s *problem) join(kept, r *row, ratio symbolic.Rat) transaction {
	shift := kept.Body.Coef(symbolic.One).Sub(ratio.Mul(r.Body.Coef(symbolic.One)))
	joined := *kept
	var terms [2]proof.Term // each states the slack of a side
	for side := range terms {
		terms[side] = kept.times(symbolic.Int(1), side)
		from := sideFor(ratio.Mul(signOf(side)))
		value, known := ratio.Mul(r.bound(from).Value).Add(shift), joined.bound(side)
		if r.facts[from] != 0 && (!known.Finite || value.Cmp(known.Value) == signOf(side).Sign()) {
			*known, terms[side] = model.At(value), r.times(ratio.Abs(), from)
		}
	}
	if excess := joined.Lower.Value.Sub(joined.Upper.Value); joined.Lower.Finite && joined.Upper.Finite &&
		excess.Sign() > 0 {
		if excess.Float() > contradiction*max(1, ratio.Abs().Float()) {
			return s.refute(-excess.Float(), terms[:]...)
		}
		if joined.Upper = joined.Lower; kept.isEquality() { // the sides cross by the rounding of the data
			joined.Lower, joined.Upper = kept.Lower, kept.Upper
		}
	}
	if joined.Lower.Equal(kept.Lower) && joined.Upper.Equal(kept.Upper) {
		return transaction{dropped{r}}
	}
	if !s.proveSides(&joined, terms) {
		return nil
	}
	return transaction{rewritten{kept, joined.Row, joined.facts, true}, dropped{r}}
}

// proveSides gives a row the facts for its sides, each from a term that implies it.
func (s *problem) proveSides(r *row, terms [2]proof.Term) bool {
	for side, term := range terms {
		if r.facts[side] = 0; !r.bound(side).Finite {
			continue
		}
		if r.facts[side] = s.AtLeastZero(r.slack(side), derive.Lemma{Terms: []proof.Term{term}}); r.facts[side] == 0 {
			return false
		}
	}
	if r.IsEquality() {
		equality := s.Prove(proof.Step{Kind: proof.Squeeze, Premises: slices.Clone(r.facts[:])})
		r.facts = [2]proof.Fact{equality, equality}
	}
	return !r.isObjective()
}
