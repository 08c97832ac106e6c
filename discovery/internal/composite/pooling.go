package composite

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var poolingRule = proposal.Declare(proposal.Rule{
	Family: "pooling", Name: "source-shares",
	Meaning: "Every stream that leaves a pool holds the pool's sources in the same shares, and so has the quality of that blend.",
})

// balance says that two sums of flows are equal: from - to is sign times the fact.
type balance struct {
	from, to symbolic.Poly
	fact     proof.Fact
	sign     symbolic.Rat
}

// balances returns each linear equality between sums of flows, once in each direction, by the flows on its from side.
func (p prover) balances() map[symbolic.Mono][]balance {
	byFlow := map[symbolic.Mono][]balance{}
	for _, f := range p.Equalities(true) {
		row := p.Poly(f)
		if slices.ContainsFunc(row, func(t symbolic.Term) bool { return !p.isFlow(t.Mono) }) {
			continue
		}
		positive := symbolic.Poly(slices.DeleteFunc(slices.Clone(row), func(t symbolic.Term) bool { return t.Coef.Sign() < 0 }))
		negative := positive.Sub(row)
		for _, b := range []balance{{positive, negative, f, plusOne}, {negative, positive, f, minusOne}} {
			for _, t := range b.from {
				if len(b.to) > 0 {
					byFlow[t.Mono] = append(byFlow[t.Mono], b)
				}
			}
		}
	}
	return byFlow
}

// blend is a quality balance: scale*fact is quality*throughput - carried, where carried is linear in the inflows.
type blend struct {
	quality, throughput, carried symbolic.Poly
	fact                         proof.Fact
	scale                        symbolic.Rat
}

// pool is a mixing point. Each of its totals is a sum of flows that equals the inflow.
type pool struct {
	inflow symbolic.Poly
	totals []total
	blends []blend
}

type total struct {
	sum   symbolic.Poly
	terms []proof.Term // add up to inflow - sum
}

// Pooling returns the pq formulation (Tawarmalani and Sahinidis, 2002) of each pool that is written in qualities: the
// share of each source, and the products of the shares with the pool's balance.
func Pooling(ctx context.Context, x *proposal.Pass) []proposal.Group {
	p := prover{x.Index}
	group := proposal.Group{Rule: poolingRule}
	for _, pool := range p.findPools() {
		if ctx.Err() == nil {
			group.Facts = append(group.Facts, p.sourceShares(pool)...)
		}
	}
	return []proposal.Group{group}
}

func (p prover) findPools() []*pool {
	balances := p.balances()
	var pools []*pool
	byInflow := map[string]*pool{}
	for _, f := range p.Equalities(false) {
		for _, b := range p.readBlend(f) {
			for _, inlet := range balances[b.carried[0].Mono] {
				if len(inlet.from) < 2 || !isWithin(b.carried, inlet.from) {
					continue
				}
				candidate := byInflow[inlet.from.Key()]
				if candidate == nil {
					candidate = newPool(inlet, balances)
					byInflow[inlet.from.Key()], pools = candidate, append(pools, candidate)
				}
				if candidate.accept(b) {
					break
				}
			}
		}
	}
	return slices.DeleteFunc(pools, func(pool *pool) bool {
		// With one source in each balance, the rows are a splitter's, read backwards.
		return !slices.ContainsFunc(pool.blends, func(b blend) bool { return len(b.carried) > 1 })
	})
}

func isWithin(part, whole symbolic.Poly) bool {
	return !slices.ContainsFunc(part, func(t symbolic.Term) bool { return whole.Coef(t.Mono).IsZero() })
}

// readBlend returns the ways to read an equality as quality*throughput == carried.
func (p prover) readBlend(f proof.Fact) []blend {
	row := p.Poly(f)
	first := slices.IndexFunc(row, func(t symbolic.Term) bool { return p.Ring.Degree(t.Mono) == 2 })
	if first < 0 {
		return nil
	}
	var readings []blend
	for _, factor := range p.Ring.Factors(row[first].Mono) {
		var multiplied, plain []symbolic.Term
		for _, t := range row {
			if rest, ok := p.Ring.DivMono(t.Mono, p.Ring.MonoOf(factor.Atom)); ok {
				multiplied = append(multiplied, symbolic.Term{Mono: rest, Coef: t.Coef})
			} else {
				plain = append(plain, t)
			}
		}
		if len(plain) > 0 {
			readings = append(readings, blend{p.Ring.PolyOf(factor.Atom), symbolic.Collect(multiplied), symbolic.Poly(plain).Neg(), f, plusOne})
		}
	}
	return readings
}

