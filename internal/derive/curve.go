package derive

import (
	"math"

	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Curve is a term that is a multiple of one function of one argument. For lines below it, take the curve of its
// negative.
type Curve struct {
	Term     symbolic.Term
	Function symbolic.Function
	Argument symbolic.Poly
	// Domain is the part of the argument's range on which the function is defined.
	Domain interval.Interval
	prover Prover
}

// CurveOf reads a term as a curve. A whole power of a variable is one too.
func (p Prover) CurveOf(t symbolic.Term) (Curve, bool) {
	f, argument, ok := p.Ring.FunctionOf(t.Mono)
	if !ok {
		return Curve{}, false
	}
	c := Curve{t, f, argument, p.Ledger.Range(argument).Intersect(f.Domain()), p}
	return c, !c.Domain.IsEmpty()
}

// LineAbove returns line - term >= 0, where the line touches the term's concave envelope at a value of the argument.
// That is a tangent where the term is concave, and the secant where it is convex.
//
// The slope is rounded to the given digits. The intercept is then the greatest value of the term less that slope times
// the argument, so the rounding cannot make the line cross the curve.
func (c Curve) LineAbove(at float64, digits int) (Cut, bool) {
	slope, ok := symbolic.EnvelopeSlope(c.Function, c.Domain, at, c.Term.Coef.Sign() > 0)
	if !ok || !(math.Abs(slope) < propagation.HugeBound) {
		return Cut{}, false
	}
	short := symbolic.Rounded(slope, digits)
	a, b := c.Term.Coef.Neg(), c.Term.Coef.Mul(short)
	least := symbolic.Support(c.Function, short.Float(), c.prover.Ledger.Range(c.Argument)).Mul(a.Interval()).Lo
	if !(math.Abs(least) < propagation.HugeBound) {
		return Cut{}, false
	}
	value := c.Term.Mono.Term()
	row := value.Scale(a).AddScaled(b, c.Argument).Shift(propagation.RoundDown(least).Neg())
	return Cut{Poly: row, Prove: func() proof.Fact { // a line that rounding spoils is left out
		args := []symbolic.Poly{value, symbolic.Constant(a), symbolic.Constant(b)}
		return c.prover.Try(proof.Step{Kind: proof.Estimate, Claim: proof.Nonnegative(row), Args: args})
	}}, true
}

// LinesAbove returns the distinct lines at some shares of the way across the domain, if that is bounded.
func (c Curve) LinesAbove(shares ...float64) (lines []Cut) {
	if !c.Domain.IsBounded() {
		return nil
	}
	for _, share := range shares {
		line, ok := c.LineAbove(c.Domain.Lo+share*(c.Domain.Hi-c.Domain.Lo), propagation.Digits)
		if ok && (len(lines) == 0 || !line.Poly.Equal(lines[len(lines)-1].Poly)) {
			lines = append(lines, line)
		}
	}
	return lines
}
