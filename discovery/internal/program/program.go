// Package program is the sources' LP: a column for each monomial, and a row for each of some polynomials. It suggests
// points and weights. Nothing that it says is believed, but its duals make a lemma that the ledger can check.
package program

import (
	"context"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Program is an LP over monomials. Each column starts with its monomial's range.
type Program struct {
	*view.View
	// Work counts the solves so far.
	Work work.Meter

	engine lp.Engine
	column map[symbolic.Mono]int32
	// premises gives the facts that each row is the product of. It is nil for a row that only guides the search.
	premises []func() []proof.Fact
	// The columns and rows that the engine has yet to get.
	columns []lp.Column
	rows    []lp.Row
}

// New returns an LP without rows. It must be closed.
func New(v *view.View, engine lp.Factory) *Program {
	return &Program{View: v, engine: engine(), column: map[symbolic.Mono]int32{}}
}

// Close releases the engine.
func (p *Program) Close() { p.engine.Close() }

// Engine returns the engine, with all columns and rows so far.
func (p *Program) Engine() lp.Engine {
	if len(p.columns)+len(p.rows) > 0 {
		p.engine.AddColumns(p.columns)
		p.engine.AddRows(p.rows)
		p.columns, p.rows = nil, nil
	}
	return p.engine
}

// AddColumn appends a column that stands for no monomial, and returns its number.
func (p *Program) AddColumn(c lp.Column) int32 {
	given, _ := p.engine.Size()
	p.columns = append(p.columns, c)
	return int32(given + len(p.columns) - 1)
}

// Column returns a monomial's column, which it adds if there is none.
func (p *Program) Column(m symbolic.Mono) int32 {
	if _, found := p.column[m]; !found {
		values := p.Ledger.Range(m.Term())
		if values.IsEmpty() {
			values = interval.Point(0) // the model has no point, which is not for this LP to say
		}
		p.column[m] = p.AddColumn(lp.Column{Lower: values.Lo, Upper: values.Hi})
	}
	return p.column[m]
}

// Row returns the row of a claim, without adding it.
func (p *Program) Row(claim proof.Claim) lp.Row {
	constant, rest := claim.Poly.Split()
	row := lp.Row{Lower: -constant.Float(), Upper: math.Inf(1)}
	if claim.Equality {
		row.Upper = row.Lower
	}
	for _, t := range rest {
		row.Index, row.Value = append(row.Index, p.Column(t.Mono)), append(row.Value, t.Coef.Float())
	}
	return row
}

// AddRow appends a row that no proof may use, and returns its number.
func (p *Program) AddRow(row lp.Row) int {
	p.rows, p.premises = append(p.rows, row), append(p.premises, nil)
	return len(p.premises) - 1
}

// add appends a claim that is the product of some facts, unless its numbers are of no use in an LP.
func (p *Program) add(claim proof.Claim, premises func() []proof.Fact) {
	if len(claim.Poly.Varying()) > 0 && claim.Poly.Norm() < propagation.HugeBound {
		p.premises[p.AddRow(p.Row(claim))] = premises
	}
}

// AddFacts appends a row for each fact.
func (p *Program) AddFacts(facts ...proof.Fact) {
	for _, f := range facts {
		p.add(p.Ledger.Claim(f), func() []proof.Fact { return []proof.Fact{f} })
	}
}

// Relax ties each nonlinear column to its arguments: a function by lines on both sides, at some shares of the way
// across its domain, and a product by McCormick's planes if there are factors. The columns that this brings are tied in
// turn.
func (p *Program) Relax(factors *derive.Factors, shares ...float64) {
	done := map[symbolic.Mono]bool{}
	for len(done) < len(p.column) {
		for _, m := range slices.Sorted(maps.Keys(p.column)) {
			if !done[m] {
				done[m] = true
				p.addLines(m, shares)
				p.addPlanes(m, factors)
			}
		}
	}
}

func (p *Program) addLines(m symbolic.Mono, shares []float64) {
	for _, sign := range derive.Signs {
		if curve, ok := p.CurveOf(symbolic.Term{Mono: m, Coef: symbolic.Int(-sign)}); ok {
			for _, line := range curve.LinesAbove(shares...) {
				p.add(proof.Nonnegative(line.Poly), sync.OnceValue(func() []proof.Fact { return []proof.Fact{line.Prove()} }))
			}
		}
	}
}

func (p *Program) addPlanes(m symbolic.Mono, factors *derive.Factors) {
	parts := p.Ring.Factors(m)
	if len(parts) < 2 || factors == nil {
		return
	}
	left, right := p.Ring.Monomial(parts[:1]), p.Ring.Monomial(parts[1:])
	for _, a := range derive.Signs {
		for _, b := range derive.Signs {
			bounds := []proof.Fact{factors.Of(left, a).Fact, factors.Of(right, b).Fact}
			p.add(proof.Nonnegative(p.Ring.Mul(p.Poly(bounds[0]), p.Poly(bounds[1]))), func() []proof.Fact { return bounds })
		}
	}
}

// Minimise sets the costs of an objective's monomials.
func (p *Program) Minimise(objective symbolic.Poly) {
	for _, t := range objective.Varying() {
		j := p.Column(t.Mono)
		p.Engine().SetCost(int(j), t.Coef.Float())
	}
}

// Fix holds each monomial at its value.
func (p *Program) Fix(point derive.Point) {
	for m, j := range p.column {
		value, _ := point(m)
		p.Engine().SetColumnBounds(int(j), value, value)
	}
}

// Solve reports whether it found an optimum. The solve counts in the statistics.
func (p *Program) Solve(ctx context.Context) bool {
	const baseIterations, iterationsPerRow = 1000, 10
	columns, rows := p.Engine().Size()
	status := p.engine.Solve(ctx, lp.Limits{Iterations: baseIterations + iterationsPerRow*rows})
	plugin.From(ctx).CountLP(p.engine.Iterations())
	p.Work.AddLP(rows+columns, p.engine.Iterations())
	return status == lp.Optimal
}

// Point returns the values of the last solve.
func (p *Program) Point() derive.Point {
	values := slices.Clone(p.engine.Primal())
	return func(m symbolic.Mono) (float64, bool) {
		if j, found := p.column[m]; found && int(j) < len(values) {
			return values[j], true
		}
		return 0, false
	}
}

// Dual returns the sum of the rows, each times its multiplier in the last solve. The objective less that sum is what
// the columns' ranges must bound.
func (p *Program) Dual() derive.Lemma {
	const negligible = 1e-13
	sum := derive.Lemma{Inequality: true}
	for i, y := range p.engine.Duals() {
		if p.premises[i] == nil || math.IsInf(y, 0) || !(math.Abs(y) > negligible) {
			continue
		}
		if facts := p.premises[i](); !slices.Contains(facts, 0) && (y > 0 || len(facts) == 1 && p.IsEquality(facts[0])) {
			sum.Terms = append(sum.Terms, proof.Scaled(simpleFraction(y), facts...))
		}
	}
	sum.Poly = p.Ledger.Value(sum.Terms...)
	return sum
}
