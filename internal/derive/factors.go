package derive

import (
	"math"

	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Factors holds the facts m - lower >= 0 and upper - m >= 0 for monomials, from the ranges when they were first asked
// for.
type Factors struct {
	ledger *proof.Ledger
	ring   *symbolic.Ring
	known  map[signed]Factor
}

type signed struct {
	mono symbolic.Mono
	sign int64
}

// Factor says that Sign*monomial >= Least. Fact is zero if there is no such bound.
type Factor struct {
	Fact        proof.Fact
	Sign, Least float64
}

// At returns the factor's value where the monomial has the given one.
func (f Factor) At(value float64) float64 { return f.Sign*value - f.Least }

// Signs are the signs of a lower and an upper bound's factor.
var Signs = [2]int64{1, -1}

// NewFactors returns an empty set of factors.
func NewFactors(l *proof.Ledger) *Factors {
	return &Factors{ledger: l, ring: l.System().Ring, known: map[signed]Factor{}}
}

// Of returns the factor of m's lower bound for the sign 1, and of its upper bound for -1.
func (f *Factors) Of(m symbolic.Mono, sign int64) Factor {
	factor, found := f.known[signed{m, sign}]
	if found {
		return factor
	}
	term := symbolic.Single(symbolic.Int(sign), m)
	if least := f.ledger.Range(term).Lo; math.Abs(least) < propagation.HugeBound {
		candidates := []symbolic.Rat{propagation.RoundDown(least)}
		if plain, ok := propagation.Snap(least); ok {
			candidates = []symbolic.Rat{plain, candidates[0]}
		}
		for _, bound := range candidates {
			if fact, err := f.ledger.Combine(proof.Nonnegative(term.Shift(bound.Neg()))); err == nil {
				factor = Factor{fact, float64(sign), bound.Float()}
				break
			}
		}
	}
	f.known[signed{m, sign}] = factor
	return factor
}
