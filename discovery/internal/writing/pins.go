package writing

import (
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// pinsAFactor reports whether an equality has the form x*y == c*x, with a continuous x.
//
// Such a row is true, but breaks a solver's presolve. Once that knows x to be positive, it narrows y until it fixes y
// at a double beside c. The row then reads 1e-14*x == 0, which no positive x meets, and SCIP calls the model
// infeasible.
func pinsAFactor(s *model.System, body symbolic.Poly) bool {
	if len(body) != 2 {
		return false
	}
	for i, t := range body {
		_, divides := s.Ring.DivMono(body[1-i].Mono, t.Mono)
		isContinuous := func(f symbolic.Factor) bool { return !s.IsInteger(f.Atom) }
		if divides && slices.ContainsFunc(s.Ring.Factors(t.Mono), isContinuous) {
			return true
		}
	}
	return false
}

// IsRatio reports whether a row is the equality u == c*x. A solver would replace u by c*x, and the model's own u == x*y
// would then pin y as above. As a narrow range, the row is not used in that way.
func (r Row) IsRatio(ring *symbolic.Ring) bool {
	return r.IsEquality() && r.Lower.Value.IsZero() && len(r.Body) == 2 && ring.IsLinear(r.Body)
}
