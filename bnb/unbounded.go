package bnb

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/bnb/internal/ray"
)

// A search without a finite bound stops following its points downward at the value minusInfinity, once it has looked
// for a ray in divergingVisits boxes.
const minusInfinity, divergingVisits = -1e20, 400

// lookForRay seeks a proof that the problem is unbounded, ever more rarely.
func (p *primal) lookForRay(ctx context.Context) {
	p.unboundedVisits++
	best := p.tree.incumbent()
	point, value := best.point, best.value
	if root := math.Sqrt(float64(p.unboundedVisits)); point == nil || p.problem.Bounded || root != math.Floor(root) {
		return
	}
	p.read()
	switch m := p.problem.Model; {
	case ray.Find(ctx, m, point, p.x) || ray.Find(ctx, m, point, point):
		p.tree.declareUnbounded()
	case value <= minusInfinity && p.unboundedVisits >= divergingVisits:
		p.tree.giveUp(setback{bound: -inf, obstacle: Diverging})
		p.tree.stop()
	}
}
