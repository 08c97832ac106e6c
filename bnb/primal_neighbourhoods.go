package bnb

import (
	"context"
	"math"
	"slices"
)

// nearlyWhole is the distance within which an LP value counts as a whole number.
const nearlyWhole = 1e-4

var rens = heuristic{
	Name: "rens", Doc: "Fixes the integers that are whole in the LP point, and searches the rest.",
	Run: schedule{on: cutRoot | fractionalNode, share: 0.04, needs: integers | subSearch,
		new: neighbourhood(func(at *site, j int) (float64, bool) {
			whole := math.Round(at.x[j])
			return whole, math.Abs(at.x[j]-whole) <= nearlyWhole
		})},
}

var rins = heuristic{
	Name: "rins", Doc: "Fixes the integers on which the LP point and the best point agree, and searches the rest.",
	Run: schedule{on: fractionalNode | wholeNode, share: 0.08, needs: integers | bestPoint | subSearch,
		new: neighbourhood(func(at *site, j int) (float64, bool) {
			return at.best()[j], math.Abs(at.x[j]-at.best()[j]) <= nearlyWhole
		})},
}

var vicinity = heuristic{
	Name: "vicinity",
	Doc:  "Frees the integers of the best point that lie near one in the graph of the rows, and searches them.",
	Run: schedule{on: fractionalNode | wholeNode, share: 0.08, needs: integers | bestPoint | subSearch,
		new: neighbourhood(func(at *site, j int) (float64, bool) {
			return at.best()[j], true
		})},
}

// neighbourhood is the constructor of a heuristic that fixes integers at their targets, where they have one. It starts
// with those furthest from a random one in the graph of the rows, so that the ones left free can change together.
func neighbourhood(target func(at *site, j int) (float64, bool)) func(*subSearcher) heuristicFunc {
	return func(sub *subSearcher) heuristicFunc {
		var rate fixingRate
		return func(ctx context.Context, at *site) {
			var fixings []fixing
			for _, j := range slices.Backward(sub.graph().Around(at.integers[at.random.IntN(len(at.integers))], at.random)) {
				if _, isInteger := slices.BinarySearch(at.integers, j); !isInteger {
					continue
				}
				if value, hasTarget := target(at, j); hasTarget {
					fixings = append(fixings, fixing{j, value})
				}
			}
			sub.copiesWork += sub.graph().Work()
			before := at.tree.cutoff()
			exhausted := sub.search(ctx, fixings[:min(len(fixings), rate.of(len(at.integers)))])
			if at.tree.cutoff() >= before {
				rate.adapt(exhausted)
			}
		}
	}
}

var undercover = heuristic{
	Name: "undercover",
	Doc:  "Fixes enough continuous variables to leave a mixed-integer linear problem, and searches that.",
	Run: schedule{on: cutRoot | fractionalNode | wholeNode, share: 0.05, needs: integers | subSearch,
		new: func(sub *subSearcher) heuristicFunc {
			calls, hasCover := 0, true
			return func(ctx context.Context, at *site) {
				if !hasCover {
					return
				}
				values, fixings := at.x, []fixing{}
				if calls++; at.best() != nil && calls%3 != 0 {
					values = at.best()
				}
				for _, j := range sub.graph().Cover(at.random) {
					fixings = append(fixings, fixing{j, values[j]})
				}
				if hasCover = len(fixings) > 0; hasCover {
					sub.search(ctx, fixings)
				}
			}
		}},
}
