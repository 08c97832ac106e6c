package bnb

import "context"

var lpPoint = heuristic{
	Name: "lp-point", Doc: "Checks the LP point as it is.",
	Run: schedule{on: firstLP | wholeNode | settledNode, run: func(_ context.Context, p *primal) { p.offer(p.searcher.Check(p.x)) }},
}

var localSolve = heuristic{
	Name: "local-solve", Doc: "Rounds the LP point, fixes its integers, and solves for the rest by an interior-point method.",
	Run: schedule{on: firstLP | rootRound | anyNode, share: 0.4, run: func(ctx context.Context, p *primal) {
		if p.occasion&anyNode != 0 && p.running.calls%3 == 0 {
			p.offer(p.searcher.Improve(ctx, p.x, p.lower, p.upper))
		} else {
			p.offer(p.searcher.Improve(ctx, p.x, nil, nil))
		}
	}},
}

var multistart = heuristic{
	Name: "multistart", Doc: "Local solves and NLP dives from the LP point, from random points, and from changes to the best point.",
	Run: schedule{on: firstLP | fractionalNode | wholeNode, share: 0.2, run: searchFromManyStarts},
}

func searchFromManyStarts(ctx context.Context, p *primal) {
	const rootAttempts, rootAllowance = 8, 2e7
	if p.occasion != firstLP {
		p.offer(p.searcher.Search(ctx, [][]float64{p.x}, nil, nil, 1))
		return
	}
	p.offer(p.searcher.Search(ctx, [][]float64{p.x}, p.lower, p.upper, 1))
	for made := 1; made < rootAttempts && p.isOpen(ctx) && p.searcher.Work() <= rootAllowance+p.relaxation.Work(); made++ {
		p.offer(p.searcher.Search(ctx, nil, p.lower, p.upper, 1))
	}
}
