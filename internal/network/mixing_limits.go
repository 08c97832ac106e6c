package network

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/symbolic"
)

// findLimits gives each node the limits on its flow and its concentrations, from bounds and from rows.
func (b *builder) findLimits() {
	rowsWith := map[symbolic.Mono][]derive.Lemma{}
	for _, row := range b.limits {
		for _, t := range row.Poly {
			rowsWith[t.Mono] = append(rowsWith[t.Mono], row)
		}
	}
	for _, n := range b.units {
		flow := n.Throughput(b.Ring)
		for _, sign := range []symbolic.Rat{plusOne, minusOne} {
			if fixed, ok := flow.AsConstant(); ok {
				coefs := make([]symbolic.Rat, b.size)
				coefs[0] = sign
				n.Limits = append(n.Limits, Limit{coefs, fixed.Mul(sign).Neg(), n.Balances[0].Scale(sign.Neg())})
			} else if least := b.Ledger.Range(flow.Scale(sign)).Lo; least != 0 && math.Abs(least) < propagation.HugeBound {
				b.addLimit(n, derive.Evident(flow.Scale(sign).Shift(symbolic.Exact(least).Neg())))
			}
		}
		for j := 1; j < b.size; j++ {
			b.limitInlet(n, j)
			if limit, ok := b.capByBounds(Arcs{{Flow: n.Flow, State: n.State}}, j); ok && n.State[j] != nil && len(n.Flow) == 1 {
				b.addLimit(n, limit.Lemma)
			}
			inflow, outflow := n.In.Carried(b.Ring, j), b.Ring.Mul(n.Flow, n.State[j])
			if len(inflow) > 0 {
				for _, row := range rowsWith[inflow[len(inflow)-1].Mono] {
					if at, limit, ok := b.capOf(n.In, row); ok && at == j && n.State[j] == nil && b.Ledger.Range(limit.Most).Hi <= 0 {
						n.Factor[j], n.Balances[j] = plusOne, limit.Lemma // it gives off none, because it takes in none
					} else {
						b.addLimit(n, row)
					}
				}
			}
			if len(outflow) > 0 {
				for _, row := range rowsWith[outflow[0].Mono] {
					b.addLimit(n, row)
				}
			}
		}
	}
}

// limitInlet notes that a mixture is no richer than its richest arc.
func (b *builder) limitInlet(n *Node, j int) {
	limit, ok := b.capByBounds(n.In, j)
	flow, richest := n.In.Carried(b.Ring, 0), symbolic.Rat{}
	for _, t := range limit.Most {
		if ok = ok && flow.Has(t.Mono); ok && t.Coef.Quo(flow.Coef(t.Mono)).Cmp(richest) > 0 {
			richest = t.Coef.Quo(flow.Coef(t.Mono))
		}
	}
	if ok {
		coefs := make([]symbolic.Rat, b.size)
		coefs[0], coefs[j] = richest, minusOne
		n.Limits = append(n.Limits, Limit{Coefs: coefs, Lemma: limit.Lemma})
	}
}

// addLimit adds a row that speaks only of what passes through the node, and holds its loads down.
func (b *builder) addLimit(n *Node, row derive.Lemma) {
	for j, balance := range n.Balances { // put what leaves in place of what enters
		if _, inflow := balance.Poly.Sides(); len(inflow) > 0 && n.State[j] != nil {
			last := inflow[len(inflow)-1]
			c := row.Poly.Coef(last.Mono).Quo(last.Coef)
			if last.Mono != symbolic.One && !b.Ring.Mul(n.Flow, n.State[j]).Has(last.Mono) && (c.Sign() > 0 || !n.isLimit[j]) {
				row = row.Plus(c, balance)
			}
		}
	}
	limit, rest := Limit{Coefs: make([]symbolic.Rat, b.size)}, row.Poly
	for j, state := range n.State {
		outflow := b.Ring.Mul(n.Flow, state)
		if _, varying := outflow.Split(); len(varying) > 0 {
			c := row.Poly.Coef(varying[0].Mono).Quo(varying[0].Coef)
			if j > 0 && c.Sign() > 0 {
				return
			}
			limit.Coefs[j], limit.Constant = c.Mul(n.Factor[j]), limit.Constant.Add(c.Mul(n.Load[j]))
			limit.Lemma, rest = limit.Plus(c.Neg(), n.Balances[j]), rest.AddScaled(c.Neg(), outflow)
		}
	}
	constant, ok := rest.AsConstant()
	if ok && slices.ContainsFunc(limit.Coefs, func(c symbolic.Rat) bool { return !c.IsZero() }) {
		limit.Constant, limit.Lemma = limit.Constant.Add(constant), derive.Sum(limit.Lemma, row)
		n.Limits = append(n.Limits, limit)
	}
}
