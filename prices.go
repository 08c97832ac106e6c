package grcfind

import (
	"context"
	"errors"
	"fmt"

	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/internal/prices"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Prices are the multipliers of a model's own rows and bounds at a point, with the integers fixed. Each is the change
// of the objective, in the model's own sense, per unit by which the side or the bound that binds is raised.
type Prices struct {
	Duals map[string]float64 `json:"duals,omitempty"`
	// ReducedCosts lacks a variable in which some function is vertical, as a root is at zero.
	ReducedCosts map[string]float64 `json:"reduced_costs,omitempty"`
	// NoDuals says why there are none.
	NoDuals string `json:"no_duals,omitempty"`
}

// Price returns the prices at a point that some solver has found for m. The point gives each variable's value by name.
func Price(ctx context.Context, m *model.Model, point map[string]float64, o Options) (p Prices, err error) {
	defer guard(&err)
	run, err := begin(ctx, m, o, false)
	if err != nil {
		return Prices{}, err
	}
	defer run.end()
	for _, v := range m.Variables {
		if value, given := point[v.Name]; !given || !interval.IsFinite(value) {
			return Prices{}, fmt.Errorf("the point gives %q no finite value", v.Name)
		}
	}
	found, err := run.price(m.InOrder(point))
	if err != nil {
		return Prices{NoDuals: err.Error()}, nil
	}
	p = Prices{Duals: map[string]float64{}, ReducedCosts: map[string]float64{}}
	for i, row := range m.Constraints {
		p.Duals[row.Name] = *run.inOwnSense(found.Duals[i]) + 0 // adding 0 turns -0 into 0
	}
	for j, v := range m.Variables {
		if cost := run.inOwnSense(found.ReducedCosts[j]); cost != nil {
			p.ReducedCosts[v.Name] = *cost
		}
	}
	return p, nil
}

// price first gives values to the binaries that restate the model's conditions.
func (r *run) price(x []float64) (prices.Prices, error) {
	m := r.model.Algebraic()
	if parts := m.SpecialParts(); len(parts) > 0 {
		return prices.Prices{}, fmt.Errorf("the model has %s", parts[0])
	}
	if len(m.Variables) > len(x) {
		point, found := local.New(m, r.engine).Search(r.ctx, [][]float64{x}, x, x, 2)
		if !found {
			return prices.Prices{}, errors.New("the point does not meet the model's either-or conditions")
		}
		x = point.X
	}
	return prices.At(r.ctx, m, x, r.engine)
}
