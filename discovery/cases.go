package discovery

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
)

// reasonByCases lists the rows that hold in every case of a disjunction. The later sources take them for the model's
// own.
func reasonByCases(ctx context.Context, pass *proposal.Pass) (groups []proposal.Group) {
	shared, rows := pass.Presolved.InEveryCase(ctx)
	if len(shared) == 0 {
		return nil
	}
	pass.ReplaceRows(rows)
	before := len(pass.Rows)
	for _, found := range shared {
		pass.AddRows(found.Facts...)
		rule := proposal.Rule{Family: "cases", Name: found.Method, Meaning: found.Meaning}
		rule.Supplement = isBoundByCase(pass.View, found.Facts)
		groups = append(groups, proposal.Group{Rule: rule, Facts: found.Facts})
	}
	if len(pass.Rows) > before {
		propagation.Propagate(ctx, pass.Ledger, pass.Rows)
	}
	return groups
}

// isBoundByCase reports whether each row is an inequality in binaries and one other variable, as probing finds them.
func isBoundByCase(x *view.View, facts []proof.Fact) bool {
	return !slices.ContainsFunc(facts, func(f proof.Fact) bool {
		claim := x.Ledger.Claim(f)
		return claim.Equality || !x.Ring.IsLinear(claim.Poly) || x.ContinuousIn(claim.Poly) > 1
	})
}
