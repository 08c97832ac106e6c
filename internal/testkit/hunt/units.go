package hunt

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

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
	m, point := families[seed%n].Generate(seed, planted.Style(seed/n%2))
	return Case{Model: m, Points: [][]float64{point}}
}

// Pair holds the answers to one problem in its own units and in others.
type Pair struct {
	Own, Rescaled *grcfind.Solution
	// Case is the rescaled one.
	Case Case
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
	other, unit := c.rescaled(random)
	pair := Pair{Own: own, Case: other}
	if pair.Rescaled, err = other.Solve(ctx, o); err != nil {
		return pair, err
	}
	return pair, c.compare(own, pair.Rescaled, unit)
}

// demanding returns the case with a row that holds the minimised objective to a value which no point reaches.
func (c Case) demanding(value float64) Case {
	m := *c.Model
	demand := model.Constraint{Name: "demand", Body: m.Minimand(), Upper: model.At(symbolic.Rounded(value, 6))}
	m.Constraints = append(slices.Clip(m.Constraints), demand)
	return Case{Model: &m, Exact: true}
}

// rescaled returns the case in other units, and the factor of its objective. Half of the models are multiplied out, as
// a modelling tool would write them.
func (c Case) rescaled(random *rand.Rand) (other Case, factor float64) {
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
	return other, scale.Float()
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

// compare holds each answer's point against the other's bound.
func (c Case) compare(own, rescaled *grcfind.Solution, factor float64) error {
	solutions, factors := [...]*grcfind.Solution{own, rescaled}, [...]float64{1, factor}
	for i, s := range solutions {
		other := solutions[1-i]
		value := c.minimised(s.Objective, math.Inf(1)) / factors[i]
		bound := c.minimised(other.Bound, math.Inf(-1)) / factors[1-i]
		switch {
		case s.Objective != nil && other.Status == grcfind.StatusInfeasible:
			return fmt.Errorf("the model is infeasible in some units, and has the value %g in others", value)
		case s.Status == grcfind.StatusUnbounded && other.Bound != nil:
			return fmt.Errorf("the model is unbounded in some units, and has the bound %g in others", bound)
		case value < bound-agreement*max(1, math.Abs(bound)):
			return fmt.Errorf("the model has the bound %.9g in some units, and the value %.9g in others", bound, value)
		case s.Status == grcfind.StatusOptimal && value > c.minimised(other.Objective, math.Inf(1))/factors[1-i]+(defaultGap+agreement)*max(1, math.Abs(value)):
			return fmt.Errorf("the value %.9g is called optimal, but other units give a better one", value)
		}
	}
	return nil
}
