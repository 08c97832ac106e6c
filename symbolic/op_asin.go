package symbolic

import (
	"math"

	"github.com/grcfind/grcfind/symbolic/interval"
)

func init() {
	register("asin", arcsine{})
	register("acos", arccosine{})
}

type arcsine struct{}

// unitRoot is sqrt(1 - x^2), in a form that keeps its digits near 1.
func unitRoot(x float64) float64 { return math.Sqrt((1 - x) * (1 + x)) }

func (arcsine) Value(x float64) float64               { return math.Atan2(x, unitRoot(x)) }
func (arcsine) Derivative(x float64) float64          { return 1 / unitRoot(x) }
func (arcsine) SecondDerivative(x float64) float64    { return x / math.Pow(unitRoot(x), 3) }
func (arcsine) Domain() Interval                      { return span(-1, 1) }
func (arcsine) Defined(x Interval) bool               { return x.Lo >= -1 && x.Hi <= 1 }
func (arcsine) Slopes(x Interval) Interval            { return span(1, 1).Sub(x.PowInt(2)).Sqrt().Inv() }
func (arcsine) Shape(x Interval) (Curvature, float64) { return splitAtZero(x, Concave, Convex) }

func (f arcsine) Range(x Interval) Interval {
	return increasing(x.Intersect(f.Domain()), func(t float64) Interval { return aroundOdd(t, f.Value(t)) })
}

func (f arcsine) Reverse(y, x Interval) Interval {
	return x.Intersect(wave{}.Range(y.Intersect(f.Range(interval.Entire()))))
}

// arccosine is pi/2 less the arcsine, whose domain it shares.
type arccosine struct{ arcsine }

func (arccosine) Value(x float64) float64               { return math.Atan2(unitRoot(x), x) }
func (f arccosine) Derivative(x float64) float64        { return -f.arcsine.Derivative(x) }
func (f arccosine) SecondDerivative(x float64) float64  { return -f.arcsine.SecondDerivative(x) }
func (f arccosine) Slopes(x Interval) Interval          { return f.arcsine.Slopes(x).Neg() }
func (arccosine) Shape(x Interval) (Curvature, float64) { return splitAtZero(x, Convex, Concave) }

func (f arccosine) Range(x Interval) Interval {
	return increasing(x.Intersect(f.Domain()).Neg(), func(t float64) Interval { return aroundOdd(1+t, f.Value(-t)) })
}

func (f arccosine) Reverse(y, x Interval) Interval {
	return x.Intersect(cosineWave.Range(y.Intersect(f.Range(interval.Entire()))))
}