// newPool follows the inlet's balance, and the further ones that split a single throughput variable.
func newPool(inlet balance, balances map[symbolic.Mono][]balance) *pool {
	first := proof.Scaled(inlet.sign, inlet.fact)
	pool := &pool{inflow: inlet.from, totals: []total{{sum: inlet.from}, {inlet.to, []proof.Term{first}}}}
	if len(inlet.to) == 1 {
		for _, outlet := range balances[inlet.to[0].Mono] {
			if len(outlet.from) == 1 && outlet.fact != inlet.fact {
				scale := inlet.to[0].Coef.Quo(outlet.from[0].Coef)
				terms := []proof.Term{first, proof.Scaled(scale.Mul(outlet.sign), outlet.fact)}
				pool.totals = append(pool.totals, total{outlet.to.Scale(scale), terms})
			}
		}
	}
	return pool
}

// accept adds a blend whose throughput is a multiple of one of the pool's totals.
func (pool *pool) accept(b blend) bool {
	for _, t := range pool.totals {
		if scale := t.sum.Lead().Quo(b.throughput.Lead()); b.throughput.Scale(scale).Equal(t.sum) {
			b.throughput, b.carried, b.scale = t.sum, b.carried.Scale(scale), scale
			pool.blends = append(pool.blends, b)
			return true
		}
	}
	return false
}

// times returns the terms that add up to multiplier*(inflow - sum).
func (p prover) times(multiplier symbolic.Poly, t total) []proof.Term {
	terms := make([]proof.Term, len(t.terms))
	for i, term := range t.terms {
		terms[i] = proof.Times(p.product(multiplier, term.Multiplier), term.Facts...)
	}
	return terms
}

// sourceShares returns the rows of the pq formulation for one pool.
func (p prover) sourceShares(pool *pool) []proof.Fact {
	q, ok := p.defineShares("share", pool.inflow)
	if !ok {
		return nil
	}
	rows := []proof.Fact{q.total}
	var mixes []mix
	for _, b := range pool.blends {
		mixes = append(mixes, p.mixOf(pool, b, q))
	}
	for _, outflow := range pool.totals[1:] {
		for i, share := range q.variables {
			terms := append(p.times(share.Neg(), outflow), proof.Scaled(plusOne, q.of[i]))
			rows = append(rows, p.zero(p.product(share, outflow.sum).Sub(pool.inflow[i:i+1]), terms...))
		}
		for j := range outflow.sum {
			stream := outflow.sum[j : j+1]
			rows = append(rows, p.zero(p.product(stream, p.Poly(q.total)), proof.Times(stream, q.total)))
			isFlow, isPart := p.nonnegative(stream), p.nonnegative(pool.inflow.Sub(stream), outflow.terms...)
			for _, m := range mixes {
				// An idle pool's quality is free, so it is tied to the shares only when multiplied by a flow.
				if p.Has(p.Ring.MulMono(m.quality[0].Mono, stream[0].Mono)) {
					premises := []proof.Fact{m.fact, isFlow, isPart}
					rows = append(rows, p.Prove(proof.Step{Kind: proof.Part, Premises: premises, Args: []symbolic.Poly{m.excess}}))
				}
			}
		}
	}
	return proved(rows...)
}

// mix says that inflow*excess == 0, where excess is the pool's quality minus that of its sources by share.
type mix struct {
	quality, excess symbolic.Poly
	fact            proof.Fact
}

func (p prover) mixOf(pool *pool, b blend, q shares) mix {
	throughput := pool.totals[slices.IndexFunc(pool.totals, func(t total) bool { return t.sum.Equal(b.throughput) })]
	excess, terms := b.quality, append(p.times(b.quality, throughput), proof.Scaled(b.scale, b.fact))
	for i, source := range pool.inflow {
		if quality := b.carried.Coef(source.Mono).Quo(source.Coef); !quality.IsZero() {
			excess, terms = excess.AddScaled(quality.Neg(), q.variables[i]), append(terms, proof.Scaled(quality.Neg(), q.of[i]))
		}
	}
	return mix{b.quality, excess, p.zero(p.product(pool.inflow, excess), terms...)}
}
