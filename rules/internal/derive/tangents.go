package derive

import (
	"errors"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Fan is a proved row with one curved term, and the rows that have a tangent in its place, in order.
type Fan struct {
	Row      proof.Fact
	Tangents []proof.Fact
}

const (
	fanSize = 17
	// ratioStep is the factor between two neighbouring tangents of a product.
	ratioStep = 2
	// tangentSlack clears the rounding of the checker's intervals.
	tangentSlack = 1e-5
)

var errNoCurve = errors.New("it needs exactly one term that the model lacks or that is its only nonlinear one: a function, or x^a*y^(1 - a) on the greater side")

// fanOf replaces the curved term of a row by lines that lie above it.
func (in *instance) fanOf(row proof.Fact) (Fan, error) {
	p, fan := in.Ledger.Claim(row).Poly, Fan{Row: row}
	curved := slices.DeleteFunc(slices.Clone(p), func(t symbolic.Term) bool { return in.Ring.IsLinear(symbolic.Poly{t}) })
	if len(curved) > 1 {
		curved = slices.DeleteFunc(curved, func(t symbolic.Term) bool { return in.Has(t.Mono) })
	}
	if len(curved) != 1 {
		return fan, errNoCurve
	}
	steps, err := in.linesAbove(curved)
	for _, step := range steps {
		in.Budget.Spend(proofCost)
		if line, err := in.Ledger.Add(step); err == nil { // a line that rounding spoils is left out
			one := symbolic.Int(1)
			if tangent, err := in.Ledger.Combine(proof.Nonnegative(p.Add(in.Ledger.Claim(line).Poly)), proof.Scaled(one, row), proof.Scaled(one, line)); err == nil {
				fan.Tangents = append(fan.Tangents, tangent)
			}
		}
	}
	if err == nil && len(fan.Tangents) == 0 {
		err = errNoValue
	}
	return fan, err
}

// linesAbove returns the steps that show line - term >= 0.
func (in *instance) linesAbove(term symbolic.Poly) ([]proof.Step, error) {
	if line, ok := in.AsLine(term); ok {
		return in.envelope(term, line.Function, line.Argument), nil
	}
	factors := in.Ring.NewPowers().Times(term, symbolic.Int(1)).Factors
	if len(factors) != 2 || term.Lead().Sign() < 0 || !factors[0].Exponent.Add(factors[1].Exponent).IsOne() ||
		slices.ContainsFunc(factors, func(f symbolic.BasePower) bool { return f.Exponent.Sign() <= 0 || !in.Ring.IsLinear(f.Base) }) {
		return nil, errNoCurve
	}
	x, y := factors[0], factors[1]
	size, middle := in.Ring.NewPowers().Times(term, symbolic.Int(1)).Constant.Hi*(1+tangentSlack), in.Range(x.Base).Hi/in.Range(y.Base).Hi
	if !(middle > 0) || math.IsInf(middle, 0) {
		middle = 1
	}
	var steps []proof.Step
	for i := range fanSize {
		a, ratio := x.Exponent.Float(), middle*math.Pow(ratioStep, float64(i-fanSize/2))
		steps = append(steps, proof.Step{Kind: proof.Mean, Args: []symbolic.Poly{
			term, x.Base.Scale(symbolic.Rounded(size*a*math.Pow(ratio, a-1), propagation.Digits)), symbolic.Constant(x.Exponent),
			y.Base.Scale(symbolic.Rounded(size*(1-a)*math.Pow(ratio, a), propagation.Digits)), symbolic.Constant(y.Exponent),
		}})
	}
	return steps, nil
}

// envelope returns lines above a multiple of a function, evenly spread over its argument's range.
func (in *instance) envelope(term symbolic.Poly, f symbolic.Function, argument symbolic.Poly) (steps []proof.Step) {
	whole, c, last := in.Ledger.Range(argument), term.Lead(), math.NaN()
	domain := whole.Intersect(f.Domain())
	for i := 0; i < fanSize && domain.IsBounded() && !domain.IsEmpty(); i++ {
		slope, ok := symbolic.EnvelopeSlope(f, domain, domain.Lo+(float64(i)+0.5)/fanSize*(domain.Hi-domain.Lo), c.Sign() > 0)
		if !ok || slope == last || !(math.Abs(slope) < propagation.HugeBound) {
			continue
		}
		last = slope
		short := symbolic.Rounded(slope, nearDigits)
		if least := symbolic.Support(f, short.Float(), whole).Scale(-c.Float()).Lo; math.Abs(least) < propagation.HugeBound {
			steps = append(steps, proof.Step{
				Kind: proof.Estimate, Args: []symbolic.Poly{term.Monic(), symbolic.Constant(c.Neg()), symbolic.Constant(c.Mul(short))},
				Claim: proof.Nonnegative(argument.Scale(c.Mul(short)).Sub(term).Shift(propagation.RoundDown(least).Neg())),
			})
		}
	}
	return steps
}

// nearDigits is the precision of a tangent's slope.
const nearDigits = 4
