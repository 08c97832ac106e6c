package laws

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/algebra"
	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Mixtures balances concave functions of the concentrations over a network whose units add or remove a component.
func Mixtures(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	v := network.New(pass.Index)
	plain, totals := v.WithUnitsOn(ctx, func(f proof.Fact) bool {
		return slices.ContainsFunc(pass.Earlier, func(g proposal.Group) bool { return slices.Contains(g.Facts, f) })
	})
	if plain != nil {
		v = plain
		defer func() { pass.Failures = plain.Failures }()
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

// shortened subtracts the linear equalities that cancel more terms of a row than they bring, such as the feeds' totals.
func shortened(v *network.View, fact proof.Fact) proof.Fact {
	row := algebra.Known(v.Ledger, fact)
	for _, f := range v.Equalities(true) {
		equality := algebra.Known(v.Ledger, f)
		_, terms := equality.Poly.Split()
		count, best := map[string]int{}, symbolic.Rat{}
		for _, t := range terms {
			c := row.Poly.Coef(t.Mono).Quo(t.Coef)
			if count[c.String()]++; count[c.String()] > count[best.String()] {
				best = c
			}
		}
		if count[best.String()] > count[symbolic.Rat{}.String()] {
			row = row.Plus(best.Neg(), equality)
		}
	}
	if short, err := v.Ledger.Combine(proof.Nonnegative(row.Poly), row.Terms...); err == nil && len(row.Terms) > 1 {
		return short
	}
	return fact
}

// proved leaves out the steps that failed.
func proved(facts []proof.Fact) []proof.Fact {
	return slices.DeleteFunc(facts, func(f proof.Fact) bool { return f == 0 })
}
