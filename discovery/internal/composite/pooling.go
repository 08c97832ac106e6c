package composite

import (
	"context"

	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var poolingRule = proposal.Declare(proposal.Rule{
	Family: "pooling", Name: "source-shares",
	Meaning: "Every stream that leaves a pool holds the pool's sources in the same shares, and so has the quality of that blend.",
})

// Pooling returns the pq formulation (Tawarmalani and Sahinidis, 2002) of each pool that is written in qualities: the
// share of each source, and the products of the shares with the pool's balance.
func Pooling(ctx context.Context, x *proposal.Pass) []proposal.Group {
	p := x.View
	group := proposal.Group{Rule: poolingRule}
	for _, pool := range network.New(x.View).Pools() {
		if ctx.Err() == nil {
			group.Facts = append(group.Facts, sourceShares(p, pool)...)
		}
	}
	return []proposal.Group{group}
}

// sourceShares returns the rows of the pq formulation for one pool.
func sourceShares(p *view.View, pool *network.Pool) []proof.Fact {
	q := sharesOf(p, "share", pool.Inflow)
	if q.Total == 0 {
		return nil
	}
	rows := []proof.Fact{q.Total}
	var mixes []mix
	for _, b := range pool.Blends {
		mixes = append(mixes, mixOf(p, pool, b, q))
	}
	for _, outflow := range pool.Totals[1:] {
		for i, part := range q.Parts {
			share := part.Variable
			terms := append(outflow.Times(p.Ring, share.Neg()).Terms, proof.Scaled(plusOne, q.Parts[i].Fact))
			rows = append(rows, p.Combine(proof.Zero(p.Ring.Product(share, outflow.To).Sub(pool.Inflow[i:i+1])), terms...))
		}
		for j := range outflow.To {
			stream := outflow.To[j : j+1]
			rows = append(rows, p.Combine(proof.Zero(p.Ring.Product(stream, p.Poly(q.Total))), proof.Times(stream, q.Total)))
			isFlow, isPart := p.Combine(proof.Nonnegative(stream)), p.Combine(proof.Nonnegative(pool.Inflow.Sub(stream)), outflow.Terms...)
			for _, m := range mixes {
				// An idle pool's quality is free, so it is tied to the shares only when multiplied by a flow.
				if p.Has(p.Ring.MulMono(m.quality[0].Mono, stream[0].Mono)) {
					premises := []proof.Fact{m.fact, isFlow, isPart}
					rows = append(rows, p.Prove(proof.Step{Kind: proof.Part, Premises: premises, Args: []symbolic.Poly{m.excess}}))
				}
			}
		}
	}
	return derive.Proved(rows...)
}

// mix says that inflow*excess == 0, where excess is the pool's quality minus that of its sources by share.
type mix struct {
	quality, excess symbolic.Poly
	fact            proof.Fact
}

func mixOf(p *view.View, pool *network.Pool, b network.Blend, q derive.Shares) mix {
	excess, terms := b.Quality, append(b.Total.Times(p.Ring, b.Quality).Terms, b.Terms...)
	for i, source := range pool.Inflow {
		if quality := b.Carried.Coef(source.Mono).Quo(source.Coef); !quality.IsZero() {
			excess, terms = excess.AddScaled(quality.Neg(), q.Parts[i].Variable), append(terms, proof.Scaled(quality.Neg(), q.Parts[i].Fact))
		}
	}
	return mix{b.Quality, excess, p.Combine(proof.Zero(p.Ring.Product(pool.Inflow, excess)), terms...)}
}
