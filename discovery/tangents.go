package discovery

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/relax"
)

const (
	// Separation ends after maxTangentRounds, or when it is costly and the last tangentPatience of them have added little.
	maxTangentRounds, tangentPatience = 80, 3
	// leastDepth is the violation, as a share of a row's terms, from which a tangent is added.
	leastDepth = 1e-3
)

// tangentEffort is one round of the relaxation's own cuts between two of tangents.
var tangentEffort = relax.Effort{Rounds: 1, Patience: 1, Precision: 1e-4, Age: 6}

// tangent is a cut in a scratch relaxation. It is not proved yet, so nothing may rest on that relaxation's bound.
type tangent struct {
	derive.Cut
	group *group
	id    relax.RowID
}

func separates(groups []*group) bool {
	return slices.ContainsFunc(groups, func(g *group) bool { return g.separate != nil })
}

// addTangents gives the groups the rows of theirs that bind at the root, and those around them.
func (s *selector) addTangents(ctx context.Context, groups []*group) {
	seen := map[string]bool{}
	for _, r := range rowsOf(groups) {
		seen[s.index.Poly(r.fact).Key()] = true
	}
	for _, t := range s.bindingTangents(ctx, groups) {
		cuts, source, failures := []derive.Cut{t.Cut}, s.sourceOf[t.group.Name], s.index.Failures
		if t.Around != nil {
			cuts = append(cuts, t.Around()...)
		}
		for _, cut := range cuts {
			if key := cut.Poly.Key(); !seen[key] && ctx.Err() == nil {
				seen[key] = true
				if fact := cut.Prove(); fact != 0 && s.add(t.group.Rule, fact, "not tested") != nil {
					source.AddFindings(1)
				}
			}
		}
		source.AddFailures(s.index.Failures - failures)
	}
}

// bindingTangents separates until nothing is violated, even after the relaxation's own cuts have settled.
func (s *selector) bindingTangents(ctx context.Context, family []*group) (tangents []tangent) {
	scratch := s.work.Clone()
	defer scratch.Close()
	scratch.AddRows(presolvedRows(rowsOf(family)))
	bounds := []float64{scratch.Refine(ctx, tangentEffort).Bound}
	seen, workLimit := map[string]bool{}, scratch.Work()+max(3*s.testingWork, dearestTest*s.plainWork)
	mayGoOn := func() bool { return scratch.Work() < workLimit && ctx.Err() == nil && scratch.HasPoint() }
	for round, settled := 0, false; round < maxTangentRounds && mayGoOn(); round++ {
		found := violated(ctx, family, scratch.Value, seen)
		if len(found) == 0 && settled {
			break
		}
		for i, id := range scratch.AddRows(tangentRows(found)) {
			found[i].id = id
		}
		effort := tangentEffort
		if tangents, settled = append(tangents, found...), len(found) == 0; settled {
			effort = s.effort
			effort.Work = workLimit - scratch.Work()
		}
		bounds = append(bounds, scratch.Refine(ctx, effort).Bound)
		if scratch.Work()-s.work.Work() > s.testingWork/3 && s.hasStalled(bounds) {
			break
		}
	}
	if s.share(s.bound, bounds[0]) >= s.minGain && s.share(bounds[0], bounds[len(bounds)-1]) < s.minGain/10 {
		return nil // the first rows have given all
	}
	return slices.DeleteFunc(tangents, func(t tangent) bool { return scratch.HasPoint() && scratch.Dual(t.id) == 0 })
}

// hasStalled reports whether the bound has risen, but hardly in the last rounds.
func (s *selector) hasStalled(bounds []float64) bool {
	first, last := bounds[0], bounds[len(bounds)-1]
	return len(bounds) > tangentPatience && s.share(first, last) > leastDepth &&
		last-bounds[len(bounds)-1-tangentPatience] < max(s.minGain, leastDepth)*(last-first)
}

// violated returns the cuts that have not been seen, and that the point violates.
func violated(ctx context.Context, family []*group, point derive.Point, seen map[string]bool) (found []tangent) {
	for _, g := range family {
		if g.separate == nil {
			continue
		}
		for _, cut := range g.separate(ctx, point) {
			if key := cut.Poly.Key(); !seen[key] && point.Depth(cut.Poly) > leastDepth {
				seen[key], found = true, append(found, tangent{Cut: cut, group: g})
			}
		}
	}
	return found
}
