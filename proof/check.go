package proof

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// maxGain limits cancellation. Solvers accept a violation of 1e-6 and data are rounded, so a row that magnifies the
// errors of its premises far more than this, though exact, would remove points that users regard as feasible.
const maxGain = 1e4

// maxTerms limits the expansion of one step, so that no certificate can exhaust the memory.
const maxTerms = 5_000_000

var one = symbolic.Unity

// checker checks one step.
type checker struct {
	evaluator
	Step
	gain float64
	// defines is a polynomial that the step shows to be defined.
	defines symbolic.Poly
}

func (c *checker) check() error {
	if c.Kind == Lower || c.Kind == Upper || c.Kind == Equal {
		return c.checkRow()
	}
	polys := c.appendPolys(make([]symbolic.Poly, 0, shortSum))
	if slices.ContainsFunc(polys, func(p symbolic.Poly) bool { return !c.ring.IsWritable(p) }) {
		return errTooLong
	}
	if err := c.requireDefined(polys...); err != nil {
		return err
	}
	for _, f := range c.Premises {
		c.gain = max(c.gain, c.steps[f].gain)
	}
	switch c.Kind {
	case Sum:
		return c.checkSum()
	case Exclude:
		return c.checkExclude()
	case Squeeze:
		return c.checkSqueeze()
	case Identity:
		return c.checkIdentity()
	case Congruence:
		return c.checkCongruence()
	case Estimate:
		return c.checkEstimate()
	case Taylor:
		return c.checkTaylor()
	case Substitute:
		return c.checkSubstitute()
	case Rewrite:
		return c.checkRewrite()
	case Assume:
		return c.checkAssume()
	case Cases:
		return c.checkCases()
	case Define:
		return c.checkDefine()
	case Shares:
		return c.checkShares()
	case ShareOf, ShareSign:
		return c.checkShare()
	case AtMost, Attained:
		return c.checkLeast()
	case Mean:
		return c.checkMean()
	case Part:
		return c.checkPart()
	case LogMean:
		return c.checkLogMean()
	case Downhill:
		return c.checkDownhill()
	}
	return fmt.Errorf("no step is called %q", c.Kind)
}

func (c *checker) premise(i int) Claim { return c.steps[c.Premises[i]].Claim }

func (c *checker) requireCounts(premises, args int) error {
	if len(c.Premises) != premises || len(c.Args) != args {
		return fmt.Errorf("a %s step takes %d premises and %d arguments", c.Kind, premises, args)
	}
	return nil
}

func (c *checker) checkRow() error {
	index, found := c.rowByName[c.Name]
	if !found {
		return fmt.Errorf("the model has no row %q", c.Name)
	}
	c.gain = 1
	switch row := c.system.Rows[index]; {
	case c.Kind == Equal && row.IsEquality():
		c.Claim = Zero(row.Body.Shift(row.Lower.Value.Neg()))
	case c.Kind == Lower && row.Lower.Finite:
		c.Claim = Nonnegative(row.Body.Shift(row.Lower.Value.Neg()))
	case c.Kind == Upper && row.Upper.Finite:
		c.Claim = Nonnegative(symbolic.Constant(row.Upper.Value).Sub(row.Body))
	default:
		return fmt.Errorf("row %q has no %s side", c.Name, c.Kind)
	}
	return nil
}

func (c *checker) checkSum() error {
	target, size := c.Claim.Poly, slope(c.Claim.Poly)
	if c.Divisor != nil {
		if !c.isPositive(c.Divisor) && (!c.Claim.Equality || !c.isPositive(c.Divisor.Neg())) {
			return errors.New("the bounds do not give the divisor's sign")
		}
		if len(target)*len(c.Divisor) > maxTerms {
			return errTooLarge
		}
		least := max(c.least(c.Divisor).Below(), c.least(c.Divisor.Neg()).Below())
		target, size = c.ring.Mul(target, c.Divisor), size*min(least, slope(c.Divisor)) // a small divisor magnifies errors
	}
	difference := append(make([]symbolic.Term, 0, shortSum), target...)
	for _, t := range c.Terms {
		value, gain, err := c.termValue(t)
		if err != nil {
			return err
		}
		if len(difference)+len(value) > maxTerms {
			return errTooLarge
		}
		for _, term := range value {
			difference = append(difference, symbolic.Term{Mono: term.Mono, Coef: term.Coef.Neg()})
		}
		if len(target) > 0 && gain > 0 {
			c.gain = max(c.gain, gain/size)
		}
	}
	isFromOneFact := len(c.Terms) == 1 && len(c.Terms[0].Facts) == 1
	if _, isBound := c.boundedAtom(target); isBound && !c.Claim.Equality && isFromOneFact {
		c.gain = min(c.gain, c.steps[c.Terms[0].Facts[0]].gain) // nothing cancels: Exclude would give the same bound
	}
	if c.gain > maxGain {
		c.gain = min(c.gain, c.gainOnRanges())
	}
	remainder := symbolic.Collect(difference)
	if !c.isNonnegative(remainder) || c.Claim.Equality && !c.isNonnegative(remainder.Neg()) {
		return errors.New("the terms do not add up to the claim")
	}
	return c.requireSmallGain()
}

