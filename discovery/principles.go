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
	// After the principles have closed telling of the gap, what was rejected is tried again, unless the rest of the gap is
	// less than settledGap of the best value.
	telling, settledGap = 0.3, 1e-3
)

// testPrinciples tests each principle. If they pay, then the rows that gained too little of the whole gap are measured
// again, against what is left of it.
func (t *comparison) testPrinciples(ctx context.Context) {
	start := t.bound
	t.byBoundAlone = true
	t.testEachPrinciple(ctx)
	t.priceProducts(ctx)
	if t.gainShare(start, t.bound) < telling || t.best-t.bound < settledGap*math.Abs(t.best) {
		return
	}
	whole := t.plain
	t.plain, t.spent = t.bound, 0
	for units := t.units(); len(units) > 0; units = units[1:] {
		t.test(ctx, units)
	}
	t.testEachPrinciple(ctx)
	t.plain = whole
}

// testEachPrinciple tests the groups of each together: first without its supplements, and then with them.
func (t *comparison) testEachPrinciple(ctx context.Context) {
	var families []string
	for _, g := range t.groups {
		if g.Principle && !g.separated && !slices.Contains(families, g.Family) {
			families = append(families, g.Family)
		}
	}
	for _, family := range families {
		for _, supplements := range []bool{false, true} {
			unit := slices.DeleteFunc(slices.Clone(t.groups), func(g *group) bool {
				return !g.Principle || g.separated || g.Family != family || g.Supplement && !supplements
			})
			isOpen := func(g *group) bool {
				isNew := len(rowsOf([]*group{g})) > 0 || g.separate != nil && len(g.rows) == 0
				return isNew && g.Supplement == supplements && !(g.tested && g.testedAt == t.bound)
			}
			if slices.ContainsFunc(unit, isOpen) {
				t.dropAhead()
				t.test(ctx, [][]*group{append(unit, t.companions(unit)...)})
			}
			for _, g := range unit {
				g.tested, g.testedAt = true, t.bound
			}
		}
	}
}

// companions returns the rejected groups that bring no term, but share a product or a new variable with some groups. A row
// on the model's products often gains nothing until a principle has tied those to something else.
func (t *comparison) companions(unit []*group) (companions []*group) {
	ring, held := t.system.Ring, map[symbolic.Mono]bool{}
	for _, r := range rowsOf(unit) {
		for _, term := range r.presolved.Body {
			held[term.Mono] = !ring.IsVariable(term.Mono) || len(t.newVariablesIn(term.Mono.Term())) > 0
		}
	}
	anyTerm := func(g *group, passes func(symbolic.Term) bool) bool {
		return slices.ContainsFunc(rowsOf([]*group{g}), func(r *row) bool { return slices.ContainsFunc(r.presolved.Body, passes) })
	}
	isNew := func(term symbolic.Term) bool {
		return !t.index.Has(term.Mono) ||
			slices.ContainsFunc(t.newVariablesIn(term.Mono.Term()), func(x symbolic.Atom) bool { return len(t.index.RowsWith(x)) == 0 })
	}
	for _, g := range t.groups {
		if !g.separated && g.separate == nil && !slices.Contains(unit, g) &&
			(separates(unit) && !g.Supplement || anyTerm(g, func(term symbolic.Term) bool { return held[term.Mono] })) &&
			!anyTerm(g, isNew) {
			companions = append(companions, g)
		}
	}
	return companions
}
