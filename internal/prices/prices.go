// Package prices finds the multipliers of a model's own rows at a locally optimal point, with the integers fixed.
//
// Multipliers y satisfy the conditions of Karush, Kuhn and Tucker: the reduced costs z = ∇f − Σ y·∇c vanish for each
// variable between its bounds, and y vanishes for each row between its sides. They are the duals of an LP over the
// tangents at the point. Unlike those of an interior-point method, these stay small where they are not unique, as
// around an idle unit.
package prices

import (
	"context"
	"errors"
	"math"

	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/internal/scaling"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax/lp"
)

// The relative errors in the optimality conditions that a point may have as it is given, and after a local solve.
const accurate, acceptable = 1e-6, 1e-4

// sameOptimum is the relative change of the objective up to which a local solve has only refined its start.
const sameOptimum = 1e-3

// Why there are no prices.
var (
	ErrNoObjective = errors.New("the model has no objective")
	ErrNoTime      = errors.New("the time ran out before they were found")
	ErrNoTangents  = errors.New("the model's derivatives cannot be computed at this point")
	ErrNotOptimal  = errors.New("the point is not a local optimum: a local solve leaves it")
	ErrIrregular   = errors.New("no multipliers fit this point: a function has a kink there, or the rows that bind " +
		"only touch each other")
)

// Prices are changes of the objective to minimise, per unit of a row's side and of a variable's bound.
type Prices struct {
	Duals []float64
	// ReducedCosts is NaN for a variable in which some function is vertical, as a root is at zero.
	ReducedCosts []float64
}

// At returns the prices at x, which should be a feasible point of m. The model must have no conditions.
func At(ctx context.Context, m *model.Model, x []float64, engine lp.Factory) (Prices, error) {
	if m.Objective == nil {
		return Prices{}, ErrNoObjective
	}
	m = binding(m)
	searcher := local.New(m, engine)
	given := linearise(m, searcher, x)
	if given == nil {
		return Prices{}, ErrNoTangents
	}
	first, firstError := given.fit(ctx, engine)
	if firstError <= accurate || firstError <= acceptable && len(m.Constraints) > largeModel {
		return first, nil
	}
	if ctx.Err() != nil && firstError > acceptable { // setting up a local solve takes long on a large model
		return Prices{}, ErrNoTime
	}
	units := scaling.At(m, x)
	polished := linearise(m, searcher, units.Original(local.New(units.Model, engine).Polish(ctx, units.Point(x))))
	if polished == nil {
		return Prices{}, ErrIrregular
	}
	before, after := given.objective().Value, polished.objective().Value
	stayed := math.Abs(after-before) <= sameOptimum*max(math.Abs(before), given.objectiveSize)
	second, secondError := polished.fit(ctx, engine)
	switch {
	case stayed && secondError <= min(acceptable, firstError):
		return second, nil
	case firstError <= acceptable:
		return first, nil
	case ctx.Err() != nil:
		return Prices{}, ErrNoTime
	case !stayed && after < before:
		return Prices{}, ErrNotOptimal
	}
	return Prices{}, ErrIrregular
}

// binding returns m without the sides of its redundant rows, which would take prices away from the others.
func binding(m *model.Model) *model.Model {
	plain := m.Clone()
	for i, row := range plain.Constraints {
		if row.Redundant {
			plain.Constraints[i] = model.Constraint{Name: row.Name, Body: row.Body}
		}
	}
	return plain
}
