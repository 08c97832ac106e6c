package composite

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// maxCurrentSize limits the terms and digits of a current in terms of voltages.
const maxCurrentSize = 200

// eliminateCurrents sets g.rows. In the current-voltage form, power is voltage times current, and linear rows give the
// currents in the voltages. Substituting them gives the rectangular form. It returns the thermal limits as cones.
func (g *grid) eliminateCurrents(ctx context.Context) (limits []proof.Fact) {
	g.rows = g.Rows
	isVoltage := g.findVoltages()
	if len(isVoltage) == 0 {
		return nil
	}
	currents := g.currentsIn(ctx, isVoltage)
	if len(currents) == 0 {
		return nil
	}
	g.rows = nil
	for _, row := range g.Rows {
		rows := []proof.Fact{row}
		if limit, powers := g.readThermalLimit(row, currents); limit != 0 {
			limits, rows = append(limits, limit), powers
		}
		for _, row := range rows {
			step := proof.Step{Kind: proof.Substitute, Premises: []proof.Fact{row}}
			for _, v := range g.Ring.Atoms(g.Poly(row)) {
				if currents[v] != 0 {
					step.Args, step.Premises = append(step.Args, g.Ring.PolyOf(v)), append(step.Premises, currents[v])
				}
			}
			if len(step.Args) > 0 && g.Ring.PolyDegree(g.Poly(row)) == 2 && ctx.Err() == nil {
				row = g.Prove(step)
			}
			g.rows = append(g.rows, derive.Proved(row)...)
		}
	}
	return limits
}

// findVoltages returns the variables of the rows e^2 + f^2 >= a positive number. If there are any, it adds the positive
// variables that a linear equality holds beside them, since the reference bus has only a real part.
func (g *grid) findVoltages() map[symbolic.Mono]bool {
	isVoltage := map[symbolic.Mono]bool{}
	for _, row := range g.Rows {
		constant, squares := g.Poly(row).Split()
		if len(squares) <= 2 && !slices.ContainsFunc(squares, func(t symbolic.Term) bool {
			return !g.isSquare(t.Mono) || t.Coef.Sign()*constant.Sign() >= 0 || t.Coef.Sign() < 0 && !g.Ledger.Claim(row).Equality
		}) {
			for _, t := range squares {
				isVoltage[g.Ring.MonoOf(g.Ring.FirstAtom(t.Mono))] = true
			}
		}
	}
	for _, row := range g.Equalities(true) {
		if _, terms := g.Poly(row).Split(); slices.ContainsFunc(terms, func(t symbolic.Term) bool { return isVoltage[t.Mono] }) {
			for _, t := range terms {
				if lower, _ := g.Ledger.Bounds(g.Ring.FirstAtom(t.Mono)); lower.Below() > 0 {
					isVoltage[t.Mono] = true
				}
			}
		}
	}
	return isVoltage
}

func (g *grid) isSquare(m symbolic.Mono) bool {
	factors := g.Ring.Factors(m)
	return len(factors) == 1 && factors[0].Power == 2 && g.Ring.IsVariable(g.Ring.MonoOf(factors[0].Atom))
}

// currentsIn returns, for each factor of a product that the linear equalities give in the voltages alone, that equality.
func (g *grid) currentsIn(ctx context.Context, isVoltage map[symbolic.Mono]bool) map[symbolic.Atom]proof.Fact {
	isOther := func(t symbolic.Term) bool { return t.Mono != symbolic.One && !isVoltage[t.Mono] }
	equalities := g.Equalities(true)
	if !slices.ContainsFunc(equalities, func(row proof.Fact) bool {
		return slices.ContainsFunc(g.Poly(row), func(t symbolic.Term) bool { return isVoltage[t.Mono] })
	}) {
		return nil
	}
	budget := work.NewBudget(ctx, 100*maxCurrentSize*len(equalities))
	solved := span.Span{MaxSize: maxCurrentSize, Cost: func(m symbolic.Mono) int {
		if isVoltage[m] {
			return 1
		}
		return 0
	}}
	for i, row := range equalities {
		// A bus without injection ties voltages to each other. That row must not eliminate one.
		if rest, _ := solved.Reduce(g.Poly(row), nil, budget); slices.ContainsFunc(rest, isOther) {
			solved.Insert(g.Poly(row), i, budget)
		}
	}
	currents := map[symbolic.Atom]proof.Fact{}
	for i := range g.Ring.NumVariables() {
		v := g.Ring.Variable(i)
		if g.Uses(v) == 0 || isVoltage[g.Ring.MonoOf(v)] {
			continue
		}
		if image, trace := solved.Reduce(g.Ring.PolyOf(v), nil, budget); !slices.ContainsFunc(image, isOther) && !budget.Exhausted() {
			var terms []proof.Term
			for _, part := range solved.Sources(trace) {
				terms = append(terms, proof.Scaled(part.Coef, equalities[part.Index]))
			}
			currents[v] = g.Combine(proof.Zero(g.Ring.PolyOf(v).Sub(image)), terms...)
		}
	}
	return currents
}

