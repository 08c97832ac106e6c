package network

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// maxRegimes limits the cases of one flow.
	maxRegimes = 64
	// maxLocalTerms is the length beyond which a row is not taken to belong to one arc.
	maxLocalTerms = 48
)

// Regimes divides the model's points by the binaries that switch one flow off, or choose its equipment.
type Regimes struct {
	// Active holds the regimes in which the flow may be nonzero.
	Active []*Regime
	root   *Regime
	count  int
}

// Regime is one case, with the bounds that it gives the variables near the flow.
type Regime struct {
	Ledger *proof.Ledger
	// Indicator is never negative, and is 1 in this regime.
	Indicator symbolic.Poly

	view *View
	// idle shows that the flow is zero.
	idle  proof.Fact
	cases []*Regime
}

// Prove adds a step that should hold in the regime. Like Index.Prove, it counts a failure and returns the zero Fact.
func (r *Regime) Prove(step proof.Step) proof.Fact { return r.view.ProveIn(r.Ledger, step) }

// Combine is Prove for a sum of terms.
func (r *Regime) Combine(claim proof.Claim, terms ...proof.Term) proof.Fact {
	return r.Prove(proof.Step{Kind: proof.Sum, Claim: claim, Terms: terms})
}

// Everywhere proves a claim regime by regime. Where the flow is zero, the claim must follow from the ranges and from the
// terms of idle, which gets that fact and may be nil.
func (rs *Regimes) Everywhere(claim proof.Claim, active func(*Regime) proof.Fact, idle func(zero proof.Fact) []proof.Term) proof.Fact {
	var within func(r *Regime) proof.Fact
	within = func(r *Regime) proof.Fact {
		switch {
		case r.idle != 0 && idle != nil:
			return r.Combine(claim, idle(r.idle)...)
		case r.idle != 0:
			return r.Combine(claim)
		case r.cases == nil:
			return active(r)
		}
		return r.Prove(proof.Step{Kind: proof.Cases, Claim: claim, Premises: []proof.Fact{within(r.cases[0]), within(r.cases[1])}})
	}
	return within(rs.root)
}

// literal is a binary with one of its values.
type literal struct {
	binary symbolic.Atom
	value  int64
}

func (v *View) polyOf(l literal) symbolic.Poly {
	if l.value == 0 {
		return v.Ring.PolyOf(l.binary).Neg().Shift(plusOne)
	}
	return v.Ring.PolyOf(l.binary)
}

// switchesOf returns the values that binaries must have for a flow to be positive.
func (v *View) switchesOf(flow symbolic.Atom) (switches []literal) {
	for _, f := range v.RowsWith(flow) {
		row := v.Poly(f)
		binaries := v.binariesIn(row)
		if len(binaries) != 1 || row.Coef(v.Ring.MonoOf(flow)).Sign() >= 0 || !v.Ring.IsLinear(row) {
			continue
		}
		coef := row.Coef(v.Ring.MonoOf(binaries[0]))
		rest := slices.DeleteFunc(slices.Clone(row), func(t symbolic.Term) bool {
			return t.Mono == v.Ring.MonoOf(flow) || t.Mono == v.Ring.MonoOf(binaries[0])
		})
		on := literal{binaries[0], 1}
		if coef.Sign() < 0 {
			on.value, rest = 0, symbolic.Poly(rest).Shift(coef)
		}
		if v.Ledger.Range(rest).Hi <= 0 && !slices.Contains(switches, on) {
			switches = append(switches, on)
		}
	}
	return switches
}

func (v *View) binariesIn(p symbolic.Poly) []symbolic.Atom {
	return slices.DeleteFunc(v.Ring.Atoms(p), func(atom symbolic.Atom) bool { return !v.IsBinary(atom) })
}

// alternativesTo counts the binaries of the widest choice that a literal is part of.
func (v *View) alternativesTo(l literal) (most int) {
	for _, f := range v.RowsWith(l.binary) {
		if claim := v.Ledger.Claim(f); claim.Equality && v.continuousIn(claim.Poly) == 0 {
			most = max(most, len(v.binariesIn(claim.Poly)))
		}
	}
	return most
}

