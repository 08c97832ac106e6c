package judge

import (
	"math"
	"math/big"

	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// preciseBits is the working precision of the exponential and the logarithm. Their series and squarings lose fewer
	// than 64 bits of it, which leaves a relative error below preciseError.
	preciseBits, preciseError = 256, 0x1p-190
	// largestExponent is the size of argument up to which the exponential is computed in that precision.
	largestExponent = 800
)

func newPrecise() *big.Float { return new(big.Float).SetPrec(preciseBits) }

func precise(x symbolic.Rat) *big.Float { return newPrecise().SetRat(x.Big()) }

// fromPrecise returns the ball of a number that is known to a relative preciseError.
func fromPrecise(x *big.Float) ball {
	switch exponent := x.MantExp(nil); {
	case exponent < -longestCentre/4:
		return ball{radius: math.SmallestNonzeroFloat64, state: Feasible}
	case exponent > longestCentre/4:
		return unknown
	}
	centre, _ := x.Rat(nil)
	radius, _ := newPrecise().Mul(x, big.NewFloat(2*preciseError)).Float64()
	return near(symbolic.FromBig(centre), interval.AddUp(math.Abs(radius), math.SmallestNonzeroFloat64))
}

// preciseExp sums Taylor's series at x/2^k, which is below 2^-12, and squares the sum k times.
func preciseExp(x *big.Float) *big.Float {
	const terms, smallness = 20, 12
	halvings := max(x.MantExp(nil), 0) + smallness
	small, sum := newPrecise().SetMantExp(x, -halvings), newPrecise().SetInt64(1)
	for k := terms; k > 0; k-- {
		sum.Mul(sum, small).Quo(sum, big.NewFloat(float64(k))).Add(sum, big.NewFloat(1))
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return sum
}

// preciseLog solves exp(y) = x by Newton's method. Each step doubles the 40 or more bits of the first guess.
func preciseLog(x *big.Float) *big.Float {
	mantissa := new(big.Float)
	exponent := x.MantExp(mantissa)
	fraction, _ := mantissa.Float64()
	y := newPrecise().SetFloat64(math.Log(fraction) + float64(exponent)*math.Ln2)
	for range 3 {
		ratio := newPrecise().Quo(x, preciseExp(y))
		y.Add(y, ratio.Sub(ratio, big.NewFloat(1)))
	}
	return y
}
