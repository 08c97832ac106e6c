package discovery

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

const (
	// principleBurden is the least factor by which the rows of a principle must pass the usual gain.
	principleBurden = 5
	// After the principles have closed telling of the gap, what was rejected is tried again, unless the rest of the gap
	// is less than settledGap of the best value.
	telling, settledGap = 0.1, 1e-3
	// What is left then counts as at least leastYardstick of the whole gap, so that no crumb buys many rows.
	leastYardstick = 0.2
)

// testPrinciples tests each principle. If they pay, then the rows that gained too little of the whole gap are measured
// again, against what is left of it.
func (t *comparison) testPrinciples(ctx context.Context) {
	start := t.bound
	t.byBoundAlone, t.testedAt = true, map[string]float64{}
	t.testEachPrinciple(ctx)
	t.priceProducts(ctx)
	if t.gainShare(start, t.bound) < telling || t.best-t.bound < settledGap*math.Abs(t.best) {
		return
	}
	whole := t.plain
	if t.spent = 0; !math.IsInf(t.best, 1) {
		t.plain = min(t.bound, t.best-leastYardstick*(t.best-whole))
	}
	t.testInTurn(ctx, t.units())
	t.testEachPrinciple(ctx)
	t.plain = whole
}

// testEachPrinciple tests the families in turn, unless nothing has changed since their last test.
func (t *comparison) testEachPrinciple(ctx context.Context) {
	var families []string
	for _, g := range t.groups {
		if g.Principle && !g.separated && !slices.Contains(families, g.Family) {
			families = append(families, g.Family)
		}
	}
	for _, family := range families {
		unit := slices.DeleteFunc(slices.Clone(t.groups), func(g *group) bool { return !g.Principle || g.Family != family })
		if last, tested := t.testedAt[family]; (!tested || last != t.bound) && (len(rowsOf(unit)) > 0 || !tested) {
			t.testPrinciple(ctx, unit)
		}
		t.testedAt[family] = t.bound
	}
}

// testPrinciple first solves with all that might help: the groups, their companions and their supplements. Most
// principles fail there, after one solve. Otherwise it tests the shortest of those three lists that gains nearly as
// much.
func (t *comparison) testPrinciple(ctx context.Context, groups []*group) bool {
	const nearly = 0.9
	core := slices.DeleteFunc(slices.Clone(groups), func(g *group) bool { return g.Supplement })
	accompanied := slices.Concat(core, t.companions(core))
	supplements := slices.DeleteFunc(slices.Clone(groups), func(g *group) bool { return !g.Supplement })
	whole := slices.Concat(accompanied, supplements)
	t.dropAhead()
	if len(rowsOf(core)) == 0 && t.work.HasPoint() && len(violated(ctx, core, t.work.Value, map[string]bool{})) == 0 {
		decide(rowsOf(groups), false, "gives no worthwhile gain in the bound")
		return false
	}
	if t.spent = 0; len(core) == 0 || len(whole) == len(core) || t.reasonNotToTest(ctx) != "" {
		return t.testWithSpellings(ctx, groups)
	}
	if separates(core) {
		t.addTangents(ctx, whole)
	}
	most := t.gainWith(ctx, whole)
	if most < principleBurden*t.minGain {
		decide(rowsOf(groups), false, "gives no worthwhile gain in the bound")
		return false
	}
	for _, shorter := range [][]*group{core, accompanied} {
		if len(shorter) < len(whole) && t.gainWith(ctx, shorter) >= nearly*most {
			decide(rowsOf(groups), false, "adds too little to the other rows of its principle")
			return t.testWithSpellings(ctx, shorter)
		}
	}
	return t.testWithSpellings(ctx, whole)
}

// gainWith returns the share of the gap that some groups would close.
func (t *comparison) gainWith(ctx context.Context, groups []*group) float64 {
	with, effort := t.work.Clone(), t.effort
	defer with.Close()
	if with.AddRows(presolvedRows(rowsOf(groups))); effort.Work > 0 {
		effort.Work = min(effort.Work, max(t.testingWork, dearestTest*t.plainWork))
	}
	return t.gainShare(t.bound, with.Refine(ctx, effort).Bound)
}

func (t *comparison) testWithSpellings(ctx context.Context, groups []*group) bool {
	kept := t.test(ctx, [][]*group{groups})
	if kept && t.Goal != OwnSearch {
		t.addExpansions()
	}
	return kept
}

// companions returns the rejected groups that bring no term, but share a product or a new variable with some groups. A
// row on the model's products often gains nothing until a principle has tied those to something else.
func (t *comparison) companions(unit []*group) (companions []*group) {
	ring, held := t.system.Ring, map[symbolic.Mono]bool{}
	for _, r := range rowsOf(unit) {
		for _, term := range r.presolved.Body {
			held[term.Mono] = !ring.IsVariable(term.Mono) || len(t.newVariablesIn(term.Mono.Term())) > 0
		}
	}
	anyTerm := func(g *group, passes func(symbolic.Term) bool) bool {
		holdsOne := func(r *row) bool { return slices.ContainsFunc(r.presolved.Body, passes) }
		return slices.ContainsFunc(rowsOf([]*group{g}), holdsOne)
	}
	isHeld := func(term symbolic.Term) bool { return held[term.Mono] }
	isInNoRow := func(x symbolic.Atom) bool { return len(t.index.RowsWith(x)) == 0 }
	isNew := func(term symbolic.Term) bool {
		return !t.index.Has(term.Mono) || slices.ContainsFunc(t.newVariablesIn(term.Mono.Term()), isInNoRow)
	}
	for _, g := range t.groups {
		if !g.separated && g.separate == nil && !slices.Contains(unit, g) &&
			(separates(unit) && !g.Supplement || anyTerm(g, isHeld)) &&
			!anyTerm(g, isNew) {
			companions = append(companions, g)
		}
	}
	return companions
}
