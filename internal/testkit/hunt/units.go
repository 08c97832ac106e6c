package hunt

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// agreement is how far, as a share of its size or of 1, a value may pass the bound that was proved in other units.
const agreement = 2e-5

// Ordinary returns the planted model of a seed, plain or a near miss, so that all its numbers are moderate.
func Ordinary(seed uint64) Case {
	families := planted.Families()
	n := uint64(len(families))
	style := planted.Style(seed / n % 2)
	m, point := families[seed%n].Generate(seed, style)
	// A lopsided row has terms below its tolerance, which act as rounded data do.
	rounded := style == planted.NearMiss || families[seed%n] == planted.Lopsided
	return Case{Model: m, Points: [][]float64{point}, Rounded: rounded}
}

// Pair holds the answers to one problem in its own units and in others.
type Pair struct {
	Own, Rescaled *grcfind.Solution
	// Case is the rescaled one.
	Case Case
	// Differs reports that the answers disagree because of rounded data, which is no fault.
	Differs bool
}

// SolveRescaled solves the case as it is, and with its variables, rows and objective rescaled by 1e-12 to 1e12. Each
// answer is checked, and must agree with the other. For one seed in four, a row first makes the model infeasible.
func (c Case) SolveRescaled(ctx context.Context, seed uint64, o grcfind.SolveOptions) (Pair, error) {
	own, err := c.Solve(ctx, o)
	if err != nil {
		return Pair{Own: own, Case: c}, err
	}
	random := rand.New(rand.NewPCG(seed, 19))
	if bound := c.minimised(own.Bound, math.NaN()); random.IntN(4) == 0 && !math.IsNaN(bound) {
		c = c.demanding(bound - 0.01*max(1, math.Abs(bound)))
		if own, err = c.Solve(ctx, o); err != nil {
			return Pair{Own: own, Case: c}, err
		}
	}
	other, unit, back := c.rescaled(random)
	pair := Pair{Own: own, Case: other}
	if pair.Rescaled, err = other.Solve(ctx, o); err != nil {
		return pair, err
	}
	return pair, pair.compare(c, unit, back)
}

// compare holds each answer against the other. Data that contradict each other in the ninth digit are within the
// tolerance of a row near 1, but not of one near 1e9. So with such data, a point that needs its tolerance proves
// nothing.
func (p *Pair) compare(own Case, factor float64, back planted.PointMap) error {
	const exact = 1e-13
	solutions, factors := [...]*grcfind.Solution{p.Own, p.Rescaled}, [...]float64{1, factor}
	inOwnUnits := [...]planted.PointMap{slices.Clone[[]float64], back}
	for i, s := range solutions {
		err := own.contradiction(s, solutions[1-i], factors[i], factors[1-i])
		if err != nil && own.Rounded && s.Objective != nil &&
			planted.TruthAt(own.Model, inOwnUnits[i](own.Model.InOrder(s.Values))).Violation.Lo > exact {
			p.Differs = true
		} else if err != nil {
			return err
		}
	}
	return nil
}

// demanding returns the case with a row that holds the minimised objective to a value which no point reaches.
func (c Case) demanding(value float64) Case {
	m := c.Model.Clone()
	demand := model.Constraint{Name: "demand", Body: m.Minimand(), Upper: model.At(symbolic.Rounded(value, 6))}
	m.Constraints = append(m.Constraints, demand)
	return Case{Model: m, Exact: true, Rounded: c.Rounded}
}

// rescaled returns the case in other units, the factor of its objective, and the way back for its points.
// Half of the models are multiplied out, as a modelling tool would write them.
func (c Case) rescaled(random *rand.Rand) (other Case, factor float64, back planted.PointMap) {
	const decades = 12
	// A model may have one unit for all its variables, rows and objective, or one for each.
	draw := func() func() symbolic.Rat {
		common, kind := random.IntN(2*decades+1)-decades, random.IntN(4)
		return func() symbolic.Rat {
			exponent := [...]int{0, common, common, random.IntN(2*decades+1) - decades}[kind]
			return symbolic.Int(10).PowInt(exponent)
		}
	}
	m, move := planted.InUnits(c.Model, draw(), draw())
	scale := draw()()
	if m.Objective != nil {
		m.Objective.Expr = symbolic.Product(symbolic.Const(scale), m.Objective.Expr)
	}
	if random.IntN(2) == 0 {
		multiplyOut(m)
	}
	other = Case{Model: m, Exact: c.Exact}
	for _, point := range c.Points {
		other.Points = append(other.Points, move(point))
	}
	units := move(slices.Repeat([]float64{1}, len(m.Variables)))
	return other, scale.Float(), func(x []float64) []float64 { return floats.DivTo(make([]float64, len(x)), x, units) }
}

// multiplyOut expands the rows that are polynomials. Any other could lose a part of its domain.
func multiplyOut(m *model.Model) {
	for i := range m.Constraints {
		ring, c := symbolic.NewRing(len(m.Variables)), &m.Constraints[i]
		if body := ring.Canonical(c.Body)[0]; ring.NumAtoms() == len(m.Variables) {
			c.Body = ring.Expr(body)
		}
	}
}

// contradiction holds one answer's point against another's bound. Each objective has been multiplied by its factor.
func (c Case) contradiction(s, other *grcfind.Solution, factor, otherFactor float64) error {
	value := c.minimised(s.Objective, math.Inf(1)) / factor
	bound := c.minimised(other.Bound, math.Inf(-1)) / otherFactor
	otherValue := c.minimised(other.Objective, math.Inf(1)) / otherFactor
	switch {
	case s.Objective != nil && other.Status == grcfind.StatusInfeasible:
		return fmt.Errorf("the model is infeasible in some units, and has the value %g in others", value)
	case s.Status == grcfind.StatusUnbounded && other.Bound != nil:
		return fmt.Errorf("the model is unbounded in some units, and has the bound %g in others", bound)
	case value < bound-agreement*max(1, math.Abs(bound)):
		return fmt.Errorf("the model has the bound %.9g in some units, and the value %.9g in others", bound, value)
	case other.Status == grcfind.StatusOptimal && otherValue > value+(defaultGap+agreement)*max(1, math.Abs(otherValue)):
		return fmt.Errorf("the value %.9g is called optimal, but other units give a better one", otherValue)
	}
	return nil
}
