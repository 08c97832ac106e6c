package network

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Pool is a mixer whose inflows have fixed qualities.
type Pool struct {
	Inflow symbolic.Poly
	// Totals equate the inflow with itself, and then with the sums of flows that leave.
	Totals []view.Balance
	Blends []Blend
}

// Blend is a pool's balance of one quality: its Lemma shows Quality*Total.To - Carried == 0, where Carried is linear in
// the inflows.
type Blend struct {
	Quality, Carried symbolic.Poly
	Total            view.Balance
	derive.Lemma
}

// Pools returns those that are written in qualities.
func (v *View) Pools() (pools []*Pool) {
	byInflow := map[string]*Pool{}
	for _, f := range v.Equalities(false) {
		for _, b := range v.readBlend(f) {
			for _, inlet := range v.variableBalances(b.Carried[0].Mono) {
				if len(inlet.From) < 2 || !isWithin(b.Carried, inlet.From) {
					continue
				}
				pool := byInflow[inlet.From.Key()]
				if pool == nil {
					pool = v.newPool(inlet)
					byInflow[inlet.From.Key()], pools = pool, append(pools, pool)
				}
				if pool.accept(b) {
					break
				}
			}
		}
	}
	return slices.DeleteFunc(pools, func(pool *Pool) bool {
		// With one source in each balance, the rows are a splitter's, read backwards.
		return !slices.ContainsFunc(pool.Blends, func(b Blend) bool { return len(b.Carried) > 1 })
	})
}

// variableBalances returns a flow's Balances that hold no fixed flow.
func (v *View) variableBalances(flow symbolic.Mono) []view.Balance {
	return slices.DeleteFunc(slices.Clone(v.Balances(flow)), func(b view.Balance) bool { return b.Poly.Has(symbolic.One) })
}

func isWithin(part, whole symbolic.Poly) bool {
	return !slices.ContainsFunc(part, func(t symbolic.Term) bool { return !whole.Has(t.Mono) })
}

// readBlend returns the ways to read an equality as quality*throughput == carried, with the throughput as Total.To.
func (v *View) readBlend(f proof.Fact) (readings []Blend) {
	row := v.Known(f)
	first := slices.IndexFunc(row.Poly, func(t symbolic.Term) bool { return v.Ring.Degree(t.Mono) == 2 })
	if first < 0 {
		return nil
	}
	for _, factor := range v.Ring.Factors(row.Poly[first].Mono) {
		var multiplied, plain []symbolic.Term
		for _, t := range row.Poly {
			if rest, ok := v.Ring.DivMono(t.Mono, v.Ring.MonoOf(factor.Atom)); ok {
				multiplied = append(multiplied, symbolic.Term{Mono: rest, Coef: t.Coef})
			} else {
				plain = append(plain, t)
			}
		}
		if len(plain) > 0 {
			readings = append(readings, Blend{v.Ring.PolyOf(factor.Atom), symbolic.Poly(plain).Neg(), view.Balance{To: symbolic.Collect(multiplied)}, row})
		}
	}
	return readings
}

// newPool follows the inlet's balance, and the further ones that split a single throughput variable.
func (v *View) newPool(inlet view.Balance) *Pool {
	pool := &Pool{Inflow: inlet.From, Totals: []view.Balance{{From: inlet.From, To: inlet.From}, inlet}}
	if len(inlet.To) == 1 {
		for _, outlet := range v.variableBalances(inlet.To[0].Mono) {
			if c, ok := inlet.To.Ratio(outlet.From); ok && !outlet.To.Scale(c).Equal(inlet.From) {
				pool.Totals = append(pool.Totals, view.Balance{From: inlet.From, To: outlet.To.Scale(c), Lemma: inlet.Plus(c, outlet.Lemma)})
			}
		}
	}
	return pool
}

// accept adds a blend whose throughput is a multiple of one of the pool's totals.
func (pool *Pool) accept(b Blend) bool {
	for _, total := range pool.Totals {
		if c, ok := total.To.Ratio(b.Total.To); ok {
			pool.Blends = append(pool.Blends, Blend{b.Quality, b.Carried.Scale(c), total, b.Scale(c)})
			return true
		}
	}
	return false
}
