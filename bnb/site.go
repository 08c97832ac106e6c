package bnb

import (
	"context"
	"math/rand/v2"
	"sync"

	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/internal/judge"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// site is all that a heuristic is handed: where the search stands, a local searcher, and a way to offer points.
type site struct {
	tree      *tree
	searcher  *local.Searcher
	judge     func() *judge.Judge
	random    *rand.Rand
	variables int
	integers  []int

	occasion occasion
	bound    float64 // of the box
	// x, lower, upper and ranges hold the LP point and the box, by the model's variables.
	x, lower, upper []float64
	ranges          []interval.Interval
	// credited is the name under which points are offered.
	credited string
}

func newSite(t *tree, problem Problem, id int) site {
	m := problem.Model
	at := site{
		tree: t, searcher: local.New(m, t.options.Engine), judge: sync.OnceValue(func() *judge.Judge { return judge.New(m) }),
		random: rand.New(rand.NewPCG(uint64(id), 1)), variables: len(m.Variables),
	}
	at.searcher.Seed(uint64(id))
	for j, v := range problem.System.Variables[:len(m.Variables)] {
		if v.Type != model.Continuous {
			at.integers = append(at.integers, j)
		}
	}
	return at
}

// within returns the site of a sub-search with the given tree.
func (at site) within(t *tree) site {
	at.tree, at.x, at.lower, at.upper, at.ranges = t, nil, nil, nil, nil
	return at
}

// read takes a relaxation's point and box, without the variables that were added to the model.
func (at *site) read(r *relax.Relaxation) {
	at.x, at.ranges = r.AppendPoint(at.x[:0])[:at.variables], r.AppendRanges(at.ranges[:0])[:at.variables]
	at.lower, at.upper = at.lower[:0], at.upper[:0]
	for _, x := range at.ranges {
		at.lower, at.upper = append(at.lower, x.Lo), append(at.upper, x.Hi)
	}
}

// best returns the best point, or nil.
func (at *site) best() []float64 { return at.tree.incumbent().point }

// isOpen reports whether there is time left, and the box may hold a better point.
func (at *site) isOpen(ctx context.Context) bool {
	return at.bound < at.tree.cutoff() && ctx.Err() == nil
}

func (at *site) offer(point local.Point, feasible bool) {
	if feasible && point.Objective < at.tree.incumbent().value {
		at.tree.offer(candidate(at.searcher, point, at.credited))
	}
}
