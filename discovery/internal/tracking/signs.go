package tracking

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// signs proves that sums of flows are not negative, where need be by the binaries that forbid filling while drawing.
type signs struct {
	*view.View
	ctx      context.Context
	switches map[symbolic.Atom]*view.Switch
	proved   map[string]proof.Fact
}

// nonnegative returns the fact form >= 0, or zero.
func (s *signs) nonnegative(form symbolic.Poly) proof.Fact {
	fact, tried := s.proved[form.Key()]
	if !tried {
		fact = s.prove(form)
		s.proved[form.Key()] = fact
	}
	return fact
}

// prove splits on the switch of a flow that the form subtracts. Where that flow is off, it goes on without it.
func (s *signs) prove(form symbolic.Poly) proof.Fact {
	if fact := s.byOneRow(s.Prover, form); fact != 0 {
		return fact
	}
	at := slices.IndexFunc(form.Varying(), func(t symbolic.Term) bool { return t.Coef.Sign() < 0 })
	if at < 0 {
		return 0
	}
	draw := form.Varying()[at : at+1]
	cases := s.switchOf(s.Ring.FirstAtom(draw[0].Mono))
	if cases == nil {
		return 0
	}
	facts := make([]proof.Fact, len(cases.On))
	for i, on := range cases.On {
		if facts[i] = s.byOneRow(on.Prover, form); facts[i] == 0 {
			return 0
		}
	}
	without := s.nonnegative(form.Sub(draw))
	if without == 0 {
		return 0
	}
	return cases.Everywhere(proof.Nonnegative(form), func(i int) proof.Fact { return facts[i] }, s.Known(without))
}

// byOneRow proves form >= 0 by the ranges, after it has taken out one variable with a linear row.
func (s *signs) byOneRow(p derive.Prover, form symbolic.Poly) proof.Fact {
	if p.Ledger.IsNonnegative(form) {
		return p.AtLeastZero(form)
	}
	for _, t := range form.Varying() {
		for _, f := range s.RowsWith(s.Ring.FirstAtom(t.Mono)) {
			row := s.Poly(f)
			if len(row) > view.MaxLocalTerms || !s.Ring.IsLinear(row) {
				continue
			}
			c := t.Coef.Quo(row.Coef(t.Mono))
			if (c.Sign() > 0 || s.IsEquality(f)) && p.Ledger.IsNonnegative(form.AddScaled(c.Neg(), row)) {
				return p.TryShow(derive.Lemma{Poly: form, Terms: []proof.Term{proof.Scaled(c, f)}, Inequality: true})
			}
		}
	}
	return 0
}

// switchOf returns the cases of a flow's binaries, or nil. Where the flow runs, they know which other flows are off.
func (s *signs) switchOf(flow symbolic.Atom) *view.Switch {
	cases, known := s.switches[flow]
	if !known && len(s.Enablers(flow)) > 0 {
		if cases = s.SwitchOf(s.ctx, flow); cases != nil {
			for _, on := range cases.On {
				propagation.PropagateToNew(s.ctx, on.Ledger, s.rowsNear(on.Indicator), 0)
			}
		}
	}
	s.switches[flow] = cases
	return cases
}

// rowsNear returns the short linear rows of the binaries that share a row with an indicator.
func (s *signs) rowsNear(indicator symbolic.Poly) (rows []proof.Fact) {
	const mostRows = 200
	binaries := s.BinariesIn(indicator)
	for i, own := 0, len(binaries); i < len(binaries) && len(rows) < mostRows; i++ {
		for _, f := range s.RowsWith(binaries[i]) {
			if row := s.Poly(f); len(row) <= view.MaxLocalTerms && s.Ring.IsLinear(row) && !slices.Contains(rows, f) {
				if rows = append(rows, f); i < own {
					binaries = append(binaries, s.BinariesIn(row)...)
				}
			}
		}
	}
	return rows
}
