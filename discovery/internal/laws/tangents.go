package laws

import (
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// fan is a family of tangents with one positive parameter.
type fan func(slope symbolic.Rat) (row symbolic.Poly, prove func() proof.Fact)

func (f fan) near(slope float64) []derive.Cut { return f.onGrid(slope, derive.SlopesPerDecade) }

func (f fan) onGrid(slope, perDecade float64) []derive.Cut {
	return derive.Tangents{Grid: derive.Geometric(perDecade), At: func(slope symbolic.Rat) derive.Cut {
		row, prove := f(slope)
		return derive.Cut{Poly: row, Prove: prove}
	}}.Near(slope)
}
