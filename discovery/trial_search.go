package discovery

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// trialWork is the LP work of one trial search, and telltaleNodes the number of nodes from which it shows anything.
	trialWork, telltaleNodes = 2e7, 50
	// A tree is flat if its bound rises by less than flatShare of the gap, and makes headway if by headwayShare.
	flatShare, headwayShare = 0.001, 0.15
)

// dropIfTreeStalls takes back all rows if the tree is flat with them, and makes headway without.
//
// Rows that add up to a bound on the objective give every node the same value. They then prune nothing, and leave
// branching nothing to go by. That is worth the better bound only where the tree would get nowhere anyway.
func (s *selector) dropIfTreeStalls(ctx context.Context, plain *relax.Relaxation) {
	if math.IsInf(s.best-s.plain, 0) || s.isSettled() || s.best-s.bound <= openGap*math.Abs(s.best) || s.plainWork > trialWork/2 {
		return
	}
	if rises, nodes := reaches(ctx, s.work, s.bound+flatShare*(s.best-s.bound)); rises || nodes < telltaleNodes || ctx.Err() != nil {
		return
	}
	if rises, _ := reaches(ctx, plain, s.plain+headwayShare*(s.best-s.plain)); !rises {
		return
	}
	decide(s.keptRows(), false, "raises the root bound, but a trial search then stalls, while it makes headway without")
	for _, g := range s.groups {
		g.gain = 0
	}
	s.work.Close()
	s.work, s.bound = plain.Clone(), s.plain
}

// node is a box of a trial search: the branchings that lead to it, and its parent's bound.
type node struct {
	branchings []relax.Change
	bound      float64
}

// reaches reports whether a short best-first search from a solved relaxation lifts its bound to a target. It branches as
// a plain solver would, on the most fractional variable or else on the term whose error costs most.
func reaches(ctx context.Context, root *relax.Relaxation, target float64) (reached bool, nodes int) {
	r := root.Clone()
	defer r.Close()
	r.Coarsen()
	var top relax.Snapshot
	r.Save(&top)
	open, limit := []node{{bound: math.Inf(-1)}}, r.Work()+trialWork
	var candidates []relax.Candidate
	for ; len(open) > 0 && r.Work() < limit && ctx.Err() == nil; nodes++ {
		n := open[0]
		r.Restore(&top)
		for _, c := range n.branchings {
			r.Narrow(c.Column, c.Range)
		}
		if n.bound, open = max(n.bound, r.Refine(ctx, probeEffort).Bound), open[1:]; n.bound >= target {
			continue
		}
		if candidates = candidates[:0]; r.HasPoint() {
			candidates = r.Candidates(candidates)
		}
		if len(candidates) == 0 { // the LP point is feasible, or the node cannot be judged
			continue
		}
		at, _ := slices.BinarySearchFunc(open, n.bound, func(other node, bound float64) int { return cmp.Or(cmp.Compare(other.bound, bound), -1) })
		for _, half := range halves(slices.MaxFunc(candidates, compareCandidates)) {
			open = slices.Insert(open, at, node{append(slices.Clip(n.branchings), half), n.bound})
		}
	}
	return len(open) == 0, nodes
}

func compareCandidates(a, b relax.Candidate) int {
	fraction := func(c relax.Candidate) float64 {
		if !c.Fractional {
			return 0
		}
		return math.Abs(c.Value - math.Round(c.Value))
	}
	// Of the two factors of a product, which share its error, the one nearer the middle of its range is divided.
	centred := func(c relax.Candidate) float64 {
		return 0.1 + min(c.Value-c.Range.Lo, c.Range.Hi-c.Value, math.MaxFloat64)/min(c.Range.Hi-c.Range.Lo, math.MaxFloat64)
	}
	return cmp.Or(cmp.Compare(fraction(a), fraction(b)), cmp.Compare(a.Effect*centred(a), b.Effect*centred(b)), cmp.Compare(a.Violation, b.Violation))
}

func halves(c relax.Candidate) [2]relax.Change {
	below := c.Value
	if !c.Fractional && c.Range.IsBounded() {
		below = c.Value/2 + c.Range.Lo/4 + c.Range.Hi/4
	}
	above := below
	if c.Integer {
		below = min(math.Floor(below), c.Range.Hi-1)
		above = below + 1
	}
	return [2]relax.Change{{Column: c.Column, Range: interval.Interval{Lo: math.Inf(-1), Hi: below}}, {Column: c.Column, Range: interval.Interval{Lo: above, Hi: math.Inf(1)}}}
}
