package laws

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/proof"
)

// Mixtures balances concave functions of the concentrations over a network whose units add or remove a component.
func Mixtures(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	v := network.New(pass.View)
	plain, totals := v.WithUnitsOn(ctx, func(f proof.Fact) bool {
		return slices.ContainsFunc(pass.Earlier, func(g proposal.Group) bool { return slices.Contains(g.Facts, f) })
	})
	if plain != nil {
		v = plain
	}
	m := v.FindMixing()
	if m == nil {
		return nil
	}
	pass.Diagrams = append(pass.Diagrams, func() proposal.Diagram { return v.DrawMixing(m) })
	var groups []proposal.Group
	if slices.ContainsFunc(m.Nodes, (*network.Node).Treats) {
		groups = append(groups, treatment(ctx, v, m))
	}
	if slices.ContainsFunc(m.Nodes, (*network.Node).Loads) {
		groups = append(groups, pinch(ctx, v, m))
	}
	if at := slices.IndexFunc(groups, func(g proposal.Group) bool { return len(g.Facts) > 0 || g.Separate != nil }); at >= 0 {
		groups[at].Facts = append(totals, groups[at].Facts...)
	}
	return groups
}
