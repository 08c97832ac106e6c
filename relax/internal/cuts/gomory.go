package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/grcfind/grcfind/relax/internal/lifted"
)

var gomory = separator{
	Name: "gomory", Doc: "Gomory's mixed-integer cuts: the rounding of the tableau's row for each fractional variable.",
	Run: method{AtRoot, func(d *Drafter) func() { return (&rounder{Drafter: d}).separateFromTableau }},
}

// tableau is an engine that can say which sum of its rows leaves one basic column beside the nonbasic ones.
type tableau interface {
	TableauRow(column int, visit func(row int, multiplier float64))
}

// mostTableauRows bounds the rows of one round.
const mostTableauRows = 100

func (r *rounder) separateFromTableau() {
	engine, ok := r.lp.Engine.(tableau)
	if !ok || !r.hasFraction() {
		return
	}
	columns := slices.DeleteFunc(slices.Clone(r.domain.Plan.Integers), func(c lifted.Column) bool {
		return r.lp.Place[c] < 0 || !isFractional(r.lp.X[c])
	})
	offCentre := func(c lifted.Column) float64 { return math.Abs(r.lp.X[c] - math.Floor(r.lp.X[c]) - 0.5) }
	slices.SortStableFunc(columns, func(a, b lifted.Column) int { return cmp.Compare(offCentre(a), offCentre(b)) })
	r.begin()
	type part struct {
		row        int
		multiplier float64
	}
	var parts []part
	for _, c := range columns[:min(len(columns), mostTableauRows)] {
		parts = parts[:0]
		engine.TableauRow(int(r.lp.Place[c]), func(row int, multiplier float64) {
			if math.Abs(multiplier) > 1e-11 {
				parts = append(parts, part{row, multiplier * r.lp.Rows[row].Scale})
			}
		})
		if r.domain.Work.Add(r.lp.Extent(), 2); len(parts) > 50+len(r.lp.Placed)/5 {
			continue // the cut would be too dense to pay
		}
		r.reset()
		for _, p := range parts {
			r.addRow(p.row, p.multiplier)
		}
		r.proposeRounding()
	}
}