// regimesOf splits on a flow's switches, and then on the given choices. It fails if that makes too many cases.
func (v *View) regimesOf(ctx context.Context, flow symbolic.Atom, choices []symbolic.Atom) (*Regimes, bool) {
	literals := v.switchesOf(flow)
	slices.SortStableFunc(literals, func(a, b literal) int { return v.alternativesTo(a) - v.alternativesTo(b) }) // the last is the Indicator
	for _, binary := range choices {
		if !slices.ContainsFunc(literals, func(l literal) bool { return l.binary == binary }) {
			literals = append(literals, literal{binary, 1})
		}
	}
	var rows []proof.Fact
	for _, l := range literals {
		for _, f := range v.RowsWith(l.binary) {
			if row := v.Poly(f); len(row) <= maxLocalTerms && v.Ring.IsLinear(row) && !slices.Contains(rows, f) {
				rows = append(rows, f)
			}
		}
	}
	slices.SortStableFunc(rows, func(f, g proof.Fact) int { return v.continuousIn(v.Poly(f)) - v.continuousIn(v.Poly(g)) })
	rs := &Regimes{}
	var grow func(l *proof.Ledger) *Regime
	grow = func(l *proof.Ledger) *Regime {
		r := &Regime{Ledger: l, Indicator: symbolic.Constant(plusOne), view: v}
		if rs.count++; l != v.Ledger {
			propagation.PropagateToNew(ctx, l, rows, 0)
		}
		if x := l.Range(v.Ring.PolyOf(flow)); x.Lo >= 0 && x.Hi <= 0 {
			r.idle = r.Combine(proof.Zero(v.Ring.PolyOf(flow)))
			return r
		}
		for _, next := range literals {
			if x := l.Range(v.polyOf(next)); x.Lo > 0 {
				r.Indicator = v.polyOf(next)
			} else if x.Hi > 0 && rs.count <= 2*maxRegimes {
				for value := range int64(2) {
					within, _ := l.Assume(next.binary, value) // it is a binary
					r.cases = append(r.cases, grow(within))
				}
				return r
			}
		}
		rs.Active = append(rs.Active, r)
		return r
	}
	rs.root = grow(v.Ledger)
	return rs, rs.count <= 2*maxRegimes && len(rs.Active) > 0
}

func (v *View) continuousIn(p symbolic.Poly) int { return len(v.Ring.Atoms(p)) - len(v.binariesIn(p)) }

// isOff reports whether the regime loosens a big-M row.
func (r *Regime) isOff(row proof.Fact) bool {
	v := r.view
	return !v.Ledger.Claim(row).Equality && slices.ContainsFunc(v.binariesIn(v.Poly(row)), func(binary symbolic.Atom) bool {
		term := v.Ring.PolyOf(binary).Scale(v.Poly(row).Coef(v.Ring.MonoOf(binary)))
		return r.Ledger.Range(term).Lo > v.Ledger.Range(term).Lo
	})
}

// Simplified returns a row without the binaries that the regime fixes, and without the variables that it makes zero.
func (r *Regime) Simplified(row proof.Fact) proof.Fact {
	step := proof.Step{Kind: proof.Substitute, Premises: []proof.Fact{row}}
	for _, variable := range r.view.variablesOf(r.view.Poly(row)) {
		lower, upper := r.Ledger.Bounds(variable)
		if own := r.view.Ring.PolyOf(variable); lower.Finite && lower.Equal(upper) && (lower.Value.IsZero() || r.view.IsInteger(variable)) {
			step.Args, step.Premises = append(step.Args, own), append(step.Premises, r.Combine(proof.Zero(own.Shift(lower.Value.Neg()))))
		}
	}
	if len(step.Args) == 0 {
		return row
	}
	fact, _ := r.Ledger.Add(step) // a row that cancels away is of no use
	return fact
}

// read returns the rows as they stand in the regime. Two opposite inequalities also make an equality.
func (r *Regime) read(rows []proof.Fact) (equalities, inequalities []proof.Fact) {
	v := r.view
	for _, f := range rows {
		if r.isOff(f) {
			continue
		}
		if f = r.Simplified(f); f == 0 {
			continue
		}
		if v.Ledger.Claim(f).Equality {
			equalities = append(equalities, f)
			continue
		}
		for _, g := range inequalities {
			if c, ok := ratio(v.Poly(f), v.Poly(g)); ok && c.Sign() < 0 {
				opposite := r.Combine(proof.Nonnegative(v.Poly(f).Neg()), proof.Scaled(c.Neg(), g))
				equalities = append(equalities, r.Prove(proof.Step{Kind: proof.Squeeze, Premises: []proof.Fact{f, opposite}}))
			}
		}
		inequalities = append(inequalities, f)
	}
	return equalities, inequalities
}
