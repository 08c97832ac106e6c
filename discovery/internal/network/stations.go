package network

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Station is units side by side, such as pumps, of which each is off or gives the station's rise.
type Station struct {
	// Balance has the units' flows on its From side.
	view.Balance
	Units []Unit
	// Rise is linear in the variables that all the units' rows share.
	Rise symbolic.Poly
}

// Unit is one of a station's.
type Unit struct {
	// Flow is its term in the station's balance, and Head what it gives when it is on.
	Flow, Head symbolic.Poly
	// Works shows Flow*(Head - Rise) == 0.
	Works proof.Fact
	*view.Switch
}

// Stations returns those of two units or more.
func (v *View) Stations(ctx context.Context) (stations []*Station) {
	for _, f := range v.Equalities(true) {
		from, to := v.Poly(f).Sides()
		row := v.Known(f)
		for _, b := range []view.Balance{{From: from, To: to, Lemma: row}, {From: to, To: from, Lemma: row.Scale(minusOne)}} {
			if len(b.From) < 2 || len(b.To) != 1 || ctx.Err() != nil || slices.ContainsFunc(b.From, func(t symbolic.Term) bool { return !v.IsFlow(t.Mono) }) {
				continue
			}
			if rows, shared := v.switchedRows(b.From); len(shared) > 0 {
				if s := v.readStation(ctx, b, rows, shared); s != nil {
					stations = append(stations, s)
				}
			}
		}
	}
	return stations
}

// switchedRows returns the big-M rows that each flow's switch turns on, and the variables that all have in common.
func (v *View) switchedRows(flows symbolic.Poly) (rows [][]proof.Fact, shared []symbolic.Atom) {
	const longestRow = 10
	for i, t := range flows {
		flow := v.Ring.Factors(t.Mono)[0].Atom
		if v.Uses(flow) == 0 {
			return nil, nil
		}
		var own []proof.Fact
		var variables []symbolic.Atom
		for _, on := range v.Enablers(flow) {
			for _, f := range v.RowsWith(on.Binary) {
				if row := v.Poly(f); len(row) <= longestRow && (row.Coef(v.Ring.MonoOf(on.Binary)).Sign() < 0) == (on.Value == 1) {
					own, variables = append(own, f), append(variables, v.Ring.Variables(row)...)
				}
			}
		}
		if rows = append(rows, own); i == 0 {
			shared = variables
		}
		shared = slices.DeleteFunc(shared, func(x symbolic.Atom) bool {
			return v.IsInteger(x) || flows.Has(v.Ring.MonoOf(x)) || !slices.Contains(variables, x)
		})
		if len(shared) == 0 {
			return nil, nil
		}
	}
	return rows, shared
}

func (v *View) readStation(ctx context.Context, b view.Balance, rows [][]proof.Fact, shared []symbolic.Atom) *Station {
	s := &Station{Balance: b}
	for i := range b.From {
		flow := b.From[i : i+1]
		regimes := v.SwitchOf(ctx, v.Ring.Factors(flow[0].Mono)[0].Atom)
		if regimes == nil || len(regimes.On) != 1 {
			return nil
		}
		equalities, _ := regimes.On[0].Read(rows[i])
		for _, f := range equalities {
			rise := slices.DeleteFunc(slices.Clone(v.Poly(f)), func(t symbolic.Term) bool {
				atom, _ := v.Ring.AtomOf(t.Mono)
				return !v.Ring.IsVariable(t.Mono) || !slices.Contains(shared, atom)
			})
			if s.Rise == nil && len(rise) > 0 {
				s.Rise = rise.Monic()
			}
			if c, ok := s.Rise.Ratio(rise); ok && len(s.Units) == i {
				excess := v.Poly(f).Scale(c.Neg())
				claim := proof.Zero(v.Ring.Mul(flow, excess))
				works := regimes.Everywhere(claim, func(int) proof.Fact { return regimes.On[0].Combine(claim, proof.Times(flow.Scale(c.Neg()), f)) })
				s.Units = append(s.Units, Unit{flow, excess.Add(s.Rise), works, regimes})
			}
		}
		if len(s.Units) == i {
			return nil
		}
	}
	return s
}
