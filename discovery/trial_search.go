package discovery

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/discovery/internal/trial"
	"github.com/grcfind/grcfind/relax"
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
	if math.IsInf(s.best-s.plain, 0) || s.isSettled() || s.best-s.bound <= openGap*math.Abs(s.best) {
		return
	}
	rises, nodes := reaches(ctx, s.work, s.bound+flatShare*(s.best-s.bound))
	if rises || nodes < telltaleNodes || ctx.Err() != nil {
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

// reaches reports whether a short search from a solved relaxation lifts its bound to a target.
func reaches(ctx context.Context, root *relax.Relaxation, target float64) (reached bool, nodes int) {
	r := root.Clone()
	defer r.Close()
	r.Coarsen()
	limit := r.Work() + trialWork
	tree := trial.Tree{
		Relaxation: r, Root: &relax.Snapshot{}, Target: target, Choose: trial.Plainly,
		Solve:   func() float64 { return r.Refine(ctx, probeEffort).Bound },
		MayGoOn: func() bool { return r.Work() < limit && ctx.Err() == nil },
	}
	r.Save(tree.Root)
	bound, nodes := tree.Search()
	return bound >= target, nodes
}
