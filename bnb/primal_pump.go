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
	Run: schedule{on: cutRoot | fractionalNode, share: 0.04, needs: integers | noPoint | subSearch, run: func(ctx context.Context, p *primal) {
		p.onCopy(func(r *relax.Relaxation) { p.pump(ctx, r) })
	}},
}

// pump is the feasibility pump (Fischetti, Glover and Lodi, 2005) on the outer approximation. Each whole LP point gets a
// local solve.
func (p *primal) pump(ctx context.Context, r *relax.Relaxation) {
	const mostRounds, mostFlips = 200, 20
	limit, box := r.Work()+p.work()+p.subSearchWork(), r.AppendRanges(nil)
	x, target, weights := slices.Clone(p.x), make([]float64, len(p.integers)), make([]float64, len(p.integers))
	away := func(i int) float64 { return math.Abs(x[p.integers[i]] - target[i]) }
	for round := 0; round < mostRounds && r.Work()+p.work() < limit && p.tree.cutoff() == inf; round++ {
		threshold, moved, whole := 0.3+0.4*p.random.Float64(), round == 0, true
		for i, j := range p.integers {
			rounded := math.Floor(x[j] + threshold)
			moved, target[i] = moved || rounded != target[i], rounded
			whole = whole && away(i) <= nearlyWhole
		}
		if whole {
			p.offer(p.searcher.Improve(ctx, x, nil, nil))
		}
		if whole || !moved { // it would cycle, so the values that are furthest off are flipped
			order := p.random.Perm(len(target))
			slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(away(b), away(a)) })
			for _, i := range order[:1+p.random.IntN(min(len(order), mostFlips))] {
				j := p.integers[i]
				if x[j] > target[i] || target[i] == box[j].Lo {
					target[i] = box[j].Clamp(target[i] + 1)
				} else {
					target[i]--
				}
			}
		}
		for i, j := range p.integers {
			switch weights[i] = 0; {
			case target[i] == box[j].Lo || target[i] < min(x[j], box[j].Hi):
				weights[i] = 1
			case target[i] == box[j].Hi || target[i] > x[j]:
				weights[i] = -1
			}
		}
		var solved bool
		if x, solved = r.Extreme(ctx, p.integers, weights); !solved {
			return
		}
	}
}
