package bnb

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/relax"
)

var periodDive = heuristic{
	Name: "period-dive", Doc: "Dives on the mixed-integer relaxation from one end of the model to the other, and solves for the rest.",
	Run: schedule{on: firstLP | cutRoot | rootRound | fractionalNode, share: 0.2, needs: integers | noPoint | subSearch, new: newDiver},
}

const (
	// diveWindow is the number of the earliest fractional variables among which a dive chooses.
	diveWindow = 8
	// mostBacktracks is the number of dead ends that one dive may back out of.
	mostBacktracks = 6
	// One call may spend diveAllowance, and diveMultiple times the work of the root's first solve.
	diveAllowance, diveMultiple = 5e7, 30
)

var diveEffort = relax.Effort{Rounds: 1, Patience: 1, Age: 5}

// diver is relax-and-fix with one variable at a time. In a model over periods, the graph of the rows is a long chain, so
// the distance from one of its ends puts the integers in the order of time. Fixing them in that order leaves the later
// periods free to make up for a poor choice, where a dive in any other order meets itself in the middle.
type diver struct {
	sub *subSearcher
	// order lists the variables by their distance from one end. Each dive starts where the last order ended.
	order []int
	// deadEnds counts, by variable, how often both of its roundings have failed. Such a variable goes earlier.
	deadEnds map[int]float64
	dives    int
	// allowance is the work of one call.
	allowance int64
}

func newDiver(sub *subSearcher) heuristicFunc {
	d := &diver{sub: sub, deadEnds: map[int]float64{}}
	return d.run
}

func (d *diver) run(ctx context.Context, at *site) {
	const divesPerCall = 2 // one from each end
	if d.order == nil {
		d.order = d.sub.graph().Around(at.integers[0], at.random)
		d.allowance = diveAllowance + diveMultiple*d.sub.relaxation.Work()
	}
	limit := d.sub.work() + d.allowance
	for made := 0; made < divesPerCall && at.best() == nil && d.sub.work() < limit; made++ {
		d.order = d.sub.graph().Around(d.order[len(d.order)-1], at.random)
		d.sub.copiesWork += d.sub.graph().Work()
		d.sub.onCopy(func(r *relax.Relaxation) { d.dive(ctx, at, r, r.Work()+limit-d.sub.work()) })
		d.dives++
	}
}

// decision is one rounding of a dive.
type decision struct {
	before       relax.Snapshot
	variable     int
	first, other float64
	flipped      bool
}

// dive rounds until the LP point is whole, and then solves for the continuous variables.
func (d *diver) dive(ctx context.Context, at *site, r *relax.Relaxation, limit int64) {
	holds := func(j int, value float64) bool {
		return r.Fix(j, value) && !r.Refine(ctx, diveEffort).Infeasible && r.HasPoint()
	}
	var path []*decision // the last few, which are all that it may go back to
	backtracks := 0
	for ctx.Err() == nil && r.Work() < limit {
		at.read(r)
		last := d.choose(at)
		if last == nil {
			at.offer(at.searcher.Improve(ctx, at.x, nil, nil))
			return
		}
		r.Save(&last.before)
		path = append(path[max(0, len(path)-mostBacktracks):], last)
		for ok := holds(last.variable, last.first); !ok; {
			if last = path[len(path)-1]; !last.flipped {
				last.flipped = true
				r.Restore(&last.before)
				ok = holds(last.variable, last.other)
				continue
			}
			d.deadEnds[last.variable]++
			path = path[:len(path)-1]
			if backtracks++; backtracks > mostBacktracks || len(path) == 0 {
				return
			}
		}
	}
}

// choose picks the next rounding, or nil if the LP point is whole. Pairs of dives take turns to round down, which
// commits to least, to the nearest whole number, and up, which settles most.
func (d *diver) choose(at *site) (best *decision) {
	const noise = 0.3
	threshold := [...]float64{1, 0.5, 0}[d.dives/2%3] // a fraction above this is rounded up
	bestScore, seen := math.Inf(-1), 0
	for _, j := range d.order {
		_, isInteger := slices.BinarySearch(at.integers, j)
		below := math.Floor(at.x[j])
		fraction := at.x[j] - below
		if !isInteger || min(fraction, 1-fraction) <= nearlyWhole {
			continue
		}
		if score := math.Abs(fraction-threshold) + d.deadEnds[j] + noise*at.random.Float64(); score > bestScore {
			best, bestScore = &decision{variable: j, first: below, other: below + 1}, score
			if fraction > threshold {
				best.first, best.other = best.other, best.first
			}
		}
		if seen++; seen == diveWindow {
			break
		}
	}
	return best
}
