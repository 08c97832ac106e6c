package bnb

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/internal/incidence"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax"
)

const (
	// A sub-search may take subSearchShare of the work so far, or firstPointShare while there is no point.
	subSearchShare, firstPointShare = 0.08, 0.3
	// leastSubSearch and mostSubSearch bound that work.
	leastSubSearch, mostSubSearch = 1e7, 3e9
	// subSearchRounds is the most rounds of cuts in one of its nodes.
	subSearchRounds = 2
	// leastImprovement is the share of the gap by which a sub-search must expect to gain.
	leastImprovement = 0.005
	// firstFixingRate is the share of the integers that a neighbourhood fixes at first, and fixingStep its first change.
	firstFixingRate, fixingStep = 0.85, 0.2
)

// fixing is a value for a variable.
type fixing struct {
	variable int
	value    float64
}

// try applies the fixing, unless propagation refutes it. It saves the state from before in a snapshot.
func (f fixing) try(r *relax.Relaxation, before *relax.Snapshot) bool {
	r.Save(before)
	if r.Fix(f.variable, f.value) {
		return true
	}
	r.Restore(before)
	return false
}

// fixingRate is the share of the integers that a neighbourhood fixes. It falls when the neighbourhood proves to hold
// nothing better, and rises when it is too large to search, by ever smaller steps (Hendel, 2022).
type fixingRate struct{ offset, changes float64 }

func (f *fixingRate) of(count int) int {
	return int(math.Round(min(max(firstFixingRate+f.offset, 0), 1) * float64(count)))
}

func (f *fixingRate) adapt(exhausted bool) {
	const leastStep = 0.05
	f.changes++
	step, rate := max(fixingStep/math.Sqrt(f.changes), leastStep), firstFixingRate+f.offset
	if exhausted {
		f.offset -= step * rate
	} else {
		f.offset += min(step, (1-rate)/3)
	}
}

// subSearcher lets one worker's heuristics search a part of the root's box, on a copy of the relaxation.
type subSearcher struct {
	site       *site
	problem    Problem
	relaxation *relax.Relaxation
	graph      func() *incidence.Graph
	// solveNew ends each dive. It remembers the values of the integers that any sub-search has tried.
	solveNew heuristicFunc
	// copiesWork is the work on copies of the relaxation.
	copiesWork int64
}

func newSubSearcher(at *site, problem Problem, r *relax.Relaxation) *subSearcher {
	m := problem.Model
	graph := func() *incidence.Graph { return incidence.New(problem.System, len(m.Variables), len(m.Constraints)) }
	return &subSearcher{
		site: at, problem: problem, relaxation: r, graph: sync.OnceValue(graph), solveNew: solveNewAssignments(),
	}
}

// work returns what the sub-searches and the local solves have spent.
func (s *subSearcher) work() int64 { return s.site.searcher.Work() + s.copiesWork }

// allowance returns what one sub-search may spend now.
func (s *subSearcher) allowance() int64 {
	share := subSearchShare
	if s.site.tree.cutoff() == inf {
		share = firstPointShare
	}
	return int64(min(max(share*float64(s.relaxation.Work()), leastSubSearch), mostSubSearch))
}

// onCopy lets a heuristic work on a copy of the relaxation that has the root's box, and charges it for that.
func (s *subSearcher) onCopy(work func(r *relax.Relaxation)) {
	const copyingWork = 500 // for each row and column
	r := s.relaxation.Clone()
	defer r.Close()
	if s.site.occasion&anyNode != 0 {
		r.Restore(&s.site.tree.root)
	}
	r.Coarsen()
	work(r)
	columns, rows := r.Size()
	s.copiesWork += r.Work() - s.relaxation.Work() + copyingWork*int64(columns+rows)
}

// search runs a short branch and bound with some variables fixed, and reports whether that came to an end. Only its
// points leave it, so nothing that it discards bears on the bound.
func (s *subSearcher) search(ctx context.Context, fixings []fixing) (exhausted bool) {
	s.onCopy(func(r *relax.Relaxation) {
		limit := r.Work() + s.allowance() + s.work()
		if exhausted = !s.fix(r, fixings); exhausted {
			return
		}
		w := s.newSubWorker(r)
		w.left = append(w.left, &node{bound: -inf})
		for r.Work()+s.work() < limit {
			n := w.tree.exchange(ctx, 0, w.left)
			if exhausted = n == nil; exhausted {
				return
			}
			w.mostWork = limit - r.Work() - s.work()
			w.enter(n)
			w.process(ctx, n)
		}
	})
	return exhausted
}

// fix applies the fixings in turn, and reports whether the box may still hold a better point. Without a best point, the
// values come from an LP and may contradict each other, so a few that do are left out.
func (s *subSearcher) fix(r *relax.Relaxation, fixings []fixing) bool {
	const mostSkipped, savingWork = 0.2, 5 // as a share of the fixings, and for each column
	if s.site.tree.cutoff() < inf {
		return !slices.ContainsFunc(fixings, func(f fixing) bool { return !r.Fix(f.variable, f.value) })
	}
	columns, _ := r.Size()
	var before relax.Snapshot
	skipped := 0.0
	for _, f := range fixings {
		s.copiesWork += savingWork * int64(columns)
		if f.try(r, &before) {
			continue
		}
		if skipped++; skipped > mostSkipped*float64(len(fixings)) {
			return false
		}
	}
	return true
}

// newSubWorker returns the only worker of a tree whose root is r's box. It shares the best point and the local
// searcher.
func (s *subSearcher) newSubWorker(r *relax.Relaxation) *worker {
	outer, t := s.site.tree, newTree(Options{}, func() {})
	t.main, t.costs = outer.main, outer.costs.clone()
	t.open.depthFirst = true // its few nodes must reach some leaves
	if best, gap := t.incumbent().value, outer.gap(); gap < inf {
		t.ceiling = best - leastImprovement*min(gap, math.Abs(best))
	}
	r.TakeChanges(nil)
	r.Save(&t.root)
	inner := &primal{site: s.site.within(t), relaxation: r, start: r.Work(), accounts: []account{
		{Instance: plugin.Instance[schedule]{Plugin: lpPoint}, run: checkLPPoint},
		{Instance: plugin.Instance[schedule]{Plugin: localSolve}, run: s.solveNew},
	}}
	return &worker{fork: newFork(t, r), tree: t, problem: s.problem, primal: inner, rules: subSearchRules}
}
