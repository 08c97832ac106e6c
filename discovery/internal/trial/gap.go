// Package trial solves a root relaxation again with something changed, to test a claim about its gap.
package trial

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// All trials together may take baseWork, and workShare of what the relaxation has cost so far.
const baseWork, workShare = 2e7, 0.3

// effort is that of one trial.
var effort = relax.Effort{Rounds: 20, Patience: 2, Precision: 1e-4, Age: 6}

// Gap holds a solved relaxation, and the value of a feasible point. Each trial returns a share of the gap between
// the two.
type Gap struct {
	ctx         context.Context
	r           *relax.Relaxation
	root        relax.Snapshot
	bound, best float64
	workLimit   int64
}

// NewGap takes over a relaxation. It first solves it again unchanged, so that no trial gets credit for mere effort.
func NewGap(ctx context.Context, r *relax.Relaxation, best float64) *Gap {
	t := &Gap{ctx: ctx, r: r, best: best, workLimit: r.Work() + baseWork + int64(workShare*float64(r.Work()))}
	if !r.StartsWarm() { // no trial would finish
		t.workLimit = 0
	}
	control := t.solve()
	if t.bound = control.Bound; control.Unfinished {
		t.bound, t.workLimit = math.Inf(-1), 0
	}
	r.Save(&t.root)
	return t
}

func (t *Gap) mayGoOn() bool { return t.r.Work() < t.workLimit && t.ctx.Err() == nil }

func (t *Gap) solve() relax.Result {
	if !t.mayGoOn() {
		return relax.Result{Bound: math.Inf(-1), Unfinished: true}
	}
	limited := effort
	limited.Work = t.workLimit - t.r.Work()
	return t.r.Refine(t.ctx, limited)
}

// share is 0 if the first solve has left no gap to measure by.
func (t *Gap) share(bound float64) float64 {
	if !(bound > t.bound) || !(t.best > t.bound) || math.IsInf(t.bound, 0) {
		return 0
	}
	return min(1, (bound-t.bound)/(t.best-t.bound))
}

// FixIntegers gives the integer variables their values at the feasible point, and leaves the relaxation solved there.
// That is one leaf of the tree over the integers, so exact integers close at most the share that it returns.
func (t *Gap) FixIntegers(values map[symbolic.Atom]float64) (atMost float64) {
	t.r.Restore(&t.root)
	for _, atom := range slices.Sorted(maps.Keys(values)) {
		t.r.Restrict(atom, interval.Point(math.Round(values[atom])))
	}
	if result := t.solve(); !result.Unfinished && !math.IsInf(t.bound, 0) {
		return t.share(result.Bound)
	}
	return 1
}

// BranchOnIntegers divides only the ranges of fractional variables. Exact integers close at least the share that it
// returns.
func (t *Gap) BranchOnIntegers() (atLeast float64) {
	tree := Tree{Relaxation: t.r, Root: &t.root, Target: t.best, MayGoOn: t.mayGoOn}
	tree.Solve = func() float64 { return t.solve().Bound }
	tree.Choose = func(candidates []relax.Candidate, bound float64) (relax.Candidate, bool) {
		chosen, _ := Plainly(candidates, bound)
		if !chosen.Fractional { // the tree's bound cannot pass this leaf
			tree.Target = bound
		}
		return chosen, chosen.Fractional
	}
	bound, _ := tree.Search()
	return t.share(bound)
}

// fractional lists the integer variables that the last solve left between whole numbers.
func (t *Gap) fractional() []relax.Candidate {
	if !t.r.HasPoint() {
		return nil
	}
	return slices.DeleteFunc(t.r.Candidates(nil), func(c relax.Candidate) bool { return !c.Fractional })
}

// Dive rounds one integer after another, up if it can, and reports whether it leaves the relaxation solved at a point
// where all are whole. It stands in for FixIntegers where no feasible point is known.
func (t *Gap) Dive() bool {
	const divingWork = 1e8
	t.workLimit += divingWork
	var before relax.Snapshot
	for open := t.fractional(); len(open) > 0; open = t.fractional() {
		c := slices.MaxFunc(open, func(a, b relax.Candidate) int {
			return cmp.Compare(a.Value-math.Floor(a.Value), b.Value-math.Floor(b.Value))
		})
		t.r.Save(&before)
		holds := func(value float64) bool {
			t.r.Restore(&before)
			t.r.Narrow(c.Column, interval.Point(value))
			return !math.IsInf(t.solve().Bound, 0)
		}
		if !holds(math.Ceil(c.Value)) && !holds(math.Floor(c.Value)) {
			return false
		}
	}
	return t.r.HasPoint()
}

// Halve moves both ends of each variable's range halfway to its value at the feasible point, and returns the gain.
func (t *Gap) Halve(ring *symbolic.Ring, values map[symbolic.Atom]float64) float64 {
	t.r.Restore(&t.root)
	halves := map[symbolic.Atom]interval.Interval{}
	for atom, value := range values {
		x := t.r.Range(ring.MonoOf(atom))
		halves[atom] = interval.Interval{Lo: (x.Lo + x.Clamp(value)) / 2, Hi: (x.Hi + x.Clamp(value)) / 2}
	}
	for _, atom := range slices.Sorted(maps.Keys(halves)) {
		t.r.Restrict(atom, halves[atom])
	}
	return t.share(t.solve().Bound)
}
