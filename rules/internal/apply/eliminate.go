package apply

import (
	"errors"
	"maps"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules/internal/pattern"
	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/symbolic"
)

// elimination gathers the rows of all matches of a rule that eliminates, and the terms that must cancel among them.
type elimination struct {
	rows  []*view.Row
	inner map[symbolic.Mono]bool
	taken map[proof.Fact]bool
	// factors holds what the model's linear equalities may be multiplied by.
	factors map[symbolic.Mono]bool
}

// minNetworkRows is the fewest rows whose sum says more than the parts do.
const minNetworkRows = 3

func (in *instance) joinNetwork() error {
	n := &in.sums
	if n.inner == nil {
		n.inner, n.taken, n.factors = map[symbolic.Mono]bool{}, map[proof.Fact]bool{}, map[symbolic.Mono]bool{}
	}
	for _, f := range in.summed {
		if !n.taken[f] {
			n.taken[f], n.rows = true, append(n.rows, &view.Row{Lemma: in.Known(f), Normal: in.Normal(in.Ledger.Claim(f).Poly)})
		}
	}
	return errors.Join(in.gather(in.rule.Eliminate, n.inner, func(m symbolic.Mono) bool {
		return m != symbolic.One && !in.Ring.IsVariable(m)
	}),
		in.gather(in.rule.Multiply, n.factors, func(m symbolic.Mono) bool { return m != symbolic.One }))
}

func (in *instance) gather(
	lines []syntax.Relation, into map[symbolic.Mono]bool, counts func(symbolic.Mono) bool,
) (err error) {
	for i := 0; i < len(lines) && err == nil; i++ {
		err = in.each(&lines[i], func(_ pattern.Place, p symbolic.Poly) error {
			for _, t := range in.Normal(p) {
				if counts(t.Mono) {
					into[t.Mono] = true
				}
			}
			return nil
		})
	}
	return err
}

// balances returns each linear equality times each factor that it belongs to: one that multiplies all of its inner
// flows.
func (a *application) balances() (products []*view.Row) {
	factors, flows, isFlow := a.sums.factors, map[symbolic.Mono][]symbolic.Mono{}, map[symbolic.Mono]bool{}
	for _, m := range slices.Sorted(maps.Keys(a.sums.inner)) {
		for _, f := range a.Ring.Factors(m) {
			factor := a.Ring.Monomial([]symbolic.Factor{f})
			if flow, _ := a.Ring.DivMono(m, factor); factors[factor] {
				flows[factor], isFlow[flow] = append(flows[factor], flow), true
			}
		}
	}
	for _, factor := range slices.Sorted(maps.Keys(flows)) {
		for _, row := range a.RowsWith(flows[factor][0]) {
			isStranger := func(t symbolic.Term) bool { return isFlow[t.Mono] && !slices.Contains(flows[factor], t.Mono) }
			if a.Budget.Spend(len(row.Normal)) && !row.Inequality && a.Ring.IsLinear(row.Normal) &&
				!slices.ContainsFunc(row.Normal, isStranger) {
				product := row.Times(a.Ring, factor.Term())
				products = append(products, &view.Row{Lemma: product, Normal: a.Normal(product.Poly)})
			}
		}
	}
	return products
}

// eliminate reports the combinations of the derived rows and the model's equalities in which the inner terms cancel.
func (a *application) eliminate() {
	var rows []*view.Row
	for _, m := range slices.Sorted(maps.Keys(a.sums.inner)) {
		rows = append(rows, a.RowsWith(m)...)
	}
	slices.SortFunc(rows, func(a, b *view.Row) int { return a.ID - b.ID })
	rows = slices.DeleteFunc(slices.Compact(rows), func(row *view.Row) bool { return row.Inequality })
	rows = append(rows, a.balances()...)
	own := len(rows)
	rows = append(rows, a.sums.rows...)
	var inner span.Span
	for i, row := range rows {
		part := row.Normal.Without(func(t symbolic.Term) bool { return !a.sums.inner[t.Mono] })
		if trace, dependent := inner.Insert(part, i, a.Budget); dependent && i >= own {
			uses := []derive.Lemma{row.Lemma}
			units := 1
			for _, source := range inner.Sources(trace) {
				if source.Index >= own {
					units++
				}
				uses = append(uses, rows[source.Index].Scale(source.Coef.Neg()))
			}
			if len(uses) >= minNetworkRows {
				a.reportSum(uses, units)
			}
		}
	}
}

// reportSum reports the total of uses, of which units are derived rows. One such row whose terms all have names is left
// to the rules that speak of one unit.
func (a *application) reportSum(uses []derive.Lemma, units int) {
	for _, use := range uses {
		a.Budget.Spend(8 * len(use.Poly))
	}
	sum := derive.Sum(uses...)
	sum = a.View.Shorten(derive.Sum(sum, a.Justify(sum.Poly).Neg()), true)
	total := a.Normal(sum.Poly)
	goal := a.worded(proof.Zero(total), &view.Wording{})
	if a.Ring.IsLinear(total) && units < 2 || len(total) == 0 ||
		a.isStated(proof.Zero(a.Normal(goal.Written.Poly)), total) || a.proved[goal.Written.Key()] != 0 {
		return
	}
	sum = goal.Rewording.Plus(goal.Normal.Lead().Quo(total.Lead()), sum)
	if fact, err := a.Conclude(goal.Written, nil, sum); err == nil { // the checker may refuse it for cancellation
		a.proved[goal.Written.Key()] = fact
		a.report(nil, Group{Facts: []proof.Fact{fact}})
	}
}
