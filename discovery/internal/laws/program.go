package laws

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/simplex"
	"github.com/grcfind/grcfind/symbolic"
)

// program is a rough LP of the model, with a column for each monomial. It only suggests weights, and proves nothing.
type program struct {
	*view.View
	engine lp.Engine
	column map[symbolic.Mono]int32
}

// newProgram returns an LP without rows.
func newProgram(x *view.View) *program {
	return &program{View: x, engine: simplex.New(), column: map[symbolic.Mono]int32{}}
}

// fix holds each monomial at its value.
func (p *program) fix(point derive.Point) {
	for m, j := range p.column {
		value, _ := point(m)
		p.engine.SetColumnBounds(int(j), value, value)
	}
}

// roughModel holds the model's rows, and lines around its functions. Products are tied to nothing.
func roughModel(x *view.View) *program {
	p := newProgram(x)
	var rows []lp.Row
	for _, f := range x.Rows {
		row := p.row(x.Poly(f))
		if x.Ledger.Claim(f).Equality {
			row.Upper = row.Lower
		}
		rows = append(rows, row)
	}
	for _, m := range x.Terms {
		rows = append(rows, p.lines(m)...)
	}
	_, objective := x.Objective.Split()
	for _, t := range objective {
		p.engine.SetCost(int(p.columnOf(t.Mono)), t.Coef.Float())
	}
	p.engine.AddRows(rows)
	return p
}

func (p *program) columnOf(m symbolic.Mono) int32 {
	j, found := p.column[m]
	if !found {
		r := p.Ledger.Range(m.Term())
		j = p.addColumn(lp.Column{Lower: r.Lo, Upper: r.Hi})
		p.column[m] = j
	}
	return j
}

func (p *program) addColumn(c lp.Column) int32 {
	columns, _ := p.engine.Size()
	p.engine.AddColumns([]lp.Column{c})
	return int32(columns)
}

// row returns poly >= 0.
func (p *program) row(poly symbolic.Poly) lp.Row {
	constant, rest := poly.Split()
	row := lp.Row{Lower: -constant.Float(), Upper: math.Inf(1)}
	for _, t := range rest {
		row.Index, row.Value = append(row.Index, p.columnOf(t.Mono)), append(row.Value, t.Coef.Float())
	}
	return row
}

// add appends a row, and returns its number.
func (p *program) add(row lp.Row) int {
	_, rows := p.engine.Size()
	p.engine.AddRows([]lp.Row{row})
	return rows
}

// lines returns a line below and a line above a function, at the middle of its argument's range.
func (p *program) lines(m symbolic.Mono) (rows []lp.Row) {
	atom, isAtom := p.Ring.AtomOf(m)
	f, known := p.Ring.Info(atom).Function()
	if !isAtom || !known {
		return nil
	}
	argument := p.Ring.Info(atom).Args[0]
	domain := p.Ledger.Range(argument).Intersect(f.Domain())
	if !domain.IsBounded() || domain.IsEmpty() {
		return nil
	}
	for _, sign := range []symbolic.Rat{plusOne, minusOne} {
		slope, ok := symbolic.EnvelopeSlope(f, domain, domain.Lo/2+domain.Hi/2, sign.Sign() < 0)
		if least := symbolic.Support(f, slope, domain).Scale(sign.Float()).Lo; ok && derive.IsFinite(least) && derive.IsFinite(slope) {
			rows = append(rows, p.row(m.Term().AddScaled(symbolic.Decimal(-slope), argument).Scale(sign).Shift(symbolic.Decimal(-least))))
		}
	}
	return rows
}

// solve reports whether it found an optimum.
func (p *program) solve(ctx context.Context) bool {
	const iterationsPerRow = 10
	_, rows := p.engine.Size()
	return p.engine.Solve(ctx, lp.Limits{Iterations: 1000 + iterationsPerRow*rows}) == lp.Optimal
}

// point returns the values of the last solve. A monomial without a column has the value 0.
func (p *program) point() derive.Point {
	values := append([]float64(nil), p.engine.Primal()...)
	return func(m symbolic.Mono) (float64, bool) {
		if j, found := p.column[m]; found && int(j) < len(values) {
			return values[j], true
		}
		return 0, false
	}
}
