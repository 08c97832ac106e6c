package bnb

import (
	"context"
	"math"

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

// subSearchWork returns what one sub-search may spend now.
func (p *primal) subSearchWork() int64 {
	share := subSearchShare
	if p.tree.cutoff() == inf {
		share = firstPointShare
	}
	return int64(min(max(share*float64(p.relaxation.Work()), leastSubSearch), mostSubSearch))
}

// onCopy lets a heuristic work on a copy of the relaxation that has the root's box, and charges it for that.
func (p *primal) onCopy(work func(r *relax.Relaxation)) {
	const copyingWork = 500 // for each row and column
	r := p.relaxation.Clone()
	defer r.Close()
	if p.occasion&anyNode != 0 {
		r.Restore(&p.tree.root)
	}
	r.Coarsen()
	work(r)
	columns, rows := r.Size()
	p.copiesWork += r.Work() - p.relaxation.Work() + copyingWork*int64(columns+rows)
}

// searchNeighbourhood applies as many of the first fixings as the running heuristic's rate says, and searches the rest.
func (p *primal) searchNeighbourhood(ctx context.Context, fixings []fixing) {
	rate, before := &p.running.rate, p.tree.cutoff()
	exhausted := p.subSearch(ctx, fixings[:min(len(fixings), rate.of(len(p.integers)))])
	if p.tree.cutoff() >= before {
		rate.adapt(exhausted)
	}
}

// subSearch runs a short branch and bound with some variables fixed, and reports whether that came to an end. Only its
// points leave it, so nothing that it discards bears on the bound.
func (p *primal) subSearch(ctx context.Context, fixings []fixing) (exhausted bool) {
	p.onCopy(func(r *relax.Relaxation) {
		limit := r.Work() + p.subSearchWork() + p.work()
		if exhausted = !p.fix(r, fixings); exhausted {
			return
		}
		w := p.newSubWorker(ctx, r)
		w.left = append(w.left, &node{bound: -inf})
		for r.Work()+p.work() < limit {
			n := w.tree.exchange(ctx, 0, w.left)
			if exhausted = n == nil; exhausted {
				return
			}
			w.mostWork = limit - r.Work() - p.work()
			w.enter(n)
			w.process(ctx, n)
		}
	})
	return exhausted
}

// fix applies the fixings in turn, and reports whether the box may still hold a better point. Without a best point, the
// values come from an LP and may contradict each other, so a few that do are left out.
func (p *primal) fix(r *relax.Relaxation, fixings []fixing) bool {
	const mostSkipped, savingWork = 0.2, 5 // as a share of the fixings, and for each column
	columns, _ := r.Size()
	var before relax.Snapshot
	lenient, skipped := p.tree.cutoff() == inf, 0.0
	for _, f := range fixings {
		if lenient {
			r.Save(&before)
			p.copiesWork += savingWork * int64(columns)
		}
		if r.Fix(f.variable, f.value) {
			continue
		}
		if skipped++; !lenient || skipped > mostSkipped*float64(len(fixings)) {
			return false
		}
		r.Restore(&before)
	}
	return true
}

// newSubWorker returns the only worker of a tree whose root is r's box. It shares p's best point and local searcher.
func (p *primal) newSubWorker(ctx context.Context, r *relax.Relaxation) *worker {
	t := newTree(Options{}, func() {})
	t.main, t.costs = p.tree.main, p.tree.costs.clone()
	t.open.depthFirst = true // its few nodes must reach some leaves
	if best, gap := t.incumbent().value, p.tree.gap(); gap < inf {
		t.ceiling = best - leastImprovement*min(gap, math.Abs(best))
	}
	r.TakeChanges(nil)
	r.Save(&t.root)
	inner := &primal{
		tree: t, problem: p.problem, relaxation: r, searcher: p.searcher, judge: p.judge, outer: p, credited: p.credited,
		start: r.Work(), accounts: []account{unrecorded(lpPoint), unrecorded(localSolve)},
	}
	return &worker{tree: t, problem: p.problem, relaxation: r, primal: inner, rules: subSearchRules, start: r.Work()}
}
