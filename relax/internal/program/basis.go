package program

import "github.com/grcfind/grcfind/relax/lp"

// Basis is a basis of one Program, which outlives changes to its rows. The zero value holds none.
type Basis struct {
	owner   *Program
	serials []uint64 // of the rows, rising
	lp.Basis
}

// SaveBasis stores the engine's basis, in the memory of b where it can.
func (p *Program) SaveBasis(b *Basis) {
	b.owner, b.serials, b.Basis = p, b.serials[:0], p.Engine.Basis()
	for i := range p.installed {
		b.serials = append(b.serials, p.Rows[i].serial)
	}
}

// RestoreBasis returns to a basis, unless it is another LP's or a row that was tight in it has been deleted. Rows
// that came later are basic.
func (p *Program) RestoreBasis(b *Basis) {
	if b.owner != p || len(b.Columns) != len(p.Placed) || len(b.Rows) != len(b.serials) {
		return
	}
	basis := lp.Basis{Columns: b.Columns, Rows: p.restored.Rows[:0], Weights: p.restored.Weights[:0]}
	weighted := len(b.Weights) > 0
	if weighted {
		basis.Weights = append(basis.Weights, b.Weights[:len(b.Columns)]...)
	}
	for old, serial := range b.serials {
		switch i := len(basis.Rows); {
		case i < p.installed && p.Rows[i].serial == serial:
			if basis.Rows = append(basis.Rows, b.Rows[old]); weighted {
				basis.Weights = append(basis.Weights, b.Weights[len(b.Columns)+old])
			}
		case b.Rows[old] != lp.Basic:
			return
		}
	}
	for len(basis.Rows) < p.installed {
		basis.Rows = append(basis.Rows, lp.Basic)
	}
	p.restored = basis
	p.Engine.SetBasis(basis)
}
