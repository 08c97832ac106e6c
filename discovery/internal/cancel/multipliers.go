package cancel

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// PricedRule describes the rows that an LP's multipliers choose.
var PricedRule = proposal.Declare(proposal.Rule{
	Family: "multipliers", Name: "priced-products", Principle: true,
	Meaning: "Equalities times factors whose new products cancel, or cost the bound " +
		"little where the relaxation puts them.",
})

// price is the share of its largest error by which a candidate is loosened. That is an L1 price on its multiplier, so
// an LP uses few.
const price = 0.01

// Candidates returns a pool of the products within two steps of some terms that are worth offering to an LP, and the
// number of new terms that they bring.
func Candidates(ctx context.Context, v *view.View, terms []symbolic.Mono) (p *Pool, newTerms int) {
	p = NewPool(v, NewBudget(ctx, v))
	p.Grow(p.Grow(terms))
	for before := -1; before != len(p.Products); {
		holders := p.holdersOfNewTerms()
		before, newTerms = len(p.Products), len(holders)
		p.Products = slices.DeleteFunc(p.Products, func(q Product) bool { return p.isLoose(q, holders) })
	}
	return p, newTerms
}

func (p *Pool) holdersOfNewTerms() map[symbolic.Mono]int {
	holders := map[symbolic.Mono]int{}
	for _, q := range p.Products {
		for _, t := range q.Poly {
			if !p.Has(t.Mono) {
				holders[t.Mono]++
			}
		}
	}
	return holders
}

// isLoose reports whether a product has more couplings of its own, which nothing could cancel, than it shares. One that
// has no bound makes it void.
func (p *Pool) isLoose(q Product, holders map[symbolic.Mono]int) bool {
	balance := 0
	for _, t := range q.Poly {
		switch {
		case !p.IsCoupling(t.Mono):
		case holders[t.Mono] != 1:
			balance++
		case !p.Ledger.Range(t.Mono.Term()).IsBounded():
			return true
		default:
			balance--
		}
	}
	return balance <= 0
}

// Loosened returns each product as a row with a little room, scaled to a largest coefficient of 1.
func (p *Pool) Loosened() []model.Row {
	rows := make([]model.Row, len(p.Products))
	for i, q := range p.Products {
		row, room := q.Poly.Scale(derive.Near(1/q.Poly.Varying().Norm())), 0.0
		for _, t := range row {
			if err := math.Abs(t.Coef.Float()) * p.errorOf(t.Mono); derive.IsFinite(err) {
				room = max(room, price*err)
			}
		}
		constant, body := row.Split()
		lower, upper := constant.Add(derive.Near(room)).Neg(), derive.Near(room).Sub(constant)
		rows[i] = model.Row{Body: body, Lower: model.At(lower), Upper: model.At(upper)}
	}
	return rows
}

// errorOf estimates the most by which a term's envelope misses it.
func (p *Pool) errorOf(m symbolic.Mono) float64 {
	if p.Ring.Degree(m) < 2 {
		return 0
	}
	first := p.Ring.MonoOf(p.Ring.FirstAtom(m))
	rest, _ := p.Ring.DivMono(m, first)
	return p.Ledger.Range(first.Term()).Width() * p.Ledger.Range(rest.Term()).Width() / 4
}

// Keep proves the products that an LP has used. The LP only chooses, and no row rests on a bound.
func (p *Pool) Keep(ctx context.Context, used func(place int) bool) proposal.Group {
	var support []Product
	for i, q := range p.Products {
		if used(i) {
			support = append(support, q)
		}
	}
	p.Budget = NewBudget(ctx, p.View)
	group, none := proposal.Group{Rule: PricedRule}, func(symbolic.Mono) bool { return false }
	for _, s := range Eliminate(support, none, longestRow, NewBudget(ctx, p.View)) {
		group.Add(p.Describe(s), p.Show(p.Lemma(s), func(m symbolic.Mono) bool { return !s.Holds(m) })...)
	}
	return group
}
