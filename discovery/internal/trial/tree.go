package trial

import (
	"cmp"
	"math"
	"slices"

	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Tree is a short best-first search, which only shows how far branching lifts a bound. It seeks no points.
type Tree struct {
	Relaxation *relax.Relaxation
	Root       *relax.Snapshot
	// Target is the bound from which a node is of no interest. Choose may lower it.
	Target float64
	// Solve returns the bound of the relaxation's box, and MayGoOn whether there is work left.
	Solve   func() float64
	MayGoOn func() bool
	// Choose picks a candidate to divide a node by. A node for which it picks none is given up.
	Choose func(candidates []relax.Candidate, bound float64) (relax.Candidate, bool)
}

// node is a box of the tree: the branchings that lead to it, and its parent's bound.
type node struct {
	branchings []relax.Change
	bound      float64
}

// Search returns the least bound of the nodes left open, but at most the target, and the number of nodes solved.
func (t *Tree) Search() (bound float64, nodes int) {
	r, open := t.Relaxation, []node{{bound: math.Inf(-1)}}
	var candidates []relax.Candidate
	for ; len(open) > 0 && open[0].bound < t.Target && t.MayGoOn(); nodes++ {
		n := open[0]
		open = open[1:]
		r.Restore(t.Root)
		for _, c := range n.branchings {
			r.Narrow(c.Column, c.Range)
		}
		if n.bound = max(n.bound, t.Solve()); n.bound >= t.Target {
			continue
		}
		if candidates = candidates[:0]; r.HasPoint() {
			candidates = r.Candidates(candidates)
		}
		chosen, found := t.Choose(candidates, n.bound)
		if !found {
			continue
		}
		at, _ := slices.BinarySearchFunc(open, n.bound, func(other node, bound float64) int {
			return cmp.Or(cmp.Compare(other.bound, bound), -1)
		})
		for _, half := range halves(chosen) {
			branchings := append(slices.Clip(n.branchings), relax.Change{Column: chosen.Column, Range: half})
			open = slices.Insert(open, at, node{branchings, n.bound})
		}
	}
	if len(open) == 0 {
		return t.Target, nodes
	}
	return min(t.Target, open[0].bound), nodes
}

// Plainly chooses as a plain solver would: the most fractional variable, or else the term whose error costs most.
func Plainly(candidates []relax.Candidate, _ float64) (relax.Candidate, bool) {
	if len(candidates) == 0 { // the LP point is feasible, or the node cannot be judged
		return relax.Candidate{}, false
	}
	return slices.MaxFunc(candidates, func(a, b relax.Candidate) int {
		return cmp.Or(cmp.Compare(fraction(a), fraction(b)),
			cmp.Compare(a.Effect*centred(a), b.Effect*centred(b)), cmp.Compare(a.Violation, b.Violation))
	}), true
}

func fraction(c relax.Candidate) float64 {
	if !c.Fractional {
		return 0
	}
	return math.Abs(c.Value - math.Round(c.Value))
}

// centred favours, of two factors that share a product's error, the one nearer the middle of its range.
func centred(c relax.Candidate) float64 {
	room := min(c.Value-c.Range.Lo, c.Range.Hi-c.Value, math.MaxFloat64)
	return 0.1 + room/min(c.Range.Hi-c.Range.Lo, math.MaxFloat64)
}

func halves(c relax.Candidate) [2]interval.Interval {
	below := c.Value
	if !c.Fractional && c.Range.IsBounded() {
		below = c.Value/2 + c.Range.Lo/4 + c.Range.Hi/4
	}
	above := below
	if c.Integer {
		below = min(math.Floor(below), c.Range.Hi-1)
		above = below + 1
	}
	return [2]interval.Interval{{Lo: math.Inf(-1), Hi: below}, interval.AtLeast(above)}
}
