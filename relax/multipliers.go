package relax

import (
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
)

// Multipliers returns each row's multiplier in the last solve. It is positive where the row leans on its lower bound.
func (r *Relaxation) Multipliers() []float64 {
	g := r.domain.Graph
	multipliers := make([]float64, g.Rows)
	for i := range r.lp.Rows {
		if w := &r.lp.Rows[i]; w.Kind == program.ConstraintRow && g.Constraints[w.Source].Role == lifted.Stated {
			multipliers[g.Constraints[w.Source].Origin] += w.Dual
		}
	}
	return multipliers
}
