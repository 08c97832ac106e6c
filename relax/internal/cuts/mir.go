package cuts

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
)

var mixedIntegerRounding = separator{
	Name: "mir", Doc: "Mixed-integer rounding and flow cover cuts, from short chains of tight rows.",
	Run: method{AtRoot, func(d *Drafter) func() { return (&rounder{Drafter: d}).separateByAggregation }},
}

// longestChain is the most rows in one aggregation, and longestRow the most entries in any of them.
const longestChain, longestRow = 5, 200

// separateByAggregation starts from each tight row. While that gives no cut, it adds another to cancel the continuous
// column that lies furthest from its bounds.
func (r *rounder) separateByAggregation() {
	if !r.hasFraction() {
		return
	}
	r.begin()
	var tight []int
	uses := map[lifted.Column][]int{}
	for i := range r.lp.Rows {
		row := &r.lp.Rows[i]
		slack := nearerEnd(row.Bounds, r.activities[i]).value
		if slack > domain.Feasibility*max(1, math.Abs(r.activities[i])) || len(row.Index) > longestRow {
			continue
		}
		if !row.Kind.IsFinite() {
			tight = append(tight, i)
		}
		for _, c := range row.Index {
			uses[c] = append(uses[c], i)
		}
	}
	limit := r.domain.Work.Spent + 100*work.Term*int64(r.lp.Extent())
	for k := 0; k < len(tight) && r.domain.Work.Spent < limit; k++ {
		r.reset()
		r.addRow(tight[(k+r.rounds*101)%len(tight)], 1)
		for !r.proposeRounding() && len(r.rows) < longestChain && r.cancelFurthest(uses) {
		}
	}
}

func (s *Drafter) hasFraction() bool {
	return slices.ContainsFunc(s.domain.Plan.Integers, func(c lifted.Column) bool { return isFractional(s.lp.X[c]) })
}

func isFractional(x float64) bool { return math.Abs(x-math.Round(x)) > leastFraction/4 }

func (r *rounder) cancelFurthest(uses map[lifted.Column][]int) bool {
	column, row, furthest := lifted.None, -1, 1e-6
	for _, c := range r.sum.columns {
		if r.domain.Graph.Columns[c].Integer || r.sum.coef[c].Contains(0) || r.sum.coef[c].Mag() < 1e-9 {
			continue
		}
		weight := min(r.nearestBound(c).value, 1e9) * r.sum.coef[c].Mag()
		for _, i := range uses[c] {
			isShorter := c == column && len(r.lp.Rows[i].Index) < len(r.lp.Rows[row].Index)
			if !slices.Contains(r.rows, i) && (weight > furthest || isShorter) {
				column, row, furthest = c, i, weight
			}
		}
	}
	if row < 0 {
		return false
	}
	next := &r.lp.Rows[row]
	multiplier := -r.sum.coef[column].Lo / next.Coef[slices.Index(next.Index, column)].Lo
	if !(math.Abs(multiplier) < steepestCut) {
		return false
	}
	r.addRow(row, multiplier)
	return true
}
