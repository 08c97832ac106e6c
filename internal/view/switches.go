package view

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// maxCases limits the cases of one flow, with those that are split further.
	maxCases = 128
	// MaxLocalTerms is the length beyond which a row is not taken to belong to one arc.
	MaxLocalTerms = 48
)

// Switch divides the model's points by the binaries that turn one flow off, or choose its equipment.
type Switch struct {
	// On holds the cases in which the flow may be nonzero. In all others its range is [0, 0].
	On   []On
	root *derive.Case
}

// On is a case in which a flow may run, with the bounds that it gives the variables near the flow.
type On struct {
	*derive.Case
	// Indicator is never negative, and is 1 in this case.
	Indicator symbolic.Poly
}

// Everywhere proves a claim case by case. The function gets a place in On. Where the flow is off, the claim must follow
// from the ranges and the idle lemmas.
func (s *Switch) Everywhere(claim proof.Claim, on func(int) proof.Fact, idle ...derive.Lemma) proof.Fact {
	return s.root.Everywhere(claim, func(c *derive.Case) proof.Fact {
		if at := slices.IndexFunc(s.On, func(o On) bool { return o.Case == c }); at >= 0 {
			return on(at)
		}
		return c.Combine(claim, derive.Sum(idle...).Terms...)
	})
}

// Literal is a binary with one of its values.
type Literal struct {
	Binary symbolic.Atom
	Value  int64
}

// Indicator returns the polynomial that is 1 where a literal holds, and otherwise 0.
func (v *View) Indicator(l Literal) symbolic.Poly {
	if l.Value == 0 {
		return unity.Sub(v.Ring.PolyOf(l.Binary))
	}
	return v.Ring.PolyOf(l.Binary)
}

// Enablers returns the values that binaries must have for a flow to be positive.
func (v *View) Enablers(flow symbolic.Atom) (literals []Literal) {
	for _, f := range v.RowsWith(flow) {
		row := v.Poly(f)
		if row.Coef(v.Ring.MonoOf(flow)).Sign() >= 0 || !v.Ring.IsLinear(row) {
			continue
		}
		binaries := v.BinariesIn(row)
		if len(binaries) != 1 {
			continue
		}
		on, binary := Literal{binaries[0], 1}, v.Ring.MonoOf(binaries[0])
		rest := row.Without(func(t symbolic.Term) bool { return t.Mono == v.Ring.MonoOf(flow) || t.Mono == binary })
		if coef := row.Coef(binary); coef.Sign() < 0 {
			on.Value, rest = 0, rest.Shift(coef)
		}
		if v.Ledger.Range(rest).Hi <= 0 && !slices.Contains(literals, on) {
			literals = append(literals, on)
		}
	}
	return literals
}

// ContinuousIn counts the factors of p's terms that are no binaries.
func (v *View) ContinuousIn(p symbolic.Poly) int { return len(v.Ring.Atoms(p)) - len(v.BinariesIn(p)) }

// alternativesTo counts the binaries of the widest choice that a literal is part of.
func (v *View) alternativesTo(l Literal) (most int) {
	for _, f := range v.RowsWith(l.Binary) {
		if v.IsEquality(f) && v.ContinuousIn(v.Poly(f)) == 0 {
			most = max(most, len(v.BinariesIn(v.Poly(f))))
		}
	}
	return most
}

// localRows returns the short linear rows that hold one of the binaries, those with the fewest other variables first.
func (v *View) localRows(literals ...Literal) (rows []proof.Fact) {
	for _, l := range literals {
		for _, f := range v.RowsWith(l.Binary) {
			if row := v.Poly(f); len(row) <= MaxLocalTerms && v.Ring.IsLinear(row) && !slices.Contains(rows, f) {
				rows = append(rows, f)
			}
		}
	}
	slices.SortStableFunc(rows, func(f, g proof.Fact) int { return v.ContinuousIn(v.Poly(f)) - v.ContinuousIn(v.Poly(g)) })
	return rows
}

// SwitchOf splits on a flow's enablers, and then on the given binaries. Without any, the one case is the whole model.
// It returns nil if that makes too many cases, or if the flow never runs.
func (v *View) SwitchOf(ctx context.Context, flow symbolic.Atom, choices ...symbolic.Atom) *Switch {
	literals := v.Enablers(flow)
	// The last literal that holds gives the Indicator, and the narrowest choice says most.
	slices.SortStableFunc(literals, func(a, b Literal) int { return v.alternativesTo(a) - v.alternativesTo(b) })
	for _, binary := range choices {
		if !slices.ContainsFunc(literals, func(l Literal) bool { return l.Binary == binary }) {
			literals = append(literals, Literal{binary, 1})
		}
	}
	s, rows, count := &Switch{root: v.Whole()}, v.localRows(literals...), 0
	var grow func(c *derive.Case)
	grow = func(c *derive.Case) {
		if count++; c != s.root {
			propagation.PropagateToNew(ctx, c.Ledger, rows, 0)
		}
		if x := c.Ledger.Range(v.Ring.PolyOf(flow)); x.Lo >= 0 && x.Hi <= 0 {
			return
		}
		indicator := unity
		for _, next := range literals {
			if x := c.Ledger.Range(v.Indicator(next)); x.Lo > 0 {
				indicator = v.Indicator(next)
			} else if x.Hi > 0 && count <= maxCases {
				grow(c.Assume(next.Binary, 0))
				grow(c.Assume(next.Binary, 1))
				return
			}
		}
		s.On = append(s.On, On{c, indicator})
	}
	if grow(s.root); count > maxCases || len(s.On) == 0 {
		return nil
	}
	return s
}

// AlwaysOn returns the switch of a flow that has none.
func (v *View) AlwaysOn() *Switch {
	whole := v.Whole()
	return &Switch{[]On{{whole, unity}}, whole}
}

// SwitchedRows returns the short big-M rows that a flow's enablers turn on.
func (v *View) SwitchedRows(flow symbolic.Atom) (rows []proof.Fact) {
	const longestRow = 10
	for _, on := range v.Enablers(flow) {
		for _, f := range v.RowsWith(on.Binary) {
			if row := v.Poly(f); len(row) <= longestRow && (row.Coef(v.Ring.MonoOf(on.Binary)).Sign() < 0) == (on.Value == 1) {
				rows = append(rows, f)
			}
		}
	}
	return rows
}
