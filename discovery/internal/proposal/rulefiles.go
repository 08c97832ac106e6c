package proposal

import (
	"context"
	"fmt"

	"github.com/grcfind/grcfind/rules"
)

// MatchRuleFiles is the source whose knowledge stands in rule files.
func MatchRuleFiles(ctx context.Context, pass *Pass) []Group {
	result := pass.RuleFiles.Match(ctx, pass.View, pass.Networks)
	pass.Warnings, pass.NearMisses = append(pass.Warnings, result.Warnings...), result.NearMisses
	for _, u := range result.Unproved {
		pass.Unproved = append(pass.Unproved, u.Rule.Name)
		pass.Warnings = append(pass.Warnings, fmt.Sprintf("%s: rule %s is unproved, and its row is not used: %s",
			u.Rule.File, u.Rule.Name, u.Cause))
	}
	var groups []Group
	tangents := map[*rules.Rule]Separators{}
	for _, found := range result.Found {
		for _, family := range found.Tangents {
			tangents[found.Rule] = append(tangents[found.Rule], family.Separate)
		}
	}
	for _, found := range result.Found {
		rule := Rule{Family: found.Rule.Family, Name: found.Rule.Name, Meaning: found.Rule.Meaning}
		test := found.Rule.Test
		rule.Law, rule.Convex, rule.Supplement = test == "law", test == "convex", test == "supplement"
		groups = append(groups, tangents[found.Rule].Group(rule, found.Facts))
	}
	return groups
}
