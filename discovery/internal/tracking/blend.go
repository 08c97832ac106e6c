package tracking

import (
	"fmt"
	"maps"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// blend is a vessel with the share of each parcel.
type blend struct {
	*tracker
	content   symbolic.Poly
	qualities []symbolic.Poly
	parcels   []parcel
	shares    derive.Shares
	// excess holds each quality less that of the parcels by share, and mixed the fact content*excess == 0. The quality
	// of an empty vessel is free.
	excess []symbolic.Poly
	mixed  []proof.Fact
	// split holds each flow's parts, and carried the facts flow*excess == 0.
	split   map[symbolic.Mono][]derive.Definition
	carried map[carriage]proof.Fact
}

type carriage struct {
	flow    symbolic.Mono
	quality int
}

// newBlend defines the shares, and shows that they give the vessel's qualities. It returns nil if that fails.
func (t *tracker) newBlend(in *intake, content symbolic.Poly, qualities []symbolic.Poly) *blend {
	b := &blend{
		tracker: t, content: content, qualities: qualities, parcels: in.parcels,
		split: map[symbolic.Mono][]derive.Definition{}, carried: map[carriage]proof.Fact{},
	}
	if len(content.Varying()) == 0 && len(qualities[0].Varying()) == 0 {
		return nil
	}
	namesake := t.Ring.Variables(slices.Concat(content, qualities[0]))[0]
	var names []string
	var amounts []symbolic.Poly
	for i, p := range in.parcels {
		sign := t.AtLeastZero(p.amount.Poly, p.amount)
		if sign == 0 {
			return nil
		}
		t.Ledger.Remember(sign)
		names, amounts = append(names, t.NameAfter(fmt.Sprint("share", i+1), namesake)), append(amounts, p.amount.Poly)
	}
	if len(names) == 0 {
		return nil
	}
	if b.shares = t.DefineShares(names, amounts); b.shares.Total == 0 {
		return nil
	}
	for k, quality := range qualities {
		// in.mass is (the sum of the amounts) - content, and in.carried[k] the same with each times its quality.
		parts, blended := []derive.Lemma{in.carried[k].Neg()}, symbolic.Poly(nil)
		for i, p := range in.parcels {
			share := b.shares.Parts[i]
			parts = append(parts, share.Times(t.Ring, p.qualities[k].Neg()))
			blended = blended.Add(t.Ring.Mul(share.Variable, p.qualities[k]))
		}
		excess := quality.Sub(blended)
		terms := derive.Sum(append(parts, in.mass.Times(t.Ring, blended))...).Terms
		mixed := t.Try(proof.Step{Kind: proof.Sum, Claim: proof.Zero(t.Ring.Mul(content, excess)), Terms: terms})
		if mixed == 0 {
			return nil
		}
		b.excess, b.mixed = append(b.excess, excess), append(b.mixed, mixed)
	}
	return b
}

// partsOf returns flow*share for each parcel. The parts of the constant 1 are the shares themselves.
func (b *blend) partsOf(flow symbolic.Mono) []derive.Definition {
	if parts, made := b.split[flow]; made {
		return parts
	}
	var parts []derive.Definition
	for i, share := range b.shares.Parts {
		if flow == symbolic.One {
			parts = append(parts, derive.Itself(share.Variable))
			continue
		}
		name := b.NameAfter(fmt.Sprint("parcel", i+1), b.Ring.FirstAtom(flow))
		part := b.Define(name, b.Ring.Mul(flow.Term(), share.Variable))
		b.AtLeastZero(part.Variable, part.Lemma)
		meaning := proposal.Say(b.View, "The flow %v holds this parcel in the share that its tank does.", flow.Term())
		b.tracker.shares.Add(meaning, part.Fact)
		parts = append(parts, part)
	}
	b.split[flow], b.parts = parts, b.parts+len(parts)
	b.balances.Add(proposal.Say(b.View, "The parcels in %v add up to it.", flow.Term()), b.Show(b.sumOf(flow.Term())))
	return parts
}

// partOf returns a parcel's part of a sum of flows.
func (b *blend) partOf(flows symbolic.Poly, parcel int) (sum derive.Definition) {
	for _, t := range flows {
		part := b.partsOf(t.Mono)[parcel]
		sum.Variable, sum.Lemma = sum.Variable.AddScaled(t.Coef, part.Variable), sum.Plus(t.Coef, part.Lemma)
	}
	return sum
}

// sumOf shows that the parts of a sum of flows, less that sum, are zero.
func (b *blend) sumOf(flows symbolic.Poly) derive.Lemma {
	parts := []derive.Lemma{b.Known(b.shares.Total).Times(b.Ring, flows)}
	for i := range b.parcels {
		parts = append(parts, b.partOf(flows, i).Lemma)
	}
	return derive.Sum(parts...)
}

// multipleOf returns the multiple of a flow that is no more than the content, and the fact that says so, or zero.
func (b *blend) multipleOf(flow symbolic.Mono) (part symbolic.Poly, fits proof.Fact) {
	units := []symbolic.Rat{b.content.Coef(flow)}
	if flow == symbolic.One && units[0].IsZero() {
		units[0] = derive.RoundDown(symbolic.Exact(max(0, b.Ledger.Range(b.content).Lo)))
	} else if units[0].IsZero() && b.IsFlow(flow) && len(b.content.Varying()) > 0 {
		// A row with the flow and a part of the content tells their units.
		held := b.content.Varying()[0]
		for _, f := range b.RowsWith(b.Ring.FirstAtom(flow)) {
			if row := b.Poly(f); b.Ring.IsLinear(row) && row.Has(held.Mono) {
				units = append(units, row.Coef(flow).Quo(row.Coef(held.Mono)).Mul(held.Coef).Neg())
			}
		}
	}
	for _, unit := range units {
		if part = symbolic.Single(unit, flow); unit.Sign() > 0 {
			if fits = b.nonnegative(b.content.Sub(part)); fits != 0 {
				return part, fits
			}
		}
	}
	return nil, 0
}

// feeds reports whether a flow stops when the vessel is empty, so that it has the qualities of the parcels.
func (b *blend) feeds(flow symbolic.Mono) bool {
	_, fits := b.multipleOf(flow)
	return fits != 0
}

// carries shows that flow*quality, less each part of the flow times its parcel's quality, is zero.
func (b *blend) carries(flow symbolic.Mono, k int) derive.Lemma {
	part, fits := b.multipleOf(flow)
	fact, known := b.carried[carriage{flow, k}]
	if !known {
		premises := []proof.Fact{b.mixed[k], b.nonnegative(part), fits}
		fact = b.Prove(proof.Step{Kind: proof.Part, Premises: premises, Args: b.excess[k : k+1]})
		b.carried[carriage{flow, k}] = fact
	}
	parts := []derive.Lemma{b.Known(fact).Scale(part.Lead().Inv())}
	for i, p := range b.parcels {
		parts = append(parts, b.partsOf(flow)[i].Times(b.Ring, p.qualities[k].Neg()))
	}
	return derive.Sum(parts...)
}

// addQuality adds the row for a flow times a quality. A parcel of unknown quality counts with its bounds.
func (t *tracker) addQuality(b *blend, flow symbolic.Mono, k int) {
	if !b.feeds(flow) {
		return
	}
	meaning := proposal.Say(t.View, "The parcels in %v give its %s.", flow.Term(), proposal.Names(t.View, b.qualities[k]))
	row := b.carries(flow, k)
	if !slices.ContainsFunc(b.parcels, func(p parcel) bool { return len(p.qualities[k].Varying()) > 0 }) {
		t.balances.Add(meaning, t.Show(row))
		return
	}
	for _, sign := range []symbolic.Rat{symbolic.Int(1), symbolic.Int(-1)} {
		side := row.Scale(sign)
		for i, p := range b.parcels {
			quality := p.qualities[k].Scale(sign)
			if least := t.Ledger.Range(quality).Lo; len(quality.Varying()) > 0 && derive.IsFinite(least) {
				bound := t.AtLeastZero(quality.Shift(derive.RoundDown(symbolic.Exact(least)).Neg()))
				side = side.Add(t.Known(bound).Times(t.Ring, b.partsOf(flow)[i].Variable))
			}
		}
		t.balances.Add(meaning, t.Show(side))
	}
}

// addLimits adds each linear row among a vessel's flows for each parcel alone, and each limit on a quality that holds
// where a flow runs, times that flow.
func (t *tracker) addLimits(b *blend) {
	seen := map[proof.Fact]bool{}
	for _, flow := range slices.Sorted(maps.Keys(b.split)) {
		if flow == symbolic.One {
			continue
		}
		for _, f := range t.RowsWith(t.Ring.FirstAtom(flow)) {
			row := t.Poly(f)
			if seen[f] || slices.ContainsFunc(row, func(term symbolic.Term) bool { return b.split[term.Mono] == nil }) {
				continue
			}
			seen[f] = true
			for i, share := range b.shares.Parts {
				t.balances.Add(proposal.Say(t.View, "Each parcel alone obeys %v.", f),
					t.Show(derive.Sum(b.partOf(row, i).Lemma, t.Known(f).Times(t.Ring, share.Variable))))
			}
		}
		for _, quality := range b.qualities {
			t.addSwitchedLimits(flow.Term(), quality.Varying().Monic())
		}
	}
}

func (t *tracker) addSwitchedLimits(flow, quality symbolic.Poly) {
	if len(quality) == 0 || !t.Has(t.Ring.MulMono(flow[0].Mono, quality[0].Mono)) {
		return
	}
	isSwitched := func(f proof.Fact) bool { return t.Ring.AnyAtom(t.Poly(f), t.IsBinary) }
	if !slices.ContainsFunc(t.RowsWith(t.Ring.FirstAtom(quality[0].Mono)), isSwitched) {
		return
	}
	cases := t.switchOf(t.Ring.FirstAtom(flow[0].Mono))
	if cases == nil || len(cases.On) != 1 {
		return
	}
	on := cases.On[0]
	for _, side := range []symbolic.Poly{quality, quality.Neg()} {
		least := on.Ledger.Range(side).Lo
		if !derive.IsFinite(least) || least <= t.Ledger.Range(side).Lo {
			continue
		}
		slack := side.Shift(derive.RoundDown(symbolic.Exact(least)).Neg())
		claim := proof.Nonnegative(t.Ring.Mul(flow, slack))
		running := func(int) proof.Fact { return on.Combine(claim, proof.Times(flow, on.AtLeastZero(slack))) }
		meaning := proposal.Say(t.View, "Where %v runs, %v has a limit of its own.", flow, quality)
		t.balances.Add(meaning, cases.Everywhere(claim, running))
	}
}
