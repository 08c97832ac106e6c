package view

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

// eliminateCurrents turns the current-voltage form of a grid into the rectangular one. There, power is voltage times
// current, and linear rows give the currents in the voltages. It brings the thermal limits as cones.
func eliminateCurrents(ctx context.Context, v *View) *View {
	currents := v.currentsIn(ctx, v.findVoltages())
	if len(currents) == 0 {
		return v
	}
	var rows, limits []proof.Fact
	for _, row := range v.Rows {
		if limit, powers := v.readThermalLimit(row, currents); limit != 0 {
			limits, rows = append(limits, limit), append(rows, powers...)
		} else {
			rows = append(rows, row)
		}
	}
	for i, row := range rows {
		if v.Ring.PolyDegree(v.Poly(row)) == 2 && ctx.Err() == nil {
			rows[i] = v.Substituted(row, func(x symbolic.Atom) proof.Fact { return currents[x] })
		}
	}
	return v.With(rows, limits...)
}

// findVoltages returns the variables of the rows e^2 + f^2 >= a positive number. If there are any, it adds the positive
// variables that a linear equality holds beside them, since the reference bus has only a real part.
func (v *View) findVoltages() map[symbolic.Mono]bool {
	isVoltage := map[symbolic.Mono]bool{}
	for _, row := range v.Rows {
		constant, squares := v.Poly(row).Split()
		if len(squares) <= 2 && !slices.ContainsFunc(squares, func(t symbolic.Term) bool {
			return !v.isSquare(t.Mono) || t.Coef.Sign()*constant.Sign() >= 0 || t.Coef.Sign() < 0 && !v.IsEquality(row)
		}) {
			for _, t := range squares {
				isVoltage[v.Ring.MonoOf(v.Ring.FirstAtom(t.Mono))] = true
			}
		}
	}
	for _, row := range v.Equalities(true) {
		if _, terms := v.Poly(row).Split(); slices.ContainsFunc(terms, func(t symbolic.Term) bool {
			return isVoltage[t.Mono]
		}) {
			for _, t := range terms {
				if lower, _ := v.Ledger.Bounds(v.Ring.FirstAtom(t.Mono)); lower.Below() > 0 {
					isVoltage[t.Mono] = true
				}
			}
		}
	}
	return isVoltage
}

func (v *View) isSquare(m symbolic.Mono) bool {
	factors := v.Ring.Factors(m)
	return len(factors) == 1 && factors[0].Power == 2 && v.Ring.IsVariable(v.Ring.MonoOf(factors[0].Atom))
}

// currentsIn returns, for each factor of a product that the linear equalities give in the voltages alone, that
// equality.
func (v *View) currentsIn(ctx context.Context, isVoltage map[symbolic.Mono]bool) map[symbolic.Atom]proof.Fact {
	isOther := func(t symbolic.Term) bool { return t.Mono != symbolic.One && !isVoltage[t.Mono] }
	equalities := v.Equalities(true)
	if !slices.ContainsFunc(equalities, func(row proof.Fact) bool {
		return slices.ContainsFunc(v.Poly(row), func(t symbolic.Term) bool { return isVoltage[t.Mono] })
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
		if rest, _ := solved.Reduce(v.Poly(row), nil, budget); slices.ContainsFunc(rest, isOther) {
			solved.Insert(v.Poly(row), i, budget)
		}
	}
	currents := map[symbolic.Atom]proof.Fact{}
	for i := range v.Ring.NumVariables() {
		x := v.Ring.Variable(i)
		if v.Uses(x) == 0 || isVoltage[v.Ring.MonoOf(x)] {
			continue
		}
		if image, trace := solved.Reduce(v.Ring.PolyOf(x), nil, budget); !slices.ContainsFunc(image, isOther) &&
			!budget.Exhausted() {
			var terms []proof.Term
			for _, part := range solved.Sources(trace) {
				terms = append(terms, proof.Scaled(part.Coef, equalities[part.Index]))
			}
			currents[x] = v.Combine(proof.Zero(v.Ring.PolyOf(x).Sub(image)), terms...)
		}
	}
	return currents
}

// readThermalLimit reads a row as k*(e^2 + f^2)*(a^2 + b^2) <= S, where a and b are currents and f may be missing. With
// the powers P = e*a + f*b and Q = f*a - e*b, it returns k*(P^2 + Q^2) <= S, which is convex, and their definitions.
func (v *View) readThermalLimit(
	row proof.Fact, currents map[symbolic.Atom]proof.Fact,
) (limit proof.Fact, powers []proof.Fact) {
	constant, quartic := v.Poly(row).Split()
	if len(quartic) > 4 || v.Ring.PolyDegree(quartic) != 4 || v.IsEquality(row) {
		return 0, nil
	}
	var voltage, current []symbolic.Poly
	for _, x := range v.Ring.Atoms(quartic) {
		if currents[x] != 0 {
			current = append(current, v.Ring.PolyOf(x))
		} else {
			voltage = append(voltage, v.Ring.PolyOf(x))
		}
	}
	if len(current) != 2 || len(voltage) == 0 || len(voltage) > 2 {
		return 0, nil
	}
	voltage = append(voltage, nil)
	squares := func(p, q symbolic.Poly) symbolic.Poly {
		return v.Ring.Product(p, p).Add(v.Ring.Product(q, q)).Scale(quartic.Lead())
	}
	// The model does not tell the real part from the imaginary one. In the right order, power is a form in w, c and s,
	// so the squares of e and f cancel in Q or match in P.
	for _, order := range [][2]int{{0, 1}, {1, 0}} {
		for _, sign := range []symbolic.Rat{plusOne, minusOne} {
			e, f, a, b := voltage[0], voltage[1], current[order[0]], current[order[1]].Scale(sign)
			p, q := v.Ring.Product(e, a).Add(v.Ring.Product(f, b)), v.Ring.Product(f, a).Sub(v.Ring.Product(e, b))
			if !squares(p, q).Equal(quartic) || !v.isPhasorForm(p, e, f, currents) || !v.isPhasorForm(q, e, f, currents) {
				continue
			}
			first := v.Ring.FirstAtom(a[0].Mono)
			active, reactive := v.Define(v.NameAfter("P", first), p), v.Define(v.NameAfter("Q", first), q)
			terms := []proof.Term{proof.Scaled(plusOne, row)}
			for _, d := range []derive.Definition{active, reactive} {
				terms = append(terms, proof.Times(d.Variable.Add(d.Value).Scale(quartic.Lead()), d.Fact))
			}
			return v.Combine(proof.Nonnegative(squares(active.Variable, reactive.Variable).Shift(constant)), terms...),
				derive.Proved(active.Fact, reactive.Fact)
		}
	}
	return 0, nil
}

// isPhasorForm reports whether a power, written in voltages, holds e and f only as e^2 + f^2 and with other buses.
func (v *View) isPhasorForm(power, e, f symbolic.Poly, currents map[symbolic.Atom]proof.Fact) bool {
	if f == nil {
		return true
	}
	inVoltages, _ := derive.Substitute(v.Ring, power, func(x symbolic.Atom) (symbolic.Poly, bool) {
		return v.Ring.PolyOf(x).Sub(v.Poly(currents[x])), currents[x] != 0
	})
	coef := func(x, y symbolic.Poly) symbolic.Rat { return inVoltages.Coef(v.Ring.Product(x, y)[0].Mono) }
	return coef(e, f).IsZero() && coef(e, e).Equal(coef(f, f))
}
