package discovery

import (
	"context"
	"fmt"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
)

// matchRuleFiles is the source whose knowledge stands in rule files.
func matchRuleFiles(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	result := pass.RuleFiles.MatchRows(ctx, pass.Ledger, pass.Rows, pass.Objective)
	pass.Warnings, pass.NearMisses = append(pass.Warnings, result.Warnings...), result.NearMisses
	for _, u := range result.Unproved {
		pass.Unproved = append(pass.Unproved, u.Rule.Name)
		pass.Warnings = append(pass.Warnings, fmt.Sprintf("%s: rule %s is unproved, and its row is not used: %s", u.Rule.File, u.Rule.Name, u.Cause))
	}
	groups := make([]proposal.Group, len(result.Found))
	for i, found := range result.Found {
		groups[i] = proposal.Group{Rule: proposal.Rule{Family: found.Rule.Family, Name: found.Rule.Name, Meaning: found.Rule.Meaning}, Facts: found.Facts}
	}
	return groups
}