// readThermalLimit reads a row as k*(e^2 + f^2)*(a^2 + b^2) <= S, where a and b are currents and f may be missing. With the
// powers P = e*a + f*b and Q = f*a - e*b, it returns k*(P^2 + Q^2) <= S, which is convex, and their definitions.
func (g *grid) readThermalLimit(row proof.Fact, currents map[symbolic.Atom]proof.Fact) (limit proof.Fact, powers []proof.Fact) {
	constant, quartic := g.Poly(row).Split()
	if len(quartic) > 4 || g.Ring.PolyDegree(quartic) != 4 || g.Ledger.Claim(row).Equality {
		return 0, nil
	}
	var voltage, current []symbolic.Poly
	for _, v := range g.Ring.Atoms(quartic) {
		if currents[v] != 0 {
			current = append(current, g.Ring.PolyOf(v))
		} else {
			voltage = append(voltage, g.Ring.PolyOf(v))
		}
	}
	if len(current) != 2 || len(voltage) == 0 || len(voltage) > 2 {
		return 0, nil
	}
	voltage = append(voltage, nil)
	squares := func(p, q symbolic.Poly) symbolic.Poly {
		return g.Ring.Product(p, p).Add(g.Ring.Product(q, q)).Scale(quartic.Lead())
	}
	// The model does not tell the real part from the imaginary one. In the right order, power is a form in w, c and s,
	// so the squares of e and f cancel in Q or match in P.
	for _, order := range [][2]int{{0, 1}, {1, 0}} {
		for _, sign := range []symbolic.Rat{plusOne, minusOne} {
			e, f, a, b := voltage[0], voltage[1], current[order[0]], current[order[1]].Scale(sign)
			p, q := g.Ring.Product(e, a).Add(g.Ring.Product(f, b)), g.Ring.Product(f, a).Sub(g.Ring.Product(e, b))
			if !squares(p, q).Equal(quartic) || !g.isBalanced(p, e, f, currents) || !g.isBalanced(q, e, f, currents) {
				continue
			}
			first := g.Ring.FirstAtom(a[0].Mono)
			active, reactive := g.Define(g.NameAfter("P", first), p), g.Define(g.NameAfter("Q", first), q)
			terms := []proof.Term{proof.Scaled(plusOne, row)}
			for _, d := range []derive.Definition{active, reactive} {
				terms = append(terms, proof.Times(d.Variable.Add(d.Value).Scale(quartic.Lead()), d.Fact))
			}
			return g.Combine(proof.Nonnegative(squares(active.Variable, reactive.Variable).Shift(constant)), terms...), derive.Proved(active.Fact, reactive.Fact)
		}
	}
	return 0, nil
}

// isBalanced reports whether a power, written in voltages, holds e and f only as e^2 + f^2 and with other buses.
func (g *grid) isBalanced(power, e, f symbolic.Poly, currents map[symbolic.Atom]proof.Fact) bool {
	if f == nil {
		return true
	}
	inVoltages, _ := derive.Substitute(g.Ring, power, func(v symbolic.Atom) (symbolic.Poly, bool) {
		return g.Ring.PolyOf(v).Sub(g.Poly(currents[v])), currents[v] != 0
	})
	coef := func(x, y symbolic.Poly) symbolic.Rat { return inVoltages.Coef(g.Ring.Product(x, y)[0].Mono) }
	return coef(e, f).IsZero() && coef(e, e).Equal(coef(f, f))
}
