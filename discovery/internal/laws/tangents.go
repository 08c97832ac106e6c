package laws

import (
	"context"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// separators joins the separators of one rule.
type separators []func(derive.Point) []derive.Cut

func (s separators) group(rule proposal.Rule, facts []proof.Fact) proposal.Group {
	g := proposal.Group{Rule: rule, Facts: derive.Proved(facts...)}
	if len(s) > 0 {
		g.Separate = func(_ context.Context, point derive.Point) (cuts []derive.Cut) {
			for _, separate := range s {
				cuts = append(cuts, separate(point)...)
			}
			return cuts
		}
	}
	return g
}

// fan is a family of tangents with one positive parameter.
type fan func(slope symbolic.Rat) (row symbolic.Poly, prove func() proof.Fact)

func (f fan) near(slope float64) []derive.Cut { return f.onGrid(slope, derive.SlopesPerDecade) }

func (f fan) onGrid(slope, perDecade float64) []derive.Cut {
	return derive.Tangents{Grid: derive.Geometric(perDecade), At: func(slope symbolic.Rat) derive.Cut {
		row, prove := f(slope)
		return derive.Cut{Poly: row, Prove: prove}
	}}.Near(slope)
}
