package symbolic

import (
	"math"
	"math/big"
)

// The functions in many digits, from their series, as a check on package math.

const referenceBits = 320

func precise(x float64) *big.Float { return new(big.Float).SetPrec(referenceBits).SetFloat64(x) }

func plus(a, b *big.Float) *big.Float  { return precise(0).Add(a, b) }
func minus(a, b *big.Float) *big.Float { return precise(0).Sub(a, b) }
func times(a, b *big.Float) *big.Float { return precise(0).Mul(a, b) }
func over(a, b *big.Float) *big.Float  { return precise(0).Quo(a, b) }

// expOfComplex sums the series at a small fraction of re + i*im, and squares the sum back up.
func expOfComplex(re, im *big.Float) (*big.Float, *big.Float) {
	halvings := max(re.MantExp(nil), im.MantExp(nil), 0) + 12
	re, im = precise(0).SetMantExp(re, -halvings), precise(0).SetMantExp(im, -halvings)
	a, b := precise(1), precise(0)
	for k := 20.0; k > 0; k-- {
		a, b = minus(times(a, re), times(b, im)), plus(times(a, im), times(b, re))
		a, b = plus(precise(1), over(a, precise(k))), over(b, precise(k))
	}
	for range halvings {
		a, b = minus(times(a, a), times(b, b)), times(precise(2), times(a, b))
	}
	return a, b
}

func preciseExp(x *big.Float) *big.Float { a, _ := expOfComplex(x, precise(0)); return a }
func preciseCos(x *big.Float) *big.Float { a, _ := expOfComplex(precise(0), x); return a }
func preciseSin(x *big.Float) *big.Float { _, b := expOfComplex(precise(0), x); return b }
func preciseTan(x *big.Float) *big.Float { a, b := expOfComplex(precise(0), x); return over(b, a) }

func preciseLog(x *big.Float) *big.Float {
	f, _ := x.Float64()
	y := precise(logarithm{}.Value(f))
	for range 2 {
		y = plus(y, minus(over(x, preciseExp(y)), precise(1)))
	}
	return y
}

func preciseAtan(x *big.Float) *big.Float {
	f, _ := x.Float64()
	y := precise(math.Atan(f))
	cos, sin := expOfComplex(precise(0), y)
	return plus(y, over(minus(times(x, cos), sin), plus(cos, times(x, sin))))
}

func preciseCosh(x *big.Float) *big.Float {
	e := preciseExp(x)
	return over(plus(e, over(precise(1), e)), precise(2))
}

func preciseSinh(x *big.Float) *big.Float { return minus(preciseExp(x), preciseCosh(x)) }

// preciseErf sums 2/sqrt(pi) * exp(-x^2) * (x + 2x^3/3 + 4x^5/15 + ...). Far out it returns 1 - 2^-200, with the sign
// of x.
func preciseErf(x *big.Float) *big.Float {
	if f, _ := x.Float64(); math.Abs(f) > 10 {
		return times(precise(math.Copysign(1, f)), minus(precise(1), precise(0x1p-200)))
	}
	sum, term, square := precise(0), x, times(x, x)
	for n := 3.0; n < 1200; n += 2 {
		sum, term = plus(sum, term), over(times(term, plus(square, square)), precise(n))
	}
	pi := times(precise(4), preciseAtan(precise(1)))
	return over(plus(sum, sum), times(preciseExp(square), pi.Sqrt(pi)))
}

func preciseErrorf(x *big.Float) *big.Float {
	if f, _ := x.Float64(); f < -14 { // the continued fraction of the tail
		tail := precise(-f)
		for k := 200.0; k > 0; k-- {
			tail = plus(precise(-f), over(precise(k), tail))
		}
		twoPi := times(precise(8), preciseAtan(precise(1)))
		return over(preciseExp(over(times(x, x), precise(-2))), times(tail, twoPi.Sqrt(twoPi)))
	}
	return over(plus(precise(1), preciseErf(over(x, precise(0).Sqrt(precise(2))))), precise(2))
}

func preciseUnitRoot(x *big.Float) *big.Float { return precise(0).Sqrt(minus(precise(1), times(x, x))) }

func preciseAsin(x *big.Float) *big.Float {
	return times(precise(2), preciseAtan(over(x, plus(precise(1), preciseUnitRoot(x)))))
}

// preciseArea returns log(x + sqrt(x^2 + shift)).
func preciseArea(x *big.Float, shift float64) *big.Float {
	return preciseLog(plus(x, precise(0).Sqrt(plus(times(x, x), precise(shift)))))
}

var references = map[string]func(*big.Float) *big.Float{
	"exp": preciseExp, "log": preciseLog, "sin": preciseSin, "cos": preciseCos, "tan": preciseTan,
	"sinh": preciseSinh, "cosh": preciseCosh, "atan": preciseAtan, "erf": preciseErf, "errorf": preciseErrorf,
	"asin":  preciseAsin,
	"acos":  func(x *big.Float) *big.Float { return minus(preciseAsin(precise(1)), preciseAsin(x)) },
	"asinh": func(x *big.Float) *big.Float { return preciseArea(x, 1) },
	"acosh": func(x *big.Float) *big.Float { return preciseArea(x, -1) },
	"atanh": func(x *big.Float) *big.Float { return preciseLog(over(plus(precise(1), x), preciseUnitRoot(x))) },
	"abs":   func(x *big.Float) *big.Float { return precise(0).Abs(x) },
	"sqrt":  func(x *big.Float) *big.Float { return precise(0).Sqrt(x) },
	"tanh":  func(x *big.Float) *big.Float { return over(preciseSinh(x), preciseCosh(x)) },
	"log10": func(x *big.Float) *big.Float { return over(preciseLog(x), preciseLog(precise(10))) },
	"xlogx": func(x *big.Float) *big.Float { return times(x, preciseLog(x)) },
	"^0.7": func(x *big.Float) *big.Float {
		return preciseExp(over(times(preciseLog(x), precise(7)), precise(10)))
	},
}
