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
func (w *worker) lookForRay(ctx context.Context) {
	w.unboundedVisits++
	best := w.tree.incumbent()
	point, value := best.point, best.value
	if root := math.Sqrt(float64(w.unboundedVisits)); point == nil || w.problem.Bounded || root != math.Floor(root) {
		return
	}
	w.primal.read(w.relaxation)
	switch m := w.problem.Model; {
	case ray.Find(ctx, m, point, w.primal.x) || ray.Find(ctx, m, point, point):
		w.tree.declareUnbounded()
	case value <= minusInfinity && w.unboundedVisits >= divergingVisits:
		w.tree.giveUp(setback{bound: -inf, obstacle: Diverging})
		w.tree.stop()
	}
}
