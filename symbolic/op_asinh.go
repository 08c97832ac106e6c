package symbolic

import (
	"math"

	"github.com/grcfind/grcfind/symbolic/interval"
)

func init() {
	register("asinh", areaSine{})
	register("acosh", areaCosine{})
	register("atanh", areaTangent{})
}

// areaSine is the inverse of the hyperbolic sine, and the two after it those of the cosine and the tangent.
type areaSine struct{ everywhere }

func (areaSine) Value(x float64) float64               { return math.Asinh(x) }
func (areaSine) Derivative(x float64) float64          { return 1 / math.Hypot(1, x) }
func (areaSine) SecondDerivative(x float64) float64    { return -x / math.Pow(math.Hypot(1, x), 3) }
func (areaSine) Slopes(x Interval) Interval            { return x.PowInt(2).Add(span(1, 1)).Sqrt().Inv() }
func (areaSine) Shape(x Interval) (Curvature, float64) { return splitAtZero(x, Convex, Concave) }
func (areaSine) Reverse(y, x Interval) Interval        { return x.Intersect(hyperbolicSine{}.Range(y)) }

func (areaSine) Range(x Interval) Interval {
	return increasing(x, func(t float64) Interval { return aroundOdd(t, math.Asinh(t)) })
}

type areaCosine struct{}

func (areaCosine) Value(x float64) float64               { return math.Acosh(x) }
func (areaCosine) Derivative(x float64) float64          { return 1 / math.Sqrt((x-1)*(x+1)) }
func (f areaCosine) SecondDerivative(x float64) float64  { return -x * math.Pow(f.Derivative(x), 3) }
func (areaCosine) Domain() Interval                      { return interval.AtLeast(1) }
func (areaCosine) Defined(x Interval) bool               { return x.Lo >= 1 }
func (areaCosine) Slopes(x Interval) Interval            { return x.PowInt(2).Sub(span(1, 1)).Sqrt().Inv() }
func (areaCosine) Shape(x Interval) (Curvature, float64) { return Concave, x.Hi }

func (f areaCosine) Range(x Interval) Interval {
	return increasing(x.Intersect(f.Domain()), func(t float64) Interval { return aroundOdd(t-1, math.Acosh(t)) })
}

func (areaCosine) Reverse(y, x Interval) Interval {
	return x.Intersect(hyperbolicCosine{}.Range(y.Intersect(nonnegative())))
}

type areaTangent struct{}

func (areaTangent) Derivative(x float64) float64 { return 1 / ((1 - x) * (1 + x)) }
func (f areaTangent) SecondDerivative(x float64) float64 {
	return 2 * x * f.Derivative(x) * f.Derivative(x)
}
func (areaTangent) Domain() Interval                      { return span(-1, 1) }
func (areaTangent) Defined(x Interval) bool               { return x.Lo > -1 && x.Hi < 1 }
func (areaTangent) Shape(x Interval) (Curvature, float64) { return splitAtZero(x, Concave, Convex) }
func (areaTangent) Reverse(y, x Interval) Interval        { return x.Intersect(hyperbolicTangent{}.Range(y)) }

func (areaTangent) Value(x float64) float64 {
	if math.Abs(x) >= 1 {
		return math.NaN()
	}
	return math.Atanh(x)
}

func (areaTangent) Slopes(x Interval) Interval {
	return span(1, 1).Sub(x.PowInt(2)).Intersect(nonnegative()).Inv()
}

func (f areaTangent) Range(x Interval) Interval {
	if x.Lo >= 1 || x.Hi <= -1 {
		return interval.Empty()
	}
	return increasing(x.Intersect(f.Domain()), func(t float64) Interval { return aroundOdd(t, math.Atanh(t)) })
}
