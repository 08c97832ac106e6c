package bnb

import (
	"context"

	"github.com/grcfind/grcfind/bnb/local"
)

// withScout runs a step of the root that has no use for a second core, and gives that core to the local search.
func (w *worker) withScout(ctx context.Context, step func()) {
	t := w.tree
	if t.options.Threads < 2 || !w.primal.isEnabled(multistart) {
		step()
		return
	}
	if w.scout == nil {
		w.scout = local.New(w.problem.Model, t.options.Engine)
		w.scout.Seed(uint64(t.options.Threads))
	}
	w.scout.SearchDuring(ctx, step, func(point local.Point) { t.offer(candidate(w.scout, point, multistart.Name)) })
}
