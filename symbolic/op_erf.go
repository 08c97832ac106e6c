package symbolic

import "math"

func init() {
	register("erf", errorFunction{})
	register("errorf", normalDistribution{})
}

type errorFunction struct{ everywhere }

func (errorFunction) Value(x float64) float64               { return math.Erf(x) }
func (errorFunction) Derivative(x float64) float64          { return 2 / math.SqrtPi * math.Exp(-x*x) }
func (f errorFunction) SecondDerivative(x float64) float64  { return -2 * x * f.Derivative(x) }
func (errorFunction) Slopes(x Interval) Interval            { return bell(x.PowInt(2), 2/math.SqrtPi) }
func (errorFunction) Shape(x Interval) (Curvature, float64) { return splitAtZero(x, Convex, Concave) }
func (f errorFunction) Reverse(y, x Interval) Interval      { return shave(f, y, x) }

func (errorFunction) Range(x Interval) Interval {
	return increasing(x, func(t float64) Interval { return aroundOdd(t, math.Erf(t)) }).Intersect(span(-1, 1))
}

// bell encloses height*exp(-square), for a height that is rounded.
func bell(square Interval, height float64) Interval {
	return increasing(square.Neg(), expAt).Mul(around(height))
}

// normalDistribution is the integral of the standard normal density up to x, which GAMS calls errorf.
type normalDistribution struct{ everywhere }

const normalPeak = 1 / (math.Sqrt2 * math.SqrtPi)

func (normalDistribution) Value(x float64) float64              { return math.Erfc(-x/math.Sqrt2) / 2 }
func (normalDistribution) Derivative(x float64) float64         { return normalPeak * math.Exp(-x*x/2) }
func (f normalDistribution) SecondDerivative(x float64) float64 { return -x * f.Derivative(x) }
func (normalDistribution) Slopes(x Interval) Interval {
	return bell(x.PowInt(2).Scale(0.5), normalPeak)
}
func (normalDistribution) Shape(x Interval) (Curvature, float64) {
	return splitAtZero(x, Convex, Concave)
}
func (f normalDistribution) Reverse(y, x Interval) Interval { return shave(f, y, x) }

// Range encloses the scaled argument first, since far out its rounding counts for more than that of erfc.
func (normalDistribution) Range(x Interval) Interval {
	twice := increasing(x.Mul(around(1/math.Sqrt2)), func(t float64) Interval { return around(math.Erfc(-t)) })
	return twice.Scale(0.5).Intersect(span(0, 1))
}
