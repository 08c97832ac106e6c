package derive

import (
	"maps"
	"slices"

	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules/internal/lemma"
	"github.com/grcfind/grcfind/rules/internal/pattern"
	"github.com/grcfind/grcfind/rules/internal/view"
	"github.com/grcfind/grcfind/symbolic"
)

// network gathers the rows of all matches of a rule that eliminates, and the terms that must cancel among them.
type network struct {
	rows  []*view.Row
	inner map[symbolic.Mono]bool
	taken map[proof.Fact]bool
}

// minNetworkRows is the fewest rows whose sum says more than the parts do.
const minNetworkRows = 3

func (in *instance) joinNetwork() error {
	n := &in.network
	if n.inner == nil {
		n.inner, n.taken = map[symbolic.Mono]bool{}, map[proof.Fact]bool{}
	}
	for _, f := range in.derived {
		if !n.taken[f] {
			n.taken[f], n.rows = true, append(n.rows, &view.Row{Lemma: lemma.Known(in.Ledger, f), Normal: in.Normal(in.Ledger.Claim(f).Poly)})
		}
	}
	return in.each(in.rule.Eliminate, func(_ pattern.Place, p symbolic.Poly) error {
		for _, t := range in.Normal(p) {
			if !in.Ring.IsLinear(symbolic.Poly{t}) {
				n.inner[t.Mono] = true
			}
		}
		return nil
	})
}

// eliminate reports the combinations of the derived rows and the model's equalities in which the inner terms cancel.
func (a *application) eliminate() {
	var rows []*view.Row
	for _, m := range slices.Sorted(maps.Keys(a.network.inner)) {
		rows = append(rows, a.RowsWith(m)...)
	}
	slices.SortFunc(rows, func(a, b *view.Row) int { return a.ID - b.ID })
	rows = slices.DeleteFunc(slices.Compact(rows), func(row *view.Row) bool { return !row.Equality })
	own := len(rows)
	rows = append(rows, a.network.rows...)
	var inner span.Span
	for i, row := range rows {
		part := slices.DeleteFunc(slices.Clone(row.Normal), func(t symbolic.Term) bool { return !a.network.inner[t.Mono] })
		if trace, dependent := inner.Insert(part, i, a.Budget); dependent && i >= own {
			uses := []lemma.Use{lemma.Scaled(symbolic.Int(1), row.Lemma)}
			units := 1
			for _, source := range inner.Sources(trace) {
				if source.Index >= own {
					units++
				}
				uses = append(uses, lemma.Scaled(source.Coef.Neg(), rows[source.Index].Lemma))
			}
			if len(uses) >= minNetworkRows {
				a.reportSum(uses, units)
			}
		}
	}
}

// reportSum reports the total of uses, of which units are derived rows. One such row whose terms all have names is left to
// the rules that speak of one unit.
func (a *application) reportSum(uses []lemma.Use, units int) {
	wording := view.Wording{}
	for _, use := range uses {
		a.Budget.Spend(8 * len(use.Lemmas[0].Poly))
	}
	total, more := a.Shorten(a.Normal(lemma.Total(a.Ring, uses)))
	goal := a.worded(proof.Zero(total), wording)
	if a.Ring.IsLinear(total) && units < 2 || len(total) == 0 || a.isStated(proof.Zero(a.Normal(goal.Written.Poly)), total) || a.proved[claimKey(goal.Written)] != 0 {
		return
	}
	scale := symbolic.Constant(goal.Normal.Lead().Quo(total.Lead()))
	uses = append(lemma.Multiply(a.Ring, scale, append(uses, more...)), goal.Rewording...)
	if fact, err := a.Conclude(goal.Written, nil, uses, nil); err == nil { // the checker may refuse it for cancellation
		a.proved[claimKey(goal.Written)] = fact
		a.report(nil, []proof.Fact{fact})
	}
}
