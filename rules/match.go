package rules

import (
	"context"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules/internal/apply"
	"github.com/grcfind/grcfind/symbolic"
)

// Result is what the rules found in a model.
type Result struct {
	// Found lists the matches of the most specific rule first. No row stands in two, and none is the model's own.
	Found []Found
	// Unproved lists each of the user's rules, once, that matched but whose row could not be proved.
	Unproved []Unproved
	// Warnings names the user's rules that stopped at their work limit.
	Warnings []string
	// NearMisses lists the rules without a match that lacked only one premise, those that matched most rows first.
	NearMisses []NearMiss
}

// NearMiss is a rule that fits some rows but for one line.
type NearMiss struct {
	Rule *Rule
	// Line is the pattern or guard that failed, as the rule writes it, and Values gives its names.
	Line   string
	Values map[string]symbolic.Poly
	Rows   []proof.Fact
}

// Found is the rows of one match, which may help only together. The definitions of new variables come first, and their
// bounds are among the rest.
type Found struct {
	Rule *Rule
	apply.Group
}

// Unproved is a rule that claims more than could be proved.
type Unproved struct {
	Rule *Rule
	// Cause gives the line of the rule's file, and what failed there.
	Cause string
}

// Match applies the rules to a model and its networks. Guards read its ledger's ranges. If ctx ends, Match returns what
// it has.
func (s *Set) Match(ctx context.Context, m *view.View, networks network.Networks) Result {
	v, steps := m.Forms(ctx), m.Steps()
	deriver := apply.New(v, networks)
	var result Result
	for _, rule := range s.rules {
		if ctx.Err() != nil {
			break
		}
		statistics := plugin.From(ctx)
		if statistics.IsDisabled(rule.Name) {
			continue
		}
		record := statistics.Record("rule", rule.Name)
		start, failures := record.Start(), deriver.Failures
		v.Budget = work.NewBudget(ctx, steps)
		groups, err := deriver.Apply(rule.body)
		record.Stop(start, 0) // its rows are counted when they are listed
		record.AddFailures(deriver.Failures - failures)
		if miss := deriver.Miss; len(miss.Rows) >= 2 {
			near := NearMiss{Rule: rule, Line: miss.Line.Text, Values: miss.Values}
			for _, row := range miss.Rows {
				near.Rows = append(near.Rows, v.Show(row.Lemma))
			}
			result.NearMisses = append(result.NearMisses, near)
		}
		for _, g := range groups {
			result.Found = append(result.Found, Found{rule, g})
		}
		// A built-in rule fails only where the checker refuses a true row, as for cancellation. Only the statistics
		// show that.
		if err != nil && !rule.builtIn {
			result.Unproved = append(result.Unproved, Unproved{rule, err.Error()})
		}
		if v.Budget.Exhausted() && ctx.Err() == nil && !rule.builtIn {
			result.Warnings = append(result.Warnings,
				fmt.Sprintf("rule %s (%s) stopped at its work limit of %d steps; it may have more matches", rule.Name, rule.File,
					steps))
		}
	}
	slices.SortStableFunc(result.NearMisses, func(a, b NearMiss) int { return len(b.Rows) - len(a.Rows) })
	return result
}
