package network

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/view"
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

// WithUnitsOn returns a view in which optional units read like any other, and the definitions of the variables that this
// takes. It leaves out the nonlinear rows that isDerived names. The view counts its own failures, and is nil without such units.
func (v *View) WithUnitsOn(ctx context.Context, isDerived func(proof.Fact) bool) (plain *View, totals []proof.Fact) {
	var rows []proof.Fact
	carried := map[symbolic.Mono]derive.Lemma{}
	for _, binary := range v.unitSwitches() {
		if ctx.Err() != nil {
			return nil, nil
		}
		if u := v.readUnit(ctx, binary); len(u.totals) > 0 {
			totals, rows = append(totals, u.totals...), append(rows, u.balances...)
			u.noteCarried(carried)
		}
	}
	if len(totals) == 0 {
		return nil, nil
	}
	for _, f := range v.Rows {
		if row := v.Poly(f); v.Ring.IsLinear(row) || len(v.BinariesIn(row)) == 0 && !isDerived(f) {
			rows = append(rows, f)
		}
	}
	for i, f := range rows {
		row := v.Known(f)
		for _, t := range v.Poly(f) {
			row = row.Plus(t.Coef.Neg(), carried[t.Mono])
		}
		if len(row.Terms) > 1 {
			rows[i] = v.Combine(proof.Claim{Poly: row.Poly, Equality: v.Ledger.Claim(f).Equality}, row.Terms...)
		}
	}
	return New(v.With(derive.Proved(slices.Concat(totals, rows)...))), totals
}

// unitSwitches returns the binaries that turn on a mixer's balance: a big-M row with one product against several.
func (v *View) unitSwitches() (binaries []symbolic.Atom) {
	for _, f := range v.Rows {
		products := map[int]int{}
		for _, t := range v.Poly(f) {
			if _, _, ok := v.factorsOf(t.Mono); ok {
				products[t.Coef.Sign()]++
			}
		}
		if min(products[1], products[-1]) == 1 && len(v.Poly(f)) <= view.MaxLocalTerms {
			if switches := v.BinariesIn(v.Poly(f)); len(switches) == 1 {
				binaries = append(binaries, switches[0])
			}
		}
	}
	slices.Sort(binaries)
	return slices.Compact(binaries)
}

func (v *View) readUnit(ctx context.Context, binary symbolic.Atom) *optionalUnit {
	rows := slices.DeleteFunc(slices.Clone(v.RowsWith(binary)), func(f proof.Fact) bool { return len(v.Poly(f)) > view.MaxLocalTerms })
	linear := slices.DeleteFunc(slices.Clone(rows), func(f proof.Fact) bool { return !v.Ring.IsLinear(v.Poly(f)) })
	whole := v.Whole()
	u := &optionalUnit{View: v, off: whole.Assume(binary, 0), on: whole.Assume(binary, 1), images: map[symbolic.Atom]proof.Fact{}}
	if mixer := slices.IndexFunc(rows, func(f proof.Fact) bool { return !v.Ring.IsLinear(v.Poly(f)) }); u.on.Loosens(rows[mixer]) {
		u.on, u.off = u.off, u.on
	}
	propagation.PropagateToNew(ctx, u.off.Ledger, linear, 0)
	equalities, _ := u.on.Read(rows)
	slices.SortStableFunc(equalities, func(f, g proof.Fact) int { return len(v.Poly(f)) - len(v.Poly(g)) })
	equalities = slices.DeleteFunc(equalities, func(f proof.Fact) bool { return v.Ring.IsLinear(v.Poly(f)) && u.learn(u.replaced(f)) })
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
	own := slices.DeleteFunc(slices.Clone(terms), func(t symbolic.Term) bool { return u.isIdleWhenOff(t.Mono.Term()) })
	switch {
	case f == 0 || len(own) == 0 || len(own) < len(terms) && (len(own) > 1 || !constant.IsZero()) || len(own) > 2:
		return false
	case len(own) < len(terms):
		sum := terms.Sub(own).Scale(own.Lead().Inv().Neg())
		if u.Ledger.Range(sum).Lo < 0 {
			return false
		}
		name, _ := u.Variable(u.Ring.Factors(own[0].Mono)[0].Atom)
		total := u.Prove(proof.Step{Kind: proof.Define, Defines: []string{u.Ledger.FreshName("total_" + name.Name)}, Args: []symbolic.Poly{sum}})
		variable := u.Poly(total).Add(sum)
		u.Combine(proof.Nonnegative(variable), proof.Scaled(plusOne, total))
		u.off.Combine(proof.Zero(variable), proof.Scaled(plusOne, total))
		u.totals = append(u.totals, total)
		f = u.on.Combine(proof.Zero(own[0].Mono.Term().Sub(variable)), proof.Scaled(own.Lead().Inv(), f), proof.Scaled(minusOne, total))
	}
	x := u.Ring.Factors(own[len(own)-1].Mono)[0].Atom
	stale := make([]symbolic.Atom, 0, len(u.images))
	for y, image := range u.images {
		if u.Poly(image).Has(u.Ring.MonoOf(x)) {
			stale = append(stale, y)
		}
	}
	slices.Sort(stale)
	for _, y := range stale {
		u.images[y] = u.on.Prove(proof.Step{Kind: proof.Substitute, Args: []symbolic.Poly{u.Ring.PolyOf(x)}, Premises: []proof.Fact{u.images[y], f}})
	}
	u.images[x] = f
	return true
}

// replacing returns a step with the variables of p that have images, and those images.
func (u *optionalUnit) replacing(step proof.Step, p symbolic.Poly) proof.Step {
	for _, x := range u.Ring.Variables(p) {
		if u.images[x] != 0 {
			step.Args, step.Premises = append(step.Args, u.Ring.PolyOf(x)), append(step.Premises, u.images[x])
		}
	}
	return step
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
		if _, _, ok := u.factorsOf(m); !ok || carried[m].Poly != nil || !u.isIdleWhenOff(m.Term()) {
			continue
		}
		if step := u.replacing(proof.Step{Kind: proof.Rewrite}, m.Term()); len(step.Args) > 0 {
			step.Args = append(step.Args, m.Term())
			if fact := u.everywhere(u.on.Prove(step)); fact != 0 {
				carried[m] = u.Known(fact)
			}
		}
	}
}
