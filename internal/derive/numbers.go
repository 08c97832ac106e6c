package derive

import (
	"math"

	"github.com/grcfind/grcfind/symbolic"
)

const (
	// Slack is the share by which a constant that is computed in doubles is weakened, so that its proof holds.
	Slack = 1e-5
	// digits is the precision of the numbers that a derivation chooses.
	digits = 6
)

// Near returns a short decimal that is well within Slack of x.
func Near(x float64) symbolic.Rat { return symbolic.Rounded(x, digits) }

// RoundDown returns a short decimal that is at most x, and x itself if it is one.
func RoundDown(x symbolic.Rat) symbolic.Rat {
	const lastDigit = 1e-7
	short := symbolic.Rounded(x.Float(), digits+2)
	if short.Cmp(x) > 0 {
		short = symbolic.Rounded(x.Float()-lastDigit*math.Abs(x.Float()), digits+2)
	}
	return short
}

// RoundUp returns a short decimal that is at least x, and x itself if it is one.
func RoundUp(x symbolic.Rat) symbolic.Rat { return RoundDown(x.Neg()).Neg() }

// IsFinite reports whether x is neither infinite nor NaN.
func IsFinite(x float64) bool { return math.Abs(x) < math.Inf(1) }
