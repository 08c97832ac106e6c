package bnb

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/relax"
)

var reliabilityBranching = branchingRule{
	Name: "strong-branching", Doc: "Solves both children of the candidates whose pseudocosts are not yet reliable.",
	Run: func() branchingFunc {
		b := &strongBrancher{workShare: workShare{allowance: 2e7, leastShare: 0.2, mostShare: 1, fullPay: 0.2}}
		return b.choose
	},
}

const (
	// reliableCount is the number of observations from which a pseudocost replaces strong branching.
	reliableCount = 12
	// strongDepth is the depth down to which candidates are tried in any case, since early choices matter most.
	strongDepth = 6
	// lookAhead is the number of candidates in a row that may fail to beat the best before the choice is made.
	lookAhead = 8
)

// childEffort solves a child roughly, and deletes none of its parent's cuts.
var childEffort = relax.Effort{Rounds: 1, Patience: 1, Age: math.MaxInt32, Iterations: 200}

// strongBrancher is reliability branching (Achterberg, Koch and Martin, 2005): candidates whose pseudocosts rest on few
// observations are judged by strong branching. If a child can be discarded, it narrows the node instead.
type strongBrancher struct {
	workShare
	parent relax.Snapshot
}

func (b *strongBrancher) choose(ctx context.Context, f *fork) (best split, _ verdict) {
	r, n := f.relaxation, f.node
	if n.bound == -inf || len(f.candidates) < 2 || !b.isAffordable(f.treeWork()) {
		return best, passed
	}
	bestScore, misses, saved := -1.0, 0, false
	for _, k := range f.rank() {
		c := f.candidates[k.index]
		s := newSplit(c)
		isUncertain := k.count < reliableCount || n.depth < strongDepth
		if isUncertain && b.isAffordable(f.treeWork()) && ctx.Err() == nil {
			if !saved {
				r.Save(&b.parent)
				saved = true
			}
			gains := b.solveChildren(ctx, f, &s)
			if f.mayNarrow && max(s.bounds[0], s.bounds[1]) >= f.cutoff() {
				keep := s.first
				r.Decide(s.column, s.ranges[keep])
				n.bound = max(n.bound, s.bounds[keep])
				return s, narrowed
			}
			k.score = f.priority(c, gains)
		}
		if misses++; k.score > bestScore {
			best, bestScore, misses = s, k.score, 0
		}
		if misses >= lookAhead {
			break
		}
	}
	return best, chosen
}

// solveChildren is strong branching: it solves both children of a split roughly, and returns their gains.
func (b *strongBrancher) solveChildren(ctx context.Context, f *fork, s *split) (gains [2]float64) {
	r, n := f.relaxation, f.node
	work, before := r.Work(), n.bound
	for way := range direction(2) {
		r.Narrow(s.column, s.ranges[way])
		s.bounds[way] = r.Refine(ctx, childEffort).Bound
		r.Restore(&b.parent)
		gains[way] = max(s.bounds[way]-n.bound, 0)
		f.costs.learn(s.column, s.kind, way, gains[way], s.distances[way])
	}
	if s.tried = true; s.bounds[1-s.first] < s.bounds[s.first] {
		s.first = 1 - s.first
	}
	n.bound = max(n.bound, min(s.bounds[0], s.bounds[1]))
	b.record(r.Work()-work, before, max(s.bounds[0], s.bounds[1]), f.cutoff())
	return gains
}
