package presolve

import (
	"math"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// tolerance is how far a solver lets a row or a bound be missed. Rounded data miss by less, so only a miss of ten times
// as much counts as a contradiction.
const tolerance, contradiction = 1e-6, 1e-5

// noteBound has the passes look again at a variable with a new bound, and at its rows.
func (s *state) noteBound(v symbolic.Atom) {
	s.narrowed = append(s.narrowed, v)
	for _, r := range s.rowsWith(v) {
		s.enqueue(r)
	}
}

// boundClaim says that a variable is at least, or at most, a value.
func (s *state) boundClaim(v symbolic.Atom, side int, value symbolic.Rat) proof.Claim {
	return proof.Nonnegative(s.ring.PolyOf(v).Shift(value.Neg()).Scale(signOf(side)))
}

// fixVariables rounds the bounds of integers, and eliminates each variable whose bounds have met.
func fixVariables(s *state, _ []*row) (fixed int) {
	narrowed := s.narrowed
	s.narrowed = nil
	for _, v := range narrowed {
		if s.definitions[v] != nil || s.absurd != 0 {
			continue
		}
		if s.isInteger(v) {
			s.roundBounds(v)
		}
		b := s.bounds(v)
		if !b[lower].Finite || !b[upper].Finite || b[lower].Value.Cmp(b[upper].Value) < 0 {
			continue
		}
		// Bounds that cross by the rounding of the data meet at the one that is nearer to what was declared.
		value := s.withinDeclared(v, b[lower].Value)
		if excess := b[lower].Value.Sub(b[upper].Value); excess.Float() > contradiction*max(1, math.Abs(value.Float())) {
			s.refute(-excess.Float(), proof.Scaled(symbolic.Int(1), s.combine(s.boundClaim(v, lower, b[lower].Value))))
		} else if fact := s.combine(proof.Zero(s.ring.PolyOf(v).Shift(value.Neg()))); fact != 0 {
			s.eliminate(v, fact, nil)
			fixed++
		}
	}
	return fixed
}

func (s *state) withinDeclared(v symbolic.Atom, value symbolic.Rat) symbolic.Rat {
	if _, high := s.ledger.System().Variables[s.ring.Info(v).Var].Range(); high.Finite && value.Cmp(high.Value) > 0 {
		return high.Value
	}
	if s.isInteger(v) {
		return value.Floor()
	}
	return value
}

// roundBounds moves an integer's bounds to whole numbers, unless one misses a whole number only by the tolerance.
func (s *state) roundBounds(v symbolic.Atom) {
	for side, b := range s.bounds(v) {
		least := b.Value.Mul(signOf(side)) // of sign*v
		if b.Finite && least.Sub(least.Floor()).Float() > tolerance {
			premise := s.combine(s.boundClaim(v, side, b.Value))
			s.prove(proof.Step{Kind: proof.Exclude, Claim: s.boundClaim(v, side, least.Ceil().Mul(signOf(side))), Premises: []proof.Fact{premise}})
		}
	}
}

// refute notes that there is no point, given terms whose sum the ranges show to be at most the negative shortfall.
func (s *state) refute(shortfall float64, terms ...proof.Term) bool {
	s.absurd = s.combine(proof.Nonnegative(symbolic.Constant(symbolic.Rounded(max(shortfall, -math.MaxFloat32)/2, 2))), terms...)
	return s.absurd != 0
}

// takeBoundRow drops a row on one variable, whose bound the ledger has taken up already, or on none.
func takeBoundRow(s *state, r *row) bool {
	if !s.updateIfShort(r, 1) || !s.ring.IsLinear(r.Body) {
		return false
	}
	if len(r.variables) == 1 {
		r.dropped = true
		s.noteBound(r.variables[0])
		return true
	}
	for side, f := range r.facts {
		if miss, _ := r.slack(side).AsConstant(); f != 0 && miss.Float() < -tolerance {
			if miss.Float() < -contradiction {
				s.absurd = f
			}
			return false
		}
	}
	r.dropped = true
	return true
}
