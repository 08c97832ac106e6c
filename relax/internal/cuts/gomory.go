package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/grcfind/grcfind/relax/internal/lifted"
)

var gomory = separator{
	Name: "gomory", Doc: "Gomory's mixed-integer cuts: the rounding of the tableau's row for each fractional variable.",
	Run: method{AtRoot, (*Separation).separateFromTableau},
}

// tableau is an engine that can say which sum of its rows leaves one basic column beside the nonbasic ones.
type tableau interface {
	TableauRow(column int, visit func(row int, multiplier float64))
}

// mostTableauRows bounds the rows of one round.
const mostTableauRows = 100

func (s *Separation) separateFromTableau() {
	engine, ok := s.lp.Engine.(tableau)
	if !ok || !s.hasFraction() {
		return
	}
	columns := slices.DeleteFunc(slices.Clone(s.domain.Plan.Integers), func(c lifted.Column) bool {
		return s.lp.Place[c] < 0 || !isFractional(s.lp.X[c])
	})
	offCentre := func(c lifted.Column) float64 { return math.Abs(s.lp.X[c] - math.Floor(s.lp.X[c]) - 0.5) }
	slices.SortStableFunc(columns, func(a, b lifted.Column) int { return cmp.Compare(offCentre(a), offCentre(b)) })
	r := s.rounder()
	type part struct {
		row        int
		multiplier float64
	}
	var parts []part
	for _, c := range columns[:min(len(columns), mostTableauRows)] {
		parts = parts[:0]
		engine.TableauRow(int(s.lp.Place[c]), func(row int, multiplier float64) {
			if math.Abs(multiplier) > 1e-11 {
				parts = append(parts, part{row, multiplier * s.lp.Rows[row].Scale})
			}
		})
		if s.domain.Work.Add(s.lp.Extent(), 2); len(parts) > 50+len(s.lp.Placed)/5 {
			continue // the cut would be too dense to pay
		}
		r.reset()
		for _, p := range parts {
			r.addRow(p.row, p.multiplier)
		}
		r.proposeRounding()
	}
}
