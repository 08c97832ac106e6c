package laws

import (
	"math"

	"github.com/grcfind/grcfind/symbolic"
)

// digits is the precision of the numbers that a law chooses.
const digits = 6

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
	unity    = symbolic.Constant(plusOne)
)

func single(m symbolic.Mono) symbolic.Poly { return symbolic.Single(plusOne, m) }

func isFinite(x float64) bool { return math.Abs(x) < math.Inf(1) }

// near returns a short decimal near x.
func near(x float64) symbolic.Rat { return symbolic.Rounded(x, digits) }

// roundDown returns a short decimal that is at most x, and x itself if it is one.
func roundDown(x symbolic.Rat) symbolic.Rat {
	const lastDigit = 1e-7
	short := symbolic.Rounded(x.Float(), digits+2)
	if short.Cmp(x) > 0 {
		short = symbolic.Rounded(x.Float()-lastDigit*math.Abs(x.Float()), digits+2)
	}
	return short
}

func roundUp(x symbolic.Rat) symbolic.Rat { return roundDown(x.Neg()).Neg() }

func floats(numbers []symbolic.Rat) []float64 {
	values := make([]float64, len(numbers))
	for i, x := range numbers {
		values[i] = x.Float()
	}
	return values
}
