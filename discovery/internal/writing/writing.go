// Package writing turns a proved fact into a row that a file of doubles can hold without becoming false.
package writing

import (
	"iter"
	"math"
	"math/big"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// A row is scaled so that its largest coefficient lies in this range: a solver's tolerance is absolute.
	smallestNorm, largestNorm = 0.1, 1e4
	// negligible is the share of the largest coefficient at or below which LP solvers read a zero.
	negligible = 1e-9
	// significant is the share of the largest term, on the ranges, from which a term counts whatever its coefficient.
	significant = 1e-6
	// roundedDigits is the number of digits that any double keeps.
	roundedDigits = 15
	// maxWidening is the most that rounding may loosen a row whose largest coefficient is about 1.
	maxWidening = 1e-5
)

// Row is a proved row. Its Body has no constant term.
type Row struct {
	model.Row
	// Facts state the row's sides as they are written.
	Facts []proof.Fact
}

// Prepare scales a fact to short decimals. Failing that, it rounds the coefficients and widens the row by the error
// times each term's range, or else leaves long decimals or quotients of whole numbers. It fails if none of these is
// possible, or if the row would mislead a solver.
func Prepare(l *proof.Ledger, fact proof.Fact) (Row, bool) {
	fact = withPlainPowers(l, fact)
	claim := l.Claim(fact)
	if claim.Equality && pinsAFactor(l.System(), claim.Poly) {
		return Row{}, false
	}
	folded, folds := withoutConstants(l, claim.Poly, 1)
	_, rest := folded.Split()
	norm := rest.Norm()
	if !(norm > 0) || math.IsInf(claim.Poly.Norm(), 0) || !l.System().Ring.IsWritable(rest) {
		return Row{}, false
	}
	relevant, inRange := relevantTerms(l, rest)
	unit := inRange(symbolic.Int(1))
	if len(relevant) == len(rest) && len(folds) == 0 {
		for scale := range scales(claim.Poly) {
			if scaled := claim.Poly.Scale(inRange(scale)); every(scaled, symbolic.Rat.IsShortDecimal) {
				return exactRow(scaled, claim.Equality, fact), true
			}
		}
	}
	if row, ok := widened(l, fact, relevant, unit); ok {
		return row, true
	}
	scaled := claim.Poly.Scale(unit)
	inQuotients := every(scaled, isQuotientOfDoubles) && scaled.Coef(symbolic.One).IsShortDecimal()
	return exactRow(scaled, claim.Equality, fact), inQuotients || every(scaled, isModerateDecimal)
}

func every(p symbolic.Poly, holds func(symbolic.Rat) bool) bool {
	return !slices.ContainsFunc(p, func(t symbolic.Term) bool { return !holds(t.Coef) })
}

// isModerateDecimal admits the product of two of the model's numbers. A solver rounds it as it does any decimal.
func isModerateDecimal(c symbolic.Rat) bool {
	const longest = 34
	text, decimal := c.DecimalString()
	return decimal && len(text) <= longest
}

func isQuotientOfDoubles(c symbolic.Rat) bool {
	num, den, small := c.Parts()
	_, decimal := c.DecimalString()
	areDoubles := small && symbolic.Int(num).IsShortDecimal() && symbolic.Int(den).IsShortDecimal()
	return c.IsShortDecimal() || !decimal && areDoubles
}

// relevantTerms returns the terms that a solver must see, and a function that multiplies a scale by the power of ten
// which suits them.
//
// That power brings the largest coefficient into range, and a term is negligible if its coefficient is. But in a row
// such as k == 7.2e10*exp(-8750/T), the coefficients say nothing. A term with a tiny one stays if it is large on its
// range, and the row is then scaled by the sizes of its terms.
func relevantTerms(l *proof.Ledger, terms symbolic.Poly) (relevant symbolic.Poly, _ func(symbolic.Rat) symbolic.Rat) {
	largest := terms.Norm()
	norm, size := largest, 0.0
	isTiny := func(t symbolic.Term) bool { return math.Abs(t.Coef.Float()) <= negligible*largest }
	sizeOf := func(t symbolic.Term) float64 { return l.Range(symbolic.Poly{t}).Abs().Hi }
	if relevant = terms; slices.ContainsFunc(terms, isTiny) {
		for _, t := range terms {
			size = max(size, sizeOf(t))
		}
		relevant = terms.Without(func(t symbolic.Term) bool { return isTiny(t) && !(sizeOf(t) > significant*size) })
	}
	if slices.ContainsFunc(relevant, isTiny) {
		least := slices.MinFunc(relevant, func(a, b symbolic.Term) int { return a.Coef.Abs().Cmp(b.Coef.Abs()) })
		norm = min(size, math.Abs(least.Coef.Float())*smallestNorm/(10*negligible))
	}
	return relevant, func(scale symbolic.Rat) symbolic.Rat {
		scaled := norm * scale.Float()
		if scaled >= smallestNorm && scaled <= largestNorm || !(scaled > 0) || math.IsInf(scaled, 0) {
			return scale
		}
		return scale.Mul(symbolic.Int(10).PowInt(-int(math.Floor(math.Log10(scaled)))))
	}
}

// scales returns positive factors that may turn p's coefficients into short decimals, the most natural first.
func scales(p symbolic.Poly) iter.Seq[symbolic.Rat] {
	const maxDenominatorBits = 60
	lead := p.Lead().Abs()
	first, second := symbolic.Int(1), lead.Inv()
	if every(p.Varying(), func(c symbolic.Rat) bool { return c.Abs().Equal(lead) }) {
		first, second = second, first
	}
	return func(yield func(symbolic.Rat) bool) {
		_ = yield(first) && yield(second) && yield(denominators(p, maxDenominatorBits))
	}
}

