package relax

import (
	"math"

	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/symbolic"
)

// Pulls returns, for each monomial, how hard the objective and the rows pull on its column in the last solve: the
// change of the bound, to first order, per unit by which the column would have to move.
func (r *Relaxation) Pulls(monos []symbolic.Mono) []float64 {
	byColumn, cost := make([]float64, len(r.domain.Box)), &r.domain.Graph.Cost
	for k, c := range cost.Index {
		byColumn[c] += cost.Coef[k].Lo
	}
	for i := range r.lp.Rows {
		if w := &r.lp.Rows[i]; w.Kind == program.ConstraintRow || w.Kind == program.FixedCut && w.Source >= 0 {
			for k, c := range w.Index {
				byColumn[c] -= w.Dual * w.Coef[k].Lo
			}
		}
	}
	pulls := make([]float64, len(monos))
	for i, m := range monos {
		if c, found := r.lifter().Find(m); found && int(c) < len(byColumn) {
			pulls[i] = math.Abs(byColumn[c])
		}
	}
	return pulls
}
