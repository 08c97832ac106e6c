package discovery

import (
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// A solver relaxes two terms as one only if they are spelt alike. This file keeps the new rows and the model's alike.

var expansionRule = proposal.Declare(proposal.Rule{
	Family: "spellings",
	Name:   "multiplied-out",
	Meaning: "This is a row of the model, multiplied out, so that a solver sees " +
		"which terms it shares with the new rows.",
})

// addExpansions keeps, multiplied out, each row that has a sum among three or more factors and that shares a product
// with a kept row. Our relaxation ties the two spellings together by itself, so the bound stays as it is.
func (s *selector) addExpansions() {
	ring, shared, listed := s.system.Ring, map[symbolic.Mono]bool{}, map[proof.Fact]bool{}
	for _, r := range s.keptRows() {
		listed[r.fact] = true
		for _, t := range r.presolved.Body {
			shared[t.Mono] = ring.Degree(t.Mono) > 1
		}
	}
	hidden := map[string]bool{}
	for _, row := range s.presolved.System().Rows {
		if row.Source == nil || ring.PolyDegree(row.Body) < 3 {
			continue
		}
		written := ring.Factored(row.Source)[0]
		isHidden := func(t symbolic.Term) bool { return shared[t.Mono] && !written.Has(t.Mono) }
		hidden[row.Body.Varying().Monic().Key()] = slices.ContainsFunc(row.Body, isHidden)
	}
	for _, f := range s.presolved.Rows {
		if len(hidden) == 0 || listed[f] || !hidden[s.index.Poly(f).Varying().Monic().Key()] {
			continue
		}
		if r := s.add(expansionRule, f, "shows a solver the terms of the other kept rows"); r != nil {
			r.kept, s.groupOf(expansionRule).separated = true, true
		}
	}
}

// withOwnDivisors writes -x/(a - y) for x/(y - a) where the model divides by a - y.
func (f *Findings) withOwnDivisors(e *symbolic.Expr) *symbolic.Expr {
	if len(e.Args) == 0 {
		return e
	}
	copied := *e
	copied.Args = make([]*symbolic.Expr, len(e.Args))
	for i, arg := range e.Args {
		copied.Args[i] = f.withOwnDivisors(arg)
		if e.Op == symbolic.OpNeg && copied.Args[0].Op == symbolic.OpNeg {
			return copied.Args[0].Args[0]
		}
	}
	if e.Op != symbolic.OpDiv || e.Args[1].Op != symbolic.OpSum {
		return &copied
	}
	divisor := f.system.Ring.Canonical(e.Args[1])[0]
	if !f.system.Ring.IsLinear(divisor) || !f.turnedDivisors()[divisor.Key()] {
		return &copied
	}
	return symbolic.Neg(symbolic.Div(copied.Args[0], f.system.Ring.Expr(divisor.Neg())))
}

func (f *Findings) turnedDivisors() map[string]bool {
	if f.turned != nil {
		return f.turned
	}
	f.turned = map[string]bool{}
	var divisors []*symbolic.Expr
	symbolic.Walk(func(e *symbolic.Expr) {
		if e.Op == symbolic.OpDiv {
			divisors = append(divisors, e.Args[1])
		}
	}, f.model.Expressions()...)
	for _, divisor := range f.system.Ring.Canonical(divisors...) {
		if divisor.Lead().Sign() < 0 {
			f.turned[divisor.Neg().Key()] = true
		}
	}
	return f.turned
}
