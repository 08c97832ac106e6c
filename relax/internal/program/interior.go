package program

import "github.com/grcfind/grcfind/relax/lp"

// SetPoint stores a point, by column, that another method than the engine has found.
func (p *Program) SetPoint(x []float64) {
	for _, c := range p.Placed {
		p.X[c] = p.Domain.Box[c].Clamp(x[c])
	}
	p.HasPoint = true
}

// DeleteRange removes the rows from one place up to another.
func (p *Program) DeleteRange(from, to int) {
	i := -1
	p.DeleteRows(func(*Row) bool { i++; return from <= i && i < to })
}

// DropUnsent removes the cuts that the engine has not been given yet.
func (p *Program) DropUnsent() {
	i, installed := -1, p.installed
	p.DeleteRows(func(w *Row) bool { i++; return i >= installed && w.Kind > CutoffRow })
}

// Crash gives the engine the basis that an interior optimum suggests: a row with a multiplier is tight, and so is a
// column whose reduced cost outweighs its distance from the bound. The engine repairs the count.
func (p *Program) Crash(reduced []span) {
	p.Flush()
	basis := lp.Basis{Columns: make([]lp.State, len(p.Placed)), Rows: make([]lp.State, len(p.Rows))}
	for j, c := range p.Placed {
		switch cost, box := reduced[c].Mid()*p.CostScale, p.Domain.Box[c]; {
		case cost > p.X[c]-box.Lo || box.Lo == box.Hi:
			basis.Columns[j] = lp.AtLower
		case -cost > box.Hi-p.X[c]:
			basis.Columns[j] = lp.AtUpper
		default:
			basis.Columns[j] = lp.Basic
		}
	}
	for i := range p.Rows {
		switch dual := p.Rows[i].Dual; {
		case dual > 0:
			basis.Rows[i] = lp.AtLower
		case dual < 0:
			basis.Rows[i] = lp.AtUpper
		default:
			basis.Rows[i] = lp.Basic
		}
	}
	p.Engine.SetBasis(basis)
}
