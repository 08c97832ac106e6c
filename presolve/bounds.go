package presolve

import (
	"iter"
	"math"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// tolerance is how far a solver lets a row or a bound be missed. Rounded data miss by less, so only a miss of ten times
// as much counts as a contradiction.
const tolerance, contradiction = 1e-6, 1e-5

// boundClaim says that a variable is at least, or at most, a value.
func (s *problem) boundClaim(v symbolic.Atom, side int, value symbolic.Rat) proof.Claim {
	return proof.Nonnegative(s.Ring.PolyOf(v).Shift(value.Neg()).Scale(signOf(side)))
}

// fixVariables rounds the bounds of integers, and eliminates each variable whose bounds have met.
func fixVariables(s *problem, changed changes) iter.Seq[transaction] {
	return func(yield func(transaction) bool) {
		for _, v := range changed.takeNarrowed() {
			if s.definitions[v] == nil && !yield(s.fix(v)) {
				return
			}
		}
	}
}

func (s *problem) fix(v symbolic.Atom) transaction {
	if s.IsInteger(v) {
		s.roundBounds(v)
	}
	b := s.bounds(v)
	if !b[lower].Finite || !b[upper].Finite || b[lower].Value.Cmp(b[upper].Value) < 0 {
		return nil
	}
	// Bounds that cross by the rounding of the data meet at the one that is nearer to what was declared.
	value := s.withinDeclared(v, b[lower].Value)
	if excess := b[lower].Value.Sub(b[upper].Value).Float(); excess > contradiction*max(1, math.Abs(value.Float())) {
		return s.refute(-excess, s.Known(s.Combine(s.boundClaim(v, lower, b[lower].Value))).Terms...)
	}
	if fact := s.Combine(proof.Zero(s.Ring.PolyOf(v).Shift(value.Neg()))); fact != 0 {
		return transaction{eliminated{v, fact, nil}}
	}
	return nil
}

func (s *problem) withinDeclared(v symbolic.Atom, value symbolic.Rat) symbolic.Rat {
	if _, high := s.Ledger.System().Variables[s.Ring.Info(v).Var].Range(); high.Finite && value.Cmp(high.Value) > 0 {
		return high.Value
	}
	if s.IsInteger(v) {
		return value.Floor()
	}
	return value
}

// roundBounds moves an integer's bounds to whole numbers, unless one misses a whole number only by the tolerance.
func (s *problem) roundBounds(v symbolic.Atom) {
	for side, b := range s.bounds(v) {
		least := b.Value.Mul(signOf(side)) // of sign*v
		if b.Finite && least.Sub(least.Floor()).Float() > tolerance {
			premise := s.Combine(s.boundClaim(v, side, b.Value))
			s.Prove(proof.Step{
				Kind: proof.Exclude, Claim: s.boundClaim(v, side, least.Ceil().Mul(signOf(side))), Premises: []proof.Fact{premise},
			})
		}
	}
}

// refute shows that there is no point, given terms whose sum the ranges show to be at most the negative shortfall.
func (s *problem) refute(shortfall float64, terms ...proof.Term) transaction {
	negative := symbolic.Constant(symbolic.Rounded(max(shortfall, -math.MaxFloat32)/2, 2))
	if absurd := s.Combine(proof.Nonnegative(negative), terms...); absurd != 0 {
		return transaction{refuted{absurd}}
	}
	return nil
}

// takeBoundRow drops a row on one variable, whose bound the ledger has taken up already, or on none.
func takeBoundRow(s *problem, r *row) transaction {
	if !s.updateIfShort(r, 1) || !r.linear {
		return nil
	}
	if len(r.variables) == 1 {
		return transaction{dropped{r}, narrowed{r.variables[0]}}
	}
	for side, f := range r.facts {
		if miss, _ := r.slack(side).AsConstant(); f != 0 && miss.Float() < -contradiction {
			return transaction{refuted{f}}
		} else if f != 0 && miss.Float() < -tolerance {
			return nil
		}
	}
	return transaction{dropped{r}}
}
