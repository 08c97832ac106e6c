package network

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/algebra"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Station is units side by side, such as pumps, of which each is off or gives the station's rise.
type Station struct {
	// Balance has the units' flows on its From side.
	Balance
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
	*Regimes
}

// Stations returns those of two units or more.
func (v *View) Stations(ctx context.Context) (stations []*Station) {
	for _, f := range v.Equalities(true) {
		from, to := sides(v.Poly(f))
		row := algebra.Known(v.Ledger, f)
		for _, b := range []Balance{{From: from, To: to, Lemma: row}, {From: to, To: from, Lemma: row.Scale(minusOne)}} {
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
		for _, on := range v.switchesOf(flow) {
			for _, f := range v.RowsWith(on.binary) {
				if row := v.Poly(f); len(row) <= longestRow && (row.Coef(v.Ring.MonoOf(on.binary)).Sign() < 0) == (on.value == 1) {
					own, variables = append(own, f), append(variables, v.variablesOf(row)...)
				}
			}
		}
		if rows = append(rows, own); i == 0 {
			shared = variables
		}
		shared = slices.DeleteFunc(shared, func(x symbolic.Atom) bool {
			return v.IsInteger(x) || holds(flows, v.Ring.MonoOf(x)) || !slices.Contains(variables, x)
		})
		if len(shared) == 0 {
			return nil, nil
		}
	}
	return rows, shared
}

func (v *View) readStation(ctx context.Context, b Balance, rows [][]proof.Fact, shared []symbolic.Atom) *Station {
	s := &Station{Balance: b}
	for i := range b.From {
		flow := b.From[i : i+1]
		regimes, ok := v.regimesOf(ctx, v.Ring.Factors(flow[0].Mono)[0].Atom, nil)
		if !ok || len(regimes.Active) != 1 {
			return nil
		}
		equalities, _ := regimes.Active[0].read(rows[i])
		for _, f := range equalities {
			rise := slices.DeleteFunc(slices.Clone(v.Poly(f)), func(t symbolic.Term) bool {
				atom, _ := v.Ring.AtomOf(t.Mono)
				return !v.Ring.IsVariable(t.Mono) || !slices.Contains(shared, atom)
			})
			if s.Rise == nil && len(rise) > 0 {
				s.Rise = rise.Monic()
			}
			if c, ok := ratio(s.Rise, rise); ok && len(s.Units) == i {
				excess := v.Poly(f).Scale(c.Neg())
				claim := proof.Zero(v.Ring.Mul(flow, excess))
				works := regimes.Everywhere(claim, func(r *Regime) proof.Fact { return r.Combine(claim, proof.Times(flow.Scale(c.Neg()), f)) },
					func(zero proof.Fact) []proof.Term { return []proof.Term{proof.Times(excess.Scale(flow.Lead()), zero)} })
				s.Units = append(s.Units, Unit{flow, excess.Add(s.Rise), works, regimes})
			}
		}
		if len(s.Units) == i {
			return nil
		}
	}
	return s
}
