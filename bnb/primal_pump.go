package bnb

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/relax"
)

var feasibilityPump = heuristic{
	Name: "feasibility-pump", Doc: "Alternates between rounding and the nearest LP point, until there is a first point.",
	Run: schedule{on: cutRoot | fractionalNode, share: 0.04, needs: integers | noPoint | subSearch,
		new: func(sub *subSearcher) heuristicFunc {
			return func(ctx context.Context, at *site) {
				sub.onCopy(func(r *relax.Relaxation) { pump(ctx, at, r, sub.allowance()) })
			}
		}},
}

// pump is the feasibility pump (Fischetti, Glover and Lodi, 2005) on the outer approximation. Each whole LP point gets
// a local solve.
func pump(ctx context.Context, at *site, r *relax.Relaxation, allowance int64) {
	const mostRounds, mostFlips = 200, 20
	limit, box := r.Work()+at.searcher.Work()+allowance, r.AppendRanges(nil)
	x, target, weights := slices.Clone(at.x), make([]float64, len(at.integers)), make([]float64, len(at.integers))
	away := func(i int) float64 { return math.Abs(x[at.integers[i]] - target[i]) }
	for round := 0; round < mostRounds && r.Work()+at.searcher.Work() < limit && at.best() == nil; round++ {
		threshold, moved, whole := 0.3+0.4*at.random.Float64(), round == 0, true
		for i, j := range at.integers {
			rounded := math.Floor(x[j] + threshold)
			moved, target[i] = moved || rounded != target[i], rounded
			whole = whole && away(i) <= nearlyWhole
		}
		if whole {
			at.offer(at.searcher.Improve(ctx, x, nil, nil))
		}
		if whole || !moved { // it would cycle, so the values that are furthest off are flipped
			order := at.random.Perm(len(target))
			slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(away(b), away(a)) })
			for _, i := range order[:1+at.random.IntN(min(len(order), mostFlips))] {
				j := at.integers[i]
				if x[j] > target[i] || target[i] == box[j].Lo {
					target[i] = box[j].Clamp(target[i] + 1)
				} else {
					target[i]--
				}
			}
		}
		for i, j := range at.integers {
			switch weights[i] = 0; {
			case target[i] == box[j].Lo || target[i] < min(x[j], box[j].Hi):
				weights[i] = 1
			case target[i] == box[j].Hi || target[i] > x[j]:
				weights[i] = -1
			}
		}
		var solved bool
		if x, solved = r.Extreme(ctx, at.integers, weights); !solved {
			return
		}
	}
}
