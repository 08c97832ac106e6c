package bnb

import (
	"context"
	"math"
)

var lpPoint = heuristic{
	Name: "lp-point", Doc: "Checks the LP point as it is.",
	Run: schedule{on: firstLP | wholeNode | settledNode, run: func(_ context.Context, p *primal) { p.offer(p.searcher.Check(p.x)) }},
}

var localSolve = heuristic{
	Name: "local-solve", Doc: "Rounds the LP point, fixes its integers, and solves for the rest by an interior-point method.",
	Run: schedule{on: firstLP | rootRound | anyNode, share: 0.4, run: func(ctx context.Context, p *primal) {
		if p.outer != nil && !p.isNewAssignment() {
			return
		}
		if p.outer == nil && p.occasion&anyNode != 0 && p.running.calls%3 == 0 {
			p.offer(p.searcher.Improve(ctx, p.x, p.lower, p.upper))
		} else {
			p.offer(p.searcher.Improve(ctx, p.x, nil, nil))
		}
	}},
}

// isNewAssignment reports whether no sub-search has yet solved for the rounded integers of the LP point.
func (p *primal) isNewAssignment() bool {
	const prime, mostRemembered = 0x100000001b3, 1 << 14
	hash, tried := uint64(1), p.outer.assignments
	for _, j := range p.outer.integers {
		hash = (hash ^ uint64(int64(math.Round(p.x[j])))) * prime
	}
	isNew := !tried[hash]
	if len(tried) >= mostRemembered {
		clear(tried)
	}
	tried[hash] = true
	return isNew
}

var neighbours = heuristic{
	Name: "neighbours", Doc: "Moves one or two integers of the best point, and solves for the rest by an interior-point method.",
	Run: schedule{on: cutRoot | anyNode, share: 0.15, needs: integers | bestPoint, run: func(ctx context.Context, p *primal) {
		const batch = 8
		p.offer(p.searcher.Neighbours(ctx, p.tree.incumbent().point, batch))
	}},
}

var multistart = heuristic{
	Name: "multistart", Doc: "Local solves and NLP dives from the LP point, from random points, and from changes to the best point.",
	Run: schedule{on: firstLP | fractionalNode | wholeNode, share: 0.2, run: searchFromManyStarts},
}

func searchFromManyStarts(ctx context.Context, p *primal) {
	const rootAttempts, rootAllowance = 8, 2e7
	if best := p.tree.incumbent(); best.point != nil && best.foundBy != p.credited {
		p.searcher.Mend(ctx, best.point)
	}
	if p.occasion != firstLP {
		p.offer(p.searcher.Search(ctx, [][]float64{p.x}, nil, nil, 1))
		return
	}
	starts := [][]float64{p.x}
	for made := 0; made < rootAttempts && p.isOpen(ctx) && p.searcher.Work() <= rootAllowance+p.relaxation.Work(); made++ {
		p.offer(p.searcher.Search(ctx, starts, p.lower, p.upper, 1))
		starts = nil
	}
}
