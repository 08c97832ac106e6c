package bnb

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/bnb/internal/ray"
	"github.com/grcfind/grcfind/relax"
)

// A search without a finite bound stops following its points downward at the value minusInfinity, once it has looked
// for a ray in divergingVisits boxes.
const minusInfinity, divergingVisits = -1e20, 400

// lookForRay seeks a proof that the problem is unbounded, ever more rarely.
func (w *worker) lookForRay(ctx context.Context) {
	w.unboundedVisits++
	if root := math.Sqrt(float64(w.unboundedVisits)); w.problem.Bounded || root != math.Floor(root) {
		return
	}
	if w.primal.best() == nil {
		w.seekAnyPoint(ctx)
	}
	best := w.tree.incumbent()
	point, value := best.point, best.value
	if point == nil {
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

// seekAnyPoint tries the LP's point without an objective. Where that has no bound, a local solve runs off to sizes at
// which no row can be met.
func (w *worker) seekAnyPoint(ctx context.Context) {
	w.primal.subSearches.onCopy(func(r *relax.Relaxation) {
		if x, solved := r.Extreme(ctx, nil, nil); solved {
			w.primal.credited = lpPoint.Name
			w.primal.offer(w.primal.searcher.Check(x))
		}
	})
}
