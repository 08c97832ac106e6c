package network

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/symbolic"
)

// findStations finds units side by side, such as pumps, of which each is off or gives the station's rise. Their flows
// add up to one flow, and the big-M rows that their switches turn on share some variables, which make up the rise.
//
// The state of a unit's outlet is its head, and that of the station's is the rise, each as a function of its flow.
func findStations(ctx context.Context, v *view.View) (stations []*Graph) {
	if !v.HasIntegers() {
		return nil
	}
	for _, f := range v.Equalities(true) {
		for _, balance := range v.Directions(f) {
			flows, total := balance.Poly.Sides()
			isOther := func(t symbolic.Term) bool { return !v.IsFlow(t.Mono) || v.Uses(v.Ring.FirstAtom(t.Mono)) == 0 }
			if len(flows) < 2 || len(total) != 1 || ctx.Err() != nil || slices.ContainsFunc(flows, isOther) {
				continue
			}
			if g := readStation(ctx, v, view.Balance{From: flows, To: total, Lemma: balance}); g != nil {
				stations = append(stations, g)
			}
		}
	}
	return stations
}

// sharedBySwitches returns the continuous variables that the switched rows of all the flows have in common.
func sharedBySwitches(v *view.View, flows symbolic.Poly) (shared []symbolic.Atom) {
	for i, t := range flows {
		var variables []symbolic.Atom
		for _, f := range v.SwitchedRows(v.Ring.FirstAtom(t.Mono)) {
			variables = append(variables, v.Ring.Variables(v.Poly(f))...)
		}
		if i == 0 {
			shared = slices.Clone(variables)
		}
		shared = slices.DeleteFunc(shared, func(x symbolic.Atom) bool {
			return v.IsInteger(x) || flows.Has(v.Ring.MonoOf(x)) || !slices.Contains(variables, x)
		})
		if len(shared) == 0 {
			return nil
		}
	}
	return shared
}

func readStation(ctx context.Context, v *view.View, b view.Balance) *Graph {
	shared := sharedBySwitches(v, b.From)
	if len(shared) == 0 {
		return nil
	}
	isOwn := func(t symbolic.Term) bool {
		return !v.Ring.IsVariable(t.Mono) || !slices.Contains(shared, v.Ring.FirstAtom(t.Mono))
	}
	var rise symbolic.Poly
	var units Arcs
	for i, t := range b.From {
		flow := v.Ring.FirstAtom(t.Mono)
		a := &Arc{Role: "stream", Flow: b.From[i : i+1], Switch: v.SwitchOf(ctx, flow)}
		if a.Switch == nil || len(a.On) != 1 {
			return nil
		}
		equalities, _ := a.On[0].Read(v.SwitchedRows(flow))
		for _, f := range equalities {
			own := v.Poly(f).Without(isOwn)
			if rise == nil && len(own) > 0 {
				rise = own.Monic()
			}
			if c, ok := rise.Ratio(own); ok && a.Laws == nil {
				a.Laws = []Law{{Lemma: v.Known(f).Scale(c.Neg()), Row: f}} // head - rise
			}
		}
		if units = append(units, a); a.Laws == nil {
			return nil
		}
	}
	g, friction := &Graph{Kind: "station", View: v}, v.InTermsOf(ctx, rise, b.To)
	inlet := g.addNode(&Node{Role: "splitter", Flow: b.To}, b.To)
	outlet := g.addNode(&Node{Role: "mixer", Flow: b.To, Balances: []derive.Lemma{b.Lemma}}, rise)
	outlet.State = []symbolic.Poly{rise.Sub(friction.Poly)}
	for _, a := range units {
		head := a.Laws[0].Poly.Add(rise)
		curve := v.InTermsOf(ctx, head, a.Flow)
		a.State = []symbolic.Poly{head.Sub(curve.Poly)}
		a.Laws[0].Lemma = derive.Sum(a.Laws[0].Lemma, curve.Neg(), friction)
		pump := g.addNode(&Node{Role: "pump", Flow: a.Flow}, a.Flow)
		g.addArc(&Arc{Role: "stream", Flow: a.Flow}, inlet, pump)
		g.addArc(a, pump, outlet)
	}
	return g
}
