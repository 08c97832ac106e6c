package discovery

import (
	"context"
	"fmt"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules"
)

// matchRuleFiles is the source whose knowledge stands in rule files.
func matchRuleFiles(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	result := pass.RuleFiles.MatchRows(ctx, pass.Ledger, pass.Rows, pass.Objective)
	pass.Warnings, pass.NearMisses = append(pass.Warnings, result.Warnings...), result.NearMisses
	for _, u := range result.Unproved {
		pass.Unproved = append(pass.Unproved, u.Rule.Name)
		pass.Warnings = append(pass.Warnings, fmt.Sprintf("%s: rule %s is unproved, and its row is not used: %s", u.Rule.File, u.Rule.Name, u.Cause))
	}
	groups, fans := make([]proposal.Group, len(result.Found)), map[*rules.Rule][][]proof.Fact{}
	for i, found := range result.Found {
		groups[i] = proposal.Group{Rule: proposal.Rule{Family: found.Rule.Family, Name: found.Rule.Name, Meaning: found.Rule.Meaning}, Facts: found.Facts}
		if fans[found.Rule] = append(fans[found.Rule], found.Fans...); len(found.Fans) > 0 {
			groups[i].Separate = func(_ context.Context, point derive.Point) []derive.Cut {
				return deepestOf(pass.View, fans[found.Rule], point)
			}
		}
	}
	return groups
}

// deepestOf returns the tangent of each fan that a point violates most.
func deepestOf(x *view.View, fans [][]proof.Fact, point derive.Point) (cuts []derive.Cut) {
	for _, fan := range fans {
		cutAt := func(i int) derive.Cut {
			f := fan[max(0, min(i, len(fan)-1))]
			return derive.Cut{Poly: x.Poly(f), Prove: func() proof.Fact { return f }}
		}
		deepest := 0
		for i, f := range fan {
			if point.Depth(x.Poly(f)) > point.Depth(x.Poly(fan[deepest])) {
				deepest = i
			}
		}
		cut := cutAt(deepest)
		cut.Around = func() []derive.Cut { return []derive.Cut{cutAt(deepest - 1), cutAt(deepest + 1)} }
		cuts = append(cuts, cut)
	}
	return cuts
}
