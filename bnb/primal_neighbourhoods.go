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
	Run: schedule{on: cutRoot | fractionalNode, share: 0.04, needs: integers | subSearch, run: func(ctx context.Context, p *primal) {
		p.searchNeighbourhood(ctx, p.agreeing(func(j int) float64 { return math.Round(p.x[j]) }))
	}},
}

var rins = heuristic{
	Name: "rins", Doc: "Fixes the integers on which the LP point and the best point agree, and searches the rest.",
	Run: schedule{on: fractionalNode | wholeNode, share: 0.08, needs: integers | bestPoint | subSearch, run: func(ctx context.Context, p *primal) {
		best := p.tree.incumbent().point
		p.searchNeighbourhood(ctx, p.agreeing(func(j int) float64 { return best[j] }))
	}},
}

var vicinity = heuristic{
	Name: "vicinity", Doc: "Frees the integers of the best point that lie near one in the graph of the rows, and searches them.",
	Run: schedule{on: fractionalNode | wholeNode, share: 0.08, needs: integers | bestPoint | subSearch, run: func(ctx context.Context, p *primal) {
		best := p.tree.incumbent().point
		p.searchNeighbourhood(ctx, p.farthestFirst(func(j int) float64 { return best[j] }))
	}},
}

var undercover = heuristic{
	Name: "undercover", Doc: "Fixes enough continuous variables to leave a mixed-integer linear problem, and searches that.",
	Run: schedule{on: cutRoot | fractionalNode | wholeNode, share: 0.05, needs: integers | subSearch, run: func(ctx context.Context, p *primal) {
		values, fixings := p.x, []fixing{}
		if best := p.tree.incumbent().point; best != nil && p.running.calls%3 != 2 {
			values = best
		}
		for _, j := range p.graph().Cover(p.random) {
			fixings = append(fixings, fixing{j, values[j]})
		}
		if len(fixings) == 0 {
			p.running.Run.on = 0 // there will never be a cover
			return
		}
		p.subSearch(ctx, fixings)
	}},
}

// agreeing lists the integers whose LP value is their target. Those near a random one come last, so that the ones that
// the fixing rate leaves free can change together.
func (p *primal) agreeing(target func(j int) float64) (fixings []fixing) {
	return slices.DeleteFunc(p.farthestFirst(target), func(f fixing) bool { return math.Abs(p.x[f.variable]-f.value) > nearlyWhole })
}

// farthestFirst lists the integers by their distance from a random one, in the graph of the rows.
func (p *primal) farthestFirst(target func(j int) float64) (fixings []fixing) {
	for _, j := range slices.Backward(p.graph().Around(p.integers[p.random.IntN(len(p.integers))], p.random)) {
		if _, isInteger := slices.BinarySearch(p.integers, j); isInteger {
			fixings = append(fixings, fixing{j, target(j)})
		}
	}
	p.copiesWork += p.graph().Work()
	return fixings
}
