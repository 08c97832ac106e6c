package derive

import (
	"cmp"
	"math"
	"slices"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Tangents is an endless family of rows with one parameter. Only those on a grid are drawn, so that separation ends and
// the rows stay short, and only those that are kept are proved.
type Tangents struct {
	Grid Grid
	// At returns the row for a value of the parameter. Its Poly is nil if there is none.
	At func(parameter symbolic.Rat) Cut
	// Aim returns the parameter whose row cuts off a point best, or NaN.
	Aim func(Point) float64
	// Start holds the parameters of the rows to begin with, so that nothing is free where the LP has not been yet.
	Start []float64
}

// Grid gives the parameter at each whole place, and the place of any parameter.
type Grid struct {
	parameter func(place float64) symbolic.Rat
	place     func(parameter float64) float64
}

// SlopesPerDecade is the density at which a tangent between two others would add under 1%.
const SlopesPerDecade = 8

// Geometric returns a grid of positive numbers.
func Geometric(perDecade float64) Grid {
	return Grid{
		func(place float64) symbolic.Rat { return symbolic.Rounded(math.Pow(10, place/perDecade), 3) },
		func(parameter float64) float64 {
			const widest = 12 // decades
			if decades := math.Log10(parameter); math.Abs(decades) < widest {
				return perDecade * decades
			}
			return math.NaN()
		},
	}
}

// Centred returns a grid whose steps are even near a middle, and grow geometrically far from it.
func Centred(middle, step float64) Grid {
	const evenSteps = 16
	return Grid{
		func(place float64) symbolic.Rat {
			return symbolic.Decimal(middle + evenSteps*step*math.Sinh(place/evenSteps))
		},
		func(parameter float64) float64 { return evenSteps * math.Asinh((parameter-middle)/(evenSteps*step)) },
	}
}

// Near returns the row on the grid that is nearest to a parameter, if there is one.
func (t Tangents) Near(parameter float64) []Cut {
	if place := t.Grid.place(parameter); IsFinite(place) {
		return t.at(math.Round(place))
	}
	return nil
}

func (t Tangents) at(place float64) []Cut {
	const neighbour = 2 // a search is likely to need the rows this far from one that the root needs
	cut := t.At(t.Grid.parameter(place))
	if cut.Poly == nil {
		return nil
	}
	cut.Around = func() []Cut { return append(t.at(place-neighbour), t.at(place+neighbour)...) }
	return []Cut{cut}
}

// Separate returns the row that may cut off a point.
func (t Tangents) Separate(point Point) []Cut { return t.Near(t.Aim(point)) }

// First proves the rows to begin with.
func (t Tangents) First() (facts []proof.Fact) {
	for _, parameter := range t.Start {
		for _, cut := range t.Near(parameter) {
			facts = append(facts, cut.Prove())
		}
	}
	return Proved(facts...)
}

// TangentsOf returns the rows that a proved inequality gives with a line or a plane in place of one of its terms. That
// term must be a [Curve], or a geometric mean c*x^a*y^(1 - a) of nonnegative linear forms with a positive c.
func (p Prover) TangentsOf(row proof.Fact, curved symbolic.Term) (Tangents, bool) {
	if c, ok := p.CurveOf(curved); ok {
		return c.tangents(row), true
	}
	powers := p.Ring.PowersOf(symbolic.Poly{curved})
	factors := powers.Factors
	if len(factors) != 2 || curved.Coef.Sign() < 0 || !factors[0].Exponent.Add(factors[1].Exponent).IsOne() ||
		slices.ContainsFunc(factors, func(f symbolic.BasePower) bool {
			return f.Exponent.Sign() <= 0 || !p.Ring.IsLinear(f.Base)
		}) {
		return Tangents{}, false
	}
	m := geometricMean{
		Prover: p, row: row, term: symbolic.Poly{curved}, size: powers.Constant.Hi,
		x: factors[0].Base, y: factors[1].Base, weight: factors[0].Exponent,
	}
	typical := m.typicalPrice()
	return Tangents{Geometric(SlopesPerDecade), m.tangent, m.aim, []float64{typical / 5, typical, 5 * typical}}, true
}

// tangents has the value of the argument at which a line touches for its parameter.
func (c Curve) tangents(row proof.Fact) Tangents {
	const stepsAcross, slopeDigits = 32, 4
	p, x := c.prover, c.Domain
	middle, step := min(max(0, x.Lo+1), x.Hi-1), 1.0/SlopesPerDecade
	if x.IsBounded() {
		middle, step = x.Lo/2+x.Hi/2, (x.Hi-x.Lo)/stepsAcross
	}
	at := func(argument symbolic.Rat) Cut {
		line, ok := c.LineAbove(min(max(argument.Float(), x.Lo+step/4), x.Hi-step/4), slopeDigits)
		if !ok {
			return Cut{}
		}
		return Cut{Poly: p.Poly(row).Add(line.Poly), Prove: func() proof.Fact {
			return p.Show(Sum(p.Known(row), p.Known(line.Prove())))
		}}
	}
	aim := func(point Point) float64 { return point.Of(c.Argument) }
	return Tangents{Centred(middle, step), at, aim, []float64{middle}}
}

// geometricMean is the row size*x^a*y^(1 - a) >= duty, where a is the weight. By the inequality of the means,
//
//	x + price*y >= (x/a)^a * (price*y/(1 - a))^(1 - a) >= reach*duty,    reach = a^-a*(price/(1 - a))^(1 - a)/size
//
// for every positive price, with equality where price == (1/a - 1)*x/y.
type geometricMean struct {
	Prover
	row        proof.Fact
	term, x, y symbolic.Poly
	size       float64
	weight     symbolic.Rat
}

func (m geometricMean) duty() symbolic.Poly { return m.term.Sub(m.Poly(m.row)) }

func (m geometricMean) tangent(price symbolic.Rat) Cut {
	a := m.weight.Float()
	unit := cmp.Or(m.duty().Lead().Abs(), plusOne) // so that the duty's coefficient is short
	reach := Near((1 - Slack) * math.Pow(a, -a) * math.Pow(price.Float()/(1-a), 1-a) / m.size * unit.Float()).Quo(unit)
	return Cut{Poly: m.x.AddScaled(price, m.y).AddScaled(reach.Neg(), m.duty()), Prove: func() proof.Fact {
		means := m.Prove(proof.Step{Kind: proof.Mean, Args: []symbolic.Poly{
			m.term.Scale(reach), m.x, symbolic.Constant(m.weight), m.y.Scale(price), symbolic.Constant(plusOne.Sub(m.weight)),
		}})
		return m.Show(m.Known(means).Plus(reach, m.Known(m.row)))
	}}
}

// priceAt returns the price of the tangent where the surface has a duty, and one of x and y. The other is NaN.
func (m geometricMean) priceAt(x, y, duty float64) float64 {
	a := m.weight.Float()
	if math.IsNaN(x) {
		x = math.Pow(duty/m.size/math.Pow(y, 1-a), 1/a)
	} else {
		y = math.Pow(duty/m.size/math.Pow(x, a), 1/(1-a))
	}
	return (1/a - 1) * x / y
}

// typicalPrice returns that of a middling point of the surface, or 1 if the ranges do not tell.
func (m geometricMean) typicalPrice() float64 {
	const shareOfRange = 8
	x, y, duty := m.Ledger.Range(m.x), m.Ledger.Range(m.y), m.Ledger.Range(m.duty()).Hi/2
	for _, price := range []float64{
		m.priceAt(math.NaN(), math.Sqrt(y.Lo*y.Hi), duty),
		m.priceAt(math.Sqrt(x.Lo*x.Hi), math.NaN(), duty),
		m.priceAt(x.Hi/shareOfRange, math.NaN(), duty),
		m.priceAt(math.NaN(), y.Hi/shareOfRange, duty),
	} {
		if price > 0 && IsFinite(price) {
			return price
		}
	}
	return 1
}

// aim takes the price between those of the LP point's own ratio and of the surface above it.
func (m geometricMean) aim(point Point) float64 {
	x, y, duty := point.Of(m.x), point.Of(m.y), point.Of(m.duty())
	switch {
	case !(duty > 0):
		return math.NaN()
	case x > 0 && y > 0:
		return math.Sqrt(m.priceAt(math.NaN(), y, duty) * (1/m.weight.Float() - 1) * x / y)
	case x > 0:
		return m.priceAt(x, math.NaN(), duty)
	case y > 0:
		return m.priceAt(math.NaN(), y, duty)
	}
	return m.typicalPrice()
}
