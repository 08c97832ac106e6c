package view

import (
	"context"
	"maps"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// optionalUnit is a unit whose balances stand in a disjunct. While it is off, its own variables are free, but no stream
// passes it. So its balances hold everywhere, once each term has a stream's flow as a factor.
type optionalUnit struct {
	*View
	on, off *derive.Case
	// images holds variable - value == 0, for those that the unit's equalities replace while it is on. No value holds one.
	images map[symbolic.Atom]proof.Fact
	// totals holds the definitions of variables for its flow, and balances its rows as they hold everywhere.
	totals, balances []proof.Fact
}

// turnUnitsOn makes optional units read like any other. What the cases have derived of them in other terms is left out.
func turnUnitsOn(ctx context.Context, v *View) *View {
	var rows, totals []proof.Fact
	carried := map[symbolic.Mono]derive.Lemma{}
	for _, binary := range v.unitSwitches() {
		if ctx.Err() != nil {
			return v
		}
		if u := v.readUnit(ctx, binary); len(u.totals) > 0 {
			totals, rows = append(totals, u.totals...), append(rows, u.balances...)
			u.noteCarried(carried)
		}
	}
	if len(totals) == 0 {
		return v
	}
	rows = slices.DeleteFunc(append(rows, v.Rows...), func(f proof.Fact) bool {
		return v.isDerived[f] && !v.Ring.IsLinear(v.Poly(f))
	})
	for i, f := range rows {
		row := v.Known(f)
		for _, t := range v.Poly(f) {
			row = row.Plus(t.Coef.Neg(), carried[t.Mono])
		}
		rows[i] = v.Show(row)
	}
	return v.With(slices.Concat(totals, rows), totals...)
}

// unitSwitches returns the binaries that turn on a mixer's balance: a big-M row with one product against several.
func (v *View) unitSwitches() (binaries []symbolic.Atom) {
	for _, f := range v.Rows {
		products := map[int]int{}
		for _, t := range v.Poly(f) {
			if _, _, ok := v.FlowFactors(t.Mono); ok {
				products[t.Coef.Sign()]++
			}
		}
		if min(products[1], products[-1]) == 1 && len(v.Poly(f)) <= MaxLocalTerms {
			if switches := v.BinariesIn(v.Poly(f)); len(switches) == 1 {
				binaries = append(binaries, switches[0])
			}
		}
	}
	slices.Sort(binaries)
	return slices.Compact(binaries)
}

func (v *View) readUnit(ctx context.Context, binary symbolic.Atom) *optionalUnit {
	rows := slices.DeleteFunc(slices.Clone(v.RowsWith(binary)), func(f proof.Fact) bool {
		return len(v.Poly(f)) > MaxLocalTerms
	})
	linear := slices.DeleteFunc(slices.Clone(rows), func(f proof.Fact) bool { return !v.Ring.IsLinear(v.Poly(f)) })
	cases := v.Whole().Split(binary)
	u := &optionalUnit{View: v, off: cases[0], on: cases[1], images: map[symbolic.Atom]proof.Fact{}}
	mixer := slices.IndexFunc(rows, func(f proof.Fact) bool { return !v.Ring.IsLinear(v.Poly(f)) })
	if u.on.Loosens(rows[mixer]) {
		u.on, u.off = u.off, u.on
	}
	propagation.PropagateToNew(ctx, u.off.Ledger, linear, 0)
	equalities, _ := u.on.Read(rows)
	slices.SortStableFunc(equalities, func(f, g proof.Fact) int { return len(v.Poly(f)) - len(v.Poly(g)) })
	equalities = slices.DeleteFunc(equalities, func(f proof.Fact) bool {
		return v.Ring.IsLinear(v.Poly(f)) && u.learn(u.replaced(f))
	})
	for _, f := range equalities {
		if fact := u.everywhere(u.replaced(f)); fact != 0 {
			u.balances = append(u.balances, fact)
		}
	}
	return u
}

func (u *optionalUnit) isIdleWhenOff(p symbolic.Poly) bool {
	return u.off.Ledger.Range(p).Abs().Hi == 0
}

// learn takes an equality that ties one of the unit's own variables to another, to a number, or to a sum of streams.
func (u *optionalUnit) learn(f proof.Fact) bool {
	constant, terms := u.Poly(f).Split()
	own := terms.Without(func(t symbolic.Term) bool { return u.isIdleWhenOff(t.Mono.Term()) })
	switch {
	case f == 0 || len(own) == 0 || len(own) < len(terms) && (len(own) > 1 || !constant.IsZero()) || len(own) > 2:
		return false
	case len(own) < len(terms):
		sum := terms.Sub(own).Scale(own.Lead().Inv().Neg())
		if u.Ledger.Range(sum).Lo < 0 {
			return false
		}
		total := u.Define(u.NameAfter("total", u.Ring.FirstAtom(own[0].Mono)), sum)
		u.AtLeastZero(total.Variable, total.Lemma)
		u.off.Combine(proof.Zero(total.Variable), total.Terms...)
		u.totals = append(u.totals, total.Fact)
		f = u.on.Show(total.Neg().Plus(own.Lead().Inv(), u.Known(f)))
	}
	x := u.Ring.FirstAtom(own[len(own)-1].Mono)
	u.images[x] = f
	for _, y := range slices.Sorted(maps.Keys(u.images)) {
		if y != x && u.Poly(u.images[y]).Has(u.Ring.MonoOf(x)) {
			u.images[y] = u.on.Replaced(u.images[y], x, f)
		}
	}
	return true
}

func (u *optionalUnit) replaced(f proof.Fact) proof.Fact {
	return u.on.Substituted(f, func(x symbolic.Atom) proof.Fact { return u.images[x] })
}

// everywhere extends an equality to the case that the unit is off, if all its terms are zero there.
func (u *optionalUnit) everywhere(f proof.Fact) proof.Fact {
	if len(u.Poly(f)) == 0 || !u.isIdleWhenOff(u.Poly(f)) {
		return 0
	}
	claim := proof.Zero(u.Poly(f))
	return u.Prove(proof.Step{Kind: proof.Cases, Claim: claim, Premises: []proof.Fact{u.off.Combine(claim), f}})
}

// noteCarried shows product - image == 0 for what the unit's streams carry, where each has a concentration of its own.
func (u *optionalUnit) noteCarried(carried map[symbolic.Mono]derive.Lemma) {
	for _, m := range u.Terms {
		if _, _, ok := u.FlowFactors(m); !ok || carried[m].Poly != nil || !u.isIdleWhenOff(m.Term()) {
			continue
		}
		equal := u.Expanded(m.Term(), func(x symbolic.Atom) (derive.Lemma, bool) {
			return u.Known(u.images[x]).Monic(u.Ring.MonoOf(x)), u.images[x] != 0
		})
		if len(equal.Terms) > 0 {
			carried[m] = u.Known(u.everywhere(u.on.Show(equal)))
		}
	}
}
