package bnb

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/relax"
)

var periodDive = heuristic{
	Name: "period-dive",
	Doc:  "Dives on the mixed-integer relaxation from one end of the model to the other, and solves for the rest.",
	Run: schedule{
		on: firstLP | cutRoot | rootRound | fractionalNode, share: 0.2, needs: integers | noPoint | subSearch,
		new: newDiver,
	},
}

const (
	// diveWindow is the number of the earliest fractional variables among which a dive chooses.
	diveWindow = 8
	// A dead end takes back at least leastReleased roundings. A dive ends after mostStuck of them without progress.
	leastReleased, mostStuck = 4, 12
	// Repairs may take leastRepairWork, or what the dive took until its first dead end.
	leastRepairWork = 1e9
	// A kind of dive that has left at most nearEnd of its fractional variables is made again, up to mostRepeats times.
	nearEnd, mostRepeats = 0.35, 2
	// One call may spend diveAllowance, and diveMultiple times the work of the root's first solve.
	diveAllowance, diveMultiple = 5e7, 30
)

// diver is relax-and-fix with one variable at a time. In a model over periods, the graph of the rows is a long chain,
// so the distance from one of its ends puts the integers in the order of time. Fixing them in that order leaves the
// later periods free to make up for a poor choice, where a dive in any other order meets itself in the middle.
type diver struct {
	sub *subSearcher
	// order lists the variables by their distance from one end. Each dive starts where the last order ended.
	order []int
	// deadEnds counts, by variable, how often both of its roundings have failed. Such a variable goes earlier.
	deadEnds map[int]float64
	// dives counts the kinds of dive so far, and repeats how often the present one has been made again.
	dives, repeats int
	// allowance is the work of one call.
	allowance int64
}

func newDiver(sub *subSearcher) heuristicFunc {
	d := &diver{sub: sub, deadEnds: map[int]float64{}}
	return d.run
}

func (d *diver) run(ctx context.Context, at *site) {
	const divesPerCall = 2
	if d.order == nil {
		d.order = d.sub.graph().Around(at.integers[0], at.random)
		d.allowance = diveAllowance + diveMultiple*d.sub.relaxation.Work()
	}
	limit := d.sub.work() + d.allowance
	for made := 0; made < divesPerCall && at.best() == nil && d.sub.work() < limit; made++ {
		if d.repeats == 0 {
			d.order = d.sub.graph().Around(d.order[len(d.order)-1], at.random)
			d.sub.copiesWork += d.sub.graph().Work()
		}
		var cameNear bool
		d.sub.onCopy(func(r *relax.Relaxation) { cameNear = d.dive(ctx, at, r, r.Work()+limit-d.sub.work()) })
		if d.repeats++; !cameNear || d.repeats > mostRepeats {
			d.dives, d.repeats = d.dives+1, 0
		}
	}
}

// dive rounds until the LP point is whole, and then solves for the continuous variables. It reports whether few of its
// fractional variables were left at some time.
func (d *diver) dive(ctx context.Context, at *site, r *relax.Relaxation, limit int64) (cameNear bool) {
	path, start, atFirst := newDivePath(r), r.Work(), 0
	// stuck counts the dead ends since the path was last at its longest.
	stuck, longest := 0, 0
	for ctx.Err() == nil && r.Work() < limit {
		at.read(r)
		fractional := d.fractional(at)
		atFirst = max(atFirst, len(fractional))
		cameNear = cameNear || float64(len(fractional)) <= nearEnd*float64(atFirst)
		if len(fractional) == 0 {
			at.offer(at.searcher.Improve(ctx, at.x, nil, nil))
			break
		}
		first, other := d.choose(at, fractional)
		if path.extend(ctx, first) || path.extend(ctx, other) {
			continue
		}
		limit = min(limit, r.Work()+max(r.Work()-start, leastRepairWork)) // beyond that, a fresh dive is the better bet
		d.deadEnds[first.variable]++
		if stuck++; len(path.fixings) > longest {
			stuck, longest = 0, len(path.fixings)
		}
		if at.random.IntN(2) == 0 {
			first = other
		}
		d.sub.copiesWork += d.sub.graph().Work()
		nearest := d.sub.graph().Around(first.variable, at.random)
		if stuck > mostStuck || !path.repair(ctx, first, nearest, leastReleased+stuck) {
			break
		}
	}
	return cameNear
}

// fractional lists the integers that are not whole in the LP point, in the order of the dive.
func (d *diver) fractional(at *site) (variables []int) {
	for _, j := range d.order {
		_, isInteger := slices.BinarySearch(at.integers, j)
		if isInteger && math.Abs(at.x[j]-math.Round(at.x[j])) > nearlyWhole {
			variables = append(variables, j)
		}
	}
	return variables
}

// choose picks the next rounding, and its opposite. Pairs of dives take turns to round down, which commits to least, to
// the nearest whole number, and up, which settles most.
func (d *diver) choose(at *site, fractional []int) (first, other fixing) {
	const noise = 0.3
	threshold := [...]float64{1, 0.5, 0}[d.dives/2%3] // a fraction above this is rounded up
	bestScore := math.Inf(-1)
	for _, j := range fractional[:min(len(fractional), diveWindow)] {
		below := math.Floor(at.x[j])
		fraction := at.x[j] - below
		if score := math.Abs(fraction-threshold) + d.deadEnds[j] + noise*at.random.Float64(); score > bestScore {
			first, other, bestScore = fixing{j, below}, fixing{j, below + 1}, score
			if fraction > threshold {
				first, other = other, first
			}
		}
	}
	return first, other
}
