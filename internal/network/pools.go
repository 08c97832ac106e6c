package network

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/symbolic"
)

// findPools finds mixers whose sources have fixed qualities, from the rows quality*throughput == sum(grade*source).
// Each is a graph of its own, since neither the qualities nor the rest of the model need make a mixing network.
func findPools(_ context.Context, v *view.View) (graphs []*Graph) {
	pools := map[string]*Graph{} // by the sum of the sources
	for _, f := range v.Equalities(false) {
		at := slices.IndexFunc(v.Poly(f), func(t symbolic.Term) bool { return v.Ring.Degree(t.Mono) == 2 })
		if at < 0 || v.Ring.PolyDegree(v.Poly(f)) > 2 {
			continue
		}
		row := v.Known(f)
		for _, quality := range v.Ring.Factors(row.Poly[at].Mono) {
			throughput, carried := v.Ring.Divide(row.Poly, v.Ring.MonoOf(quality.Atom))
			totals, scale := totalsOf(v, carried, throughput)
			if totals == nil {
				continue
			}
			key := totals[0].From.Key()
			if pools[key] == nil {
				pools[key] = newPool(v, totals)
				graphs = append(graphs, pools[key])
			}
			pool := pools[key].Nodes[0]
			pool.State, pool.Balances = append(pool.State, v.Ring.PolyOf(quality.Atom)), append(pool.Balances, row)
			for _, a := range pool.In {
				grade := carried.Coef(a.Flow[0].Mono).Mul(scale).Quo(a.Flow.Lead()).Neg()
				a.State = append(a.State, symbolic.Constant(grade))
			}
		}
	}
	return slices.DeleteFunc(graphs, func(g *Graph) bool {
		// With one source in each balance, the rows are a splitter's, read backwards.
		return !slices.ContainsFunc(g.Nodes[0].Balances, func(b derive.Lemma) bool {
			return !v.Ring.IsLinear(b.Poly) &&
				len(b.Poly.Without(func(t symbolic.Term) bool { return !v.Ring.IsVariable(t.Mono) })) > 1
		})
	})
}

// totalsOf returns the balances of the sources that a row carries: with what leaves and, if that is one variable, with
// what it is split into. The throughput, times the scale, must be a side of one.
func totalsOf(v *view.View, carried, throughput symbolic.Poly) (totals []view.Balance, scale symbolic.Rat) {
	if len(carried) == 0 {
		return nil, scale
	}
	for _, inlet := range v.Balances(carried[0].Mono) {
		if len(inlet.From) < 2 || inlet.Poly.Has(symbolic.One) ||
			slices.ContainsFunc(carried, func(t symbolic.Term) bool { return !inlet.From.Has(t.Mono) }) {
			continue
		}
		totals = []view.Balance{inlet}
		for _, outlet := range v.Balances(inlet.To[0].Mono) {
			if c, ok := inlet.To.Ratio(outlet.From); ok && len(inlet.To) == 1 && !outlet.Poly.Has(symbolic.One) &&
				!outlet.To.Scale(c).Equal(inlet.From) {
				totals = append(totals, view.Balance{From: inlet.From, To: outlet.To.Scale(c), Lemma: inlet.Plus(c, outlet.Lemma)})
			}
		}
		for _, total := range totals {
			for _, side := range []symbolic.Poly{total.From, total.To} {
				if scale, ok := side.Ratio(throughput); ok {
					return totals, scale
				}
			}
		}
	}
	return nil, scale
}

// newPool returns a pool without qualities. Its outlets are the flows of the last total.
func newPool(v *view.View, totals []view.Balance) *Graph {
	g, last := &Graph{View: v}, totals[len(totals)-1]
	pool, outside := g.addNode(&Node{Role: "pool", Flow: totals[0].To}), g.addNode(&Node{Role: "source"})
	for _, total := range totals {
		pool.Balances = append(pool.Balances, total.Lemma)
	}
	for i := range last.From {
		g.addArc(&Arc{Role: "stream", Flow: last.From[i : i+1]}, outside, pool)
	}
	for j := range last.To {
		g.addArc(&Arc{Role: "stream", Flow: last.To[j : j+1]}, pool, outside)
	}
	return g
}