// denominators returns the least common multiple of p's denominators, or 1 if that has too many bits.
func denominators(p symbolic.Poly, maxBits int) symbolic.Rat {
	multiple := symbolic.Int(1)
	for _, t := range p {
		multiple = multiple.Mul(symbolic.FromBig(new(big.Rat).SetInt(t.Coef.Mul(multiple).Big().Denom())))
		if multiple.BitLen() > maxBits {
			return symbolic.Int(1)
		}
	}
	return multiple
}

func exactRow(p symbolic.Poly, equality bool, fact proof.Fact) Row {
	constant, rest := p.Split()
	row := Row{Row: model.Row{Body: rest, Lower: model.At(constant.Neg())}, Facts: []proof.Fact{fact}}
	if equality {
		row.Upper = row.Lower
	}
	return row
}

// widened rounds the relevant coefficients of scale*fact, leaves out the others, and proves the sides that the
// rounded row then has.
func widened(l *proof.Ledger, fact proof.Fact, relevant symbolic.Poly, scale symbolic.Rat) (Row, bool) {
	claim := l.Claim(fact)
	var body symbolic.Poly
	for _, t := range relevant.Scale(scale) {
		body = append(body, symbolic.Term{Mono: t.Mono, Coef: symbolic.Rounded(t.Coef.Float(), roundedDigits)})
	}
	norm := min(body.Norm(), largestNorm)
	row := Row{Row: model.Row{Body: body}}
	side := func(sign int64) (model.Bound, bool) {
		factor := symbolic.Int(sign)
		scaled, terms := withoutConstants(l, claim.Poly.Scale(scale), sign)
		constant, _ := scaled.Scale(factor).Split()
		least := l.Range(body.Sub(scaled).Scale(factor)).Lo // of sign*body, where the fact holds with equality
		if !(math.Abs(least+constant.Float()) <= maxWidening*max(norm, math.Abs(constant.Float()))) {
			return model.Bound{}, false
		}
		bound := symbolic.Decimal(math.Nextafter(least, math.Inf(-1)))
		if math.Abs(least) < tiny {
			bound = symbolic.Decimal(-tiny)
		}
		claim := proof.Nonnegative(body.Scale(factor).Shift(bound.Neg()))
		f, err := l.Combine(claim, append(terms, proof.Scaled(scale.Mul(factor), fact))...)
		row.Facts = append(row.Facts, f)
		return model.At(bound.Mul(factor)), err == nil
	}
	var ok bool
	if row.Lower, ok = side(1); ok && claim.Equality {
		row.Upper, ok = side(-1)
	}
	return row, ok
}

// tiny stands in for smaller bounds, which would only be harder to read.
const tiny = 1e-12

// slack is how far a loosened equality may be off either way: the usual tolerance of solvers.
const slack = 1e-6

// Loosened returns an equality, exact or widened by rounding, as a range. Other rows stay as they are.
func (r Row) Loosened() Row {
	if r.Lower.Finite && r.Upper.Finite {
		return r.loosenedBy(slack)
	}
	return r
}

// Evaluating a row in doubles errs by up to roundingError of the size of its terms. From hugeTerms on that matters.
const roundingError, hugeTerms = 1e-14, 1e8

// WithRoomForRounding loosens a row whose terms are so large that a solver could not meet it within its tolerance.
func (r Row) WithRoomForRounding(size float64) Row {
	if size >= hugeTerms && !math.IsInf(size, 0) {
		return r.loosenedBy(symbolic.Rounded(roundingError*size, 1).Float())
	}
	return r
}

func (r Row) loosenedBy(room float64) Row {
	if r.Lower.Finite {
		r.Lower = roundedDown(r.Lower.Value.Sub(symbolic.Decimal(room)))
	}
	if r.Upper.Finite {
		r.Upper = negated(roundedDown(r.Upper.Value.Add(symbolic.Decimal(room)).Neg()))
	}
	return r
}

// roundedDown returns a bound that a double can hold.
func roundedDown(value symbolic.Rat) model.Bound {
	if value.IsShortDecimal() {
		return model.At(value)
	}
	return model.At(symbolic.Decimal(math.Nextafter(model.At(value).Below(), math.Inf(-1))))
}

// Constraint returns the row as a person would write it, with positive terms on both sides.
func (r Row) Constraint(ring *symbolic.Ring) model.Constraint {
	c := model.Constraint{Name: r.Name, Lower: r.Lower, Upper: r.Upper, Redundant: true}
	left, right := r.Body.Sides()
	if len(right) > len(left) {
		left, right, c.Lower, c.Upper = right, left, negated(c.Upper), negated(c.Lower)
	}
	if len(right) == 0 || c.Lower.Finite && c.Upper.Finite && !c.IsEquality() {
		c.Body = ring.Expr(left.Sub(right))
		return c
	}
	for _, bound := range []*model.Bound{&c.Lower, &c.Upper} {
		if bound.Finite {
			c.Body = symbolic.Sub(ring.Expr(left), ring.Expr(right.Shift(bound.Value)))
			bound.Value = symbolic.Rat{}
		}
	}
	return c
}

func negated(b model.Bound) model.Bound { return model.Bound{Value: b.Value.Neg(), Finite: b.Finite} }

// Bounds returns a variable's bounds, each moved outward if a double cannot hold it.
func Bounds(lower, upper model.Bound) (model.Bound, model.Bound) {
	down := func(b model.Bound) model.Bound {
		if !b.Finite || math.Abs(b.Value.Float()) > largestBound {
			return model.Bound{}
		}
		return roundedDown(b.Value)
	}
	return down(lower), negated(down(negated(upper)))
}

// largestBound is the size beyond which a bound harms a solver more than it helps.
const largestBound = 1e12