// gainOnRanges measures a sum's cancellation by the sizes that the terms take on their ranges, not by their
// coefficients. In that measure the units of the variables do not matter.
func (c *checker) gainOnRanges() (gain float64) {
	size := c.sizeOnRanges(c.Claim.Poly)
	if c.Divisor != nil {
		size *= max(c.least(c.Divisor).Below(), c.least(c.Divisor.Neg()).Below())
	}
	for _, t := range c.Terms {
		value, _, _ := c.termValue(t)
		for _, f := range t.Facts {
			gain = max(gain, c.steps[f].gain*c.sizeOnRanges(value)/size)
		}
	}
	if math.IsNaN(gain) || math.IsInf(size, 0) {
		return math.Inf(1)
	}
	return gain
}

// sizeOnRanges returns the largest size that one of p's terms can take, the constant aside.
func (c *checker) sizeOnRanges(p symbolic.Poly) (size float64) {
	_, terms := p.Split()
	for _, t := range terms {
		size = max(size, t.Coef.Abs().Float()*c.monoRange(t.Mono).Abs().Hi)
	}
	return size
}

func (c *checker) requireSmallGain() error {
	if c.gain > maxGain {
		return fmt.Errorf("%w: errors in the rows would grow %.2g times", ErrCancellation, c.gain)
	}
	return nil
}

// ErrCancellation refuses a step that is exact, but would magnify the tolerance that solvers allow the model's rows.
var ErrCancellation = errors.New("it rests on cancellation")

var errTooLong = errors.New("it holds a term that is too long to write")

var errTooLarge = fmt.Errorf("it expands to more than the limit of %d terms", maxTerms)

// termValue returns a term's polynomial, which is zero or nonnegative as the claim needs, and the size of its error.
func (c *checker) termValue(t Term) (value symbolic.Poly, gain float64, err error) {
	factors := make([]symbolic.Poly, 0, 4)
	if t.Square != nil {
		factors = append(factors, t.Square, t.Square)
	}
	isZero, size := false, t.Multiplier.Norm()
	for _, f := range t.Facts {
		used := c.steps[f]
		factors = append(factors, used.Claim.Poly)
		isZero, size, gain = isZero || used.Claim.Equality, size*used.size, max(gain, used.gain)
	}
	switch {
	case isZero:
	case c.Claim.Equality:
		return nil, 0, errors.New("an equality cannot rest on an inequality")
	case !c.isNonnegative(t.Multiplier):
		return nil, 0, errors.New("an inequality is multiplied by something that may be negative")
	}
	value = t.Multiplier
	for _, factor := range factors {
		if len(value)*len(factor) > maxTerms || c.ring.PolyDegree(value) > maxDegree {
			return nil, 0, errTooLarge
		}
		value = c.ring.Mul(value, factor)
	}
	return value, gain * size, nil
}

// maxDegree keeps powers far from overflow.
const maxDegree = 1 << 20

func (c *checker) checkExclude() error {
	if err := c.requireCounts(1, 0); err != nil {
		return err
	}
	atom, ok := c.boundedAtom(c.Claim.Poly)
	if !ok || c.Claim.Equality {
		return errors.New("the claim is not a bound on one atom")
	}
	premise := c.premise(0)
	if !c.refutes(atom, c.Claim.Poly, premise) {
		return errors.New("the premise can hold beyond the bound")
	}
	return nil
}

func (c *checker) checkSqueeze() error {
	if err := c.requireCounts(2, 0); err != nil {
		return err
	}
	if len(c.premise(0).Poly.Add(c.premise(1).Poly)) > 0 {
		return errors.New("the premises are not opposite")
	}
	c.Claim = Zero(c.premise(0).Poly)
	return nil
}
