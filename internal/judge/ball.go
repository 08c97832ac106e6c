package judge

import (
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// longestCentre is the size of a centre, in bits, beyond which it is rounded. Powers would otherwise grow without end.
const longestCentre = 1 << 13

// ball is a real number within radius of a rational centre (midpoint-radius arithmetic). Rational operations on exact
// operands stay exact.
type ball struct {
	centre symbolic.Rat
	radius float64
	// state is Feasible if the number certainly exists, and Infeasible if it certainly does not.
	state Verdict
}

var undefined, unknown = ball{state: Infeasible}, ball{state: Undecided}

func exactly(value symbolic.Rat) ball { return ball{centre: value, state: Feasible} }

func whole(n int64) ball { return exactly(symbolic.Int(n)) }

func near(centre symbolic.Rat, radius float64) ball {
	switch {
	case !interval.IsFinite(radius):
		return unknown
	case centre.BitLen() > longestCentre:
		return fromPrecise(precise(centre)).widened(radius)
	}
	return ball{centre, radius, Feasible}
}

func enclosing(x interval.Interval) ball {
	if x.IsEmpty() || !x.IsBounded() {
		return unknown
	}
	centre := min(max(x.Lo/2+x.Hi/2, x.Lo), x.Hi)
	return near(symbolic.Exact(centre), x.Sub(interval.Point(centre)).Abs().Hi)
}

func (a ball) isExact() bool { return a.state == Feasible && a.radius == 0 }

func (a ball) widened(by float64) ball {
	if a.radius = interval.AddUp(a.radius, by); !interval.IsFinite(a.radius) {
		a.state = min(a.state, Undecided)
	}
	return a
}

func (a ball) ends() (lower, upper symbolic.Rat) {
	radius := symbolic.Exact(a.radius)
	return a.centre.Sub(radius), a.centre.Add(radius)
}

func (a ball) enclosure() interval.Interval {
	lower, upper := a.ends()
	return lower.Interval().Hull(upper.Interval())
}

func (a ball) size() float64 { return a.centre.Interval().Abs().Hi }

// isAtLeast judges the claim a >= bound.
func (a ball) isAtLeast(bound symbolic.Rat) Verdict {
	if a.state != Feasible {
		return a.state
	}
	switch lower, upper := a.ends(); {
	case lower.Cmp(bound) >= 0:
		return Feasible
	case upper.Cmp(bound) < 0:
		return Infeasible
	}
	return Undecided
}

func (a ball) neg() ball { return ball{a.centre.Neg(), a.radius, a.state} }

func (a ball) add(b ball) ball {
	if worst := min(a.state, b.state); worst != Feasible {
		return ball{state: worst}
	}
	return near(a.centre.Add(b.centre), interval.AddUp(a.radius, b.radius))
}

func (a ball) mul(b ball) ball {
	if worst := min(a.state, b.state); worst != Feasible {
		return ball{state: worst}
	}
	radius := 0.0
	if a.radius > 0 || b.radius > 0 {
		largest := interval.AddUp(b.size(), b.radius)
		radius = interval.AddUp(interval.MulUp(a.size(), b.radius), interval.MulUp(a.radius, largest))
	}
	return near(a.centre.Mul(b.centre), radius)
}

func (a ball) max(b ball) ball {
	switch a.add(b.neg()).isAtLeast(symbolic.Rat{}) {
	case Feasible:
		return a
	case Infeasible:
		return b
	}
	if a.centre.Cmp(b.centre) < 0 {
		a, b = b, a
	}
	return near(a.centre, max(a.radius, b.radius))
}

func (a ball) floor() ball {
	if lower, upper := a.ends(); lower.Floor().Equal(upper.Floor()) {
		return exactly(lower.Floor())
	}
	return unknown
}

// spread bounds how far f moves over the ball from its value at the centre, by the mean value theorem.
func (a ball) spread(f symbolic.Function) float64 {
	if a.radius == 0 {
		return 0
	}
	return interval.MulUp(f.Slopes(a.enclosure()).Abs().Hi, a.radius)
}

var (
	reciprocal     = symbolic.Power(symbolic.Int(-1))
	exponential, _ = symbolic.LookupFunction("exp")
	logarithm, _   = symbolic.LookupFunction("log")
)

func (a ball) inverse() ball {
	switch {
	case a.state != Feasible:
		return a
	case a.isExact() && a.centre.IsZero():
		return undefined
	case !a.isExact() && a.enclosure().Contains(0):
		return unknown
	}
	return near(a.centre.Inv(), a.spread(reciprocal))
}

// apply evaluates a function in the precision of doubles.
func (a ball) apply(f symbolic.Function) ball {
	x, domain := a.enclosure(), f.Domain()
	switch {
	case f.Range(x).IsEmpty(),
		interval.IsFinite(domain.Lo) && a.isAtLeast(symbolic.Exact(domain.Lo)) == Infeasible,
		interval.IsFinite(domain.Hi) && a.neg().isAtLeast(symbolic.Exact(-domain.Hi)) == Infeasible:
		return undefined
	case !f.Defined(x):
		return unknown
	}
	return enclosing(f.Range(x))
}

func (a ball) exp() ball {
	switch {
	case a.state != Feasible:
		return a
	case a.isExact() && a.centre.IsZero():
		return whole(1)
	case a.size() > largestExponent:
		return a.apply(exponential)
	}
	return fromPrecise(preciseExp(precise(a.centre))).widened(a.spread(exponential))
}

func (a ball) log() ball {
	switch nonpositive := a.neg().isAtLeast(symbolic.Rat{}); {
	case a.state != Feasible:
		return a
	case nonpositive == Feasible:
		return undefined
	case nonpositive == Undecided:
		return unknown
	case a.isExact() && a.centre.IsOne():
		return whole(0)
	}
	return fromPrecise(preciseLog(precise(a.centre))).widened(preciseError).widened(a.spread(logarithm))
}

// pow follows symbolic.Power: a negative base has only whole powers, and 0^0 is 1.
func (a ball) pow(exponent ball) ball {
	if n, isWhole := exponent.centre.Int64(); isWhole && exponent.isExact() {
		return a.powInt(n)
	}
	switch nonnegative := a.isAtLeast(symbolic.Rat{}); {
	case nonnegative == Infeasible && exponent.isExact() && !exponent.centre.IsInt():
		return undefined
	case nonnegative != Feasible:
		return unknown
	case a.isExact() && a.centre.IsZero():
		nonpositive := exponent.neg().isAtLeast(symbolic.Rat{})
		return [...]ball{Infeasible: whole(0), Undecided: unknown, Feasible: undefined}[nonpositive]
	}
	power := a.log().mul(exponent).exp()
	if num, den, small := exponent.centre.Parts(); small && a.isExact() && exponent.isExact() && power.state == Feasible {
		return a.rationalPower(num, den, power)
	}
	return power
}

// rationalPower returns a^(num/den) exactly if it is a short decimal, as sqrt(0.25) is, and else its approximation.
func (a ball) rationalPower(num, den int64, approximation ball) ball {
	const longest = 16
	value := approximation.centre.Float()
	if !interval.IsFinite(value) || max(num, -num, den) > longest {
		return approximation
	}
	if short := symbolic.Decimal(value); short.PowInt(int(den)).Equal(a.centre.PowInt(int(num))) {
		return exactly(short)
	}
	return approximation
}

func (a ball) powInt(n int64) ball {
	if n < 0 {
		a = a.inverse()
	}
	power := whole(1)
	for ; n != 0; n /= 2 {
		if n%2 != 0 {
			power = power.mul(a)
		}
		if n/2 != 0 {
			a = a.mul(a)
		}
	}
	return power
}
