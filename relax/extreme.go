package relax

import (
	"context"

	"github.com/grcfind/grcfind/relax/internal/cuts"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Extreme returns a point of the relaxation, by variable, at which the sum of weights times variables is least.
// It fails if there is none or the LP is not solved. It proves nothing, and serves to draw the relaxation.
func (r *Relaxation) Extreme(ctx context.Context, variables []int, weights []float64) ([]float64, bool) {
	// A cut violated by less than the tolerance would not show in a picture.
	const rounds, idleSolves, tolerance = 8, 2, 1e-3
	if r.prepare(); !r.loop.crossOver(ctx) {
		return nil, false
	}
	cost := &r.tightener.cost
	cost.Reset(span{})
	for i, variable := range variables {
		c := r.domain.Graph.Variables[variable]
		if r.domain.Empty || r.lp.Place[c] < 0 {
			return nil, false
		}
		cost.Push(c, interval.Point(weights[i]))
	}
	r.lp.Retire(idleSolves)
	r.lp.SetCosts(cost)
	defer r.lp.SetCosts(&r.domain.Graph.Cost)
	r.loop.proof.Proved = -inf
	for made := 0; r.lp.Run(ctx, lp.Limits{}) == lp.Optimal; made++ {
		r.lp.TakePoint()
		r.lp.TakeDuals()
		if made == rounds {
			return r.Point(), r.lp.HasPoint
		}
		if added, _ := r.loop.cuts.Separate(ctx, cuts.Round{Tolerance: tolerance}); added == 0 {
			return r.Point(), r.lp.HasPoint
		}
	}
	return nil, false
}
