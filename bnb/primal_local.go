package bnb

import (
	"context"
	"math"
)

var lpPoint = heuristic{
	Name: "lp-point", Doc: "Checks the LP point as it is.",
	Run: schedule{on: firstLP | wholeNode | settledNode, new: stateless(checkLPPoint)},
}

func checkLPPoint(_ context.Context, at *site) { at.offer(at.searcher.Check(at.x)) }

var localSolve = heuristic{
	Name: "local-solve",
	Doc:  "Rounds the LP point, fixes its integers, and solves for the rest by an interior-point method.",
	Run: schedule{on: firstLP | rootRound | anyNode, share: 0.4, new: func(*subSearcher) heuristicFunc {
		calls := 0
		return func(ctx context.Context, at *site) {
			if at.occasion&anyNode != 0 && calls%3 == 0 { // every third solve stays in the node's box
				at.offer(at.searcher.Improve(ctx, at.x, at.lower, at.upper))
			} else {
				at.offer(at.searcher.Improve(ctx, at.x, nil, nil))
			}
			calls++
		}
	}},
}

// solveNewAssignments is the local solve of the sub-searches. It skips the values of the integers that it has tried.
func solveNewAssignments() heuristicFunc {
	const prime, mostRemembered = 0x100000001b3, 1 << 14
	tried := map[uint64]bool{}
	return func(ctx context.Context, at *site) {
		hash := uint64(1)
		for _, j := range at.integers {
			hash = (hash ^ uint64(int64(math.Round(at.x[j])))) * prime
		}
		if tried[hash] {
			return
		}
		if len(tried) >= mostRemembered {
			clear(tried)
		}
		tried[hash] = true
		at.offer(at.searcher.Improve(ctx, at.x, nil, nil))
	}
}

var neighbours = heuristic{
	Name: "neighbours",
	Doc:  "Moves one or two integers of the best point, and solves for the rest by an interior-point method.",
	Run: schedule{on: cutRoot | anyNode, share: 0.15, needs: integers | bestPoint,
		new: stateless(func(ctx context.Context, at *site) {
			const batch = 8
			at.offer(at.searcher.Neighbours(ctx, at.best(), batch))
		})},
}

var multistart = heuristic{
	Name: "multistart",
	Doc:  "Local solves and NLP dives from the LP point, from random points, and from changes to the best point.",
	Run: schedule{on: firstLP | fractionalNode | wholeNode, share: 0.2, new: func(sub *subSearcher) heuristicFunc {
		return func(ctx context.Context, at *site) { searchFromManyStarts(ctx, at, sub.relaxation.Work()) }
	}},
}

func searchFromManyStarts(ctx context.Context, at *site, relaxationWork int64) {
	const rootAttempts, rootAllowance = 8, 2e7
	if best := at.tree.incumbent(); best.point != nil && best.foundBy != at.credited {
		at.searcher.Mend(ctx, best.point)
	}
	if at.occasion != firstLP {
		at.offer(at.searcher.Search(ctx, [][]float64{at.x}, nil, nil, 1))
		return
	}
	starts := [][]float64{at.x}
	for made := 0; made < rootAttempts && at.isOpen(ctx) && at.searcher.Work() <= rootAllowance+relaxationWork; made++ {
		at.offer(at.searcher.Search(ctx, starts, at.lower, at.upper, 1))
		starts = nil
	}
}
