package lifted

import (
	"math/big"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// spacing returns the greatest number of which f is always a whole multiple, or 0 if it has a continuous column.
func (g *Graph) spacing(f Form) symbolic.Rat {
	if slices.ContainsFunc(f, func(e Entry) bool { return !g.Columns[e.column].Integer }) {
		return symbolic.Rat{}
	}
	var divisor symbolic.Rat
	for _, e := range f {
		if divisor.IsZero() {
			divisor = e.coef.Abs()
		} else if ratio := e.coef.Quo(divisor); !ratio.IsInt() {
			divisor = divisor.Quo(symbolic.FromBig(new(big.Rat).SetInt(ratio.Big().Denom())))
		}
	}
	return divisor
}

// roundedToLattice moves the sides of a row in integers inward to values that it can take, so that 2*m - 2*n == 1 is
// seen to be empty. A side that is within the usual tolerance of the next value outward stays.
func (g *Graph) roundedToLattice(f Form, s sides) sides {
	constant, rest := f.split()
	step := g.spacing(rest)
	if step.Float() < 1e-4 {
		return s
	}
	tolerance := symbolic.Fraction(1, 1e6)
	up := s.lower.Value.Sub(constant).Sub(tolerance).Quo(step).Ceil().Mul(step).Add(constant)
	if up.Cmp(s.lower.Value) > 0 {
		s.lower.Value = up
	}
	down := s.upper.Value.Sub(constant).Add(tolerance).Quo(step).Floor().Mul(step).Add(constant)
	if down.Cmp(s.upper.Value) < 0 {
		s.upper.Value = down
	}
	return s
}

// tightenCoefficients is coefficient tightening (Savelsbergh, 1994). If the row a'x <= b can be exceeded by at most e,
// then an integer whose coefficient is larger than e makes the row slack by any step from its extreme bound. So e will
// do as its coefficient, which cuts off fractional points: this is how a big M shrinks to what the bounds need.
func (g *Graph) tightenCoefficients(k *Constraint, box []span) (tighter Constraint, ok bool) {
	f, side := k.form, k.sides.upper
	if k.sides.lower.Finite == k.sides.upper.Finite || !g.mayTighten(k, box) {
		return tighter, false
	}
	if k.sides.lower.Finite {
		f, side.Value = f.scaled(minusOne), k.sides.lower.Value.Neg()
	}
	extreme := func(e Entry) symbolic.Rat {
		if e.coef.Sign() > 0 {
			return symbolic.Exact(box[e.column].Hi)
		}
		return symbolic.Exact(box[e.column].Lo)
	}
	excess := side.Value.Neg()
	for _, e := range f {
		excess = excess.Add(e.coef.Mul(extreme(e)))
	}
	if excess.Sign() <= 0 || !interval.IsFinite(2*excess.Float()) {
		return tighter, false
	}
	if short := symbolic.Rounded(excess.Float()*(1+1e-11), 13); !excess.IsShortDecimal() && short.Cmp(excess) > 0 {
		excess = short
	}
	f = slices.Clone(f)
	for i, e := range f {
		canStep := g.Columns[e.column].Integer && box[e.column].Width() >= 1
		if canStep && e.coef.Abs().Float() > worthTightening*excess.Float() {
			f[i].coef = excess.Mul(symbolic.Int(int64(e.coef.Sign())))
			side.Value, ok = side.Value.Sub(e.coef.Sub(f[i].coef).Mul(extreme(e))), true
		}
	}
	tighter = newConstraint(f, sides{upper: side}, k.Role, None, k.Origin)
	if k.convexSide != 0 {
		tighter.convex, tighter.convexSide = k.convex, Above
	}
	return tighter, ok
}

// worthTightening is the factor by which a coefficient must shrink.
const worthTightening = 1.01

// mayTighten is the test of tightenCoefficients in doubles.
func (g *Graph) mayTighten(k *Constraint, box []span) bool {
	var activity span
	largest := 0.0
	for i, c := range k.Index {
		if activity = activity.Add(k.Coef[i].Mul(box[c])); g.Columns[c].Integer && box[c].Width() >= 1 {
			largest = max(largest, k.Coef[i].Mag())
		}
	}
	excess := activity.Hi - k.Bounds.Hi
	if k.sides.lower.Finite {
		excess = k.Bounds.Lo - activity.Lo
	}
	return excess >= 0 && worthTightening*excess < largest
}
