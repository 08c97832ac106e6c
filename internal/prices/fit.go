package prices

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// reach is the share of its size by which a row or a variable may be away from a bound, and still get a multiplier.
	reach = 1e-4
	// radius is the LP's trust region, and so the cost of an error in a reduced cost beside that of a multiplier.
	radius = 1e6
)

// fit returns the multipliers that fit the point best, and their largest relative error.
//
// In scaled units the LP is
//
//	minimise ∇f·d  subject to  |d| <= radius,  d within its room,  ∇c·d within the row's slack, widened by 1.
//
// Its dual minimises radius times the errors of the reduced costs, plus each multiplier times its slack and 1. That
// last part chooses the smallest multipliers among those that fit, which are the gains from loosening a side.
func (l *linearisation) fit(ctx context.Context, newEngine lp.Factory) (Prices, float64) {
	engine := newEngine()
	defer engine.Close()
	columns, basis := l.columns()
	var rows []lp.Row
	var origins []int
	for i, slack := range l.slack {
		t, size := l.tangents[i], l.rowSizes[i]
		sides := scaled(slack, size)
		if size == 0 || sides.Lo < -radius && sides.Hi > radius {
			continue
		}
		row := lp.Row{Lower: sides.Lo - 1, Upper: sides.Hi + 1}
		for k, j := range t.Variables {
			if t.Slopes[k] != 0 && !l.isHeld(j) {
				row.Index, row.Value = append(row.Index, j), append(row.Value, t.Slopes[k]*l.sizes[j]/size)
			}
		}
		rows, origins, basis.Rows = append(rows, row), append(origins, i), append(basis.Rows, stateOf(sides))
	}
	engine.AddColumns(columns)
	engine.AddRows(rows)
	engine.SetBasis(basis)
	if engine.Solve(ctx, lp.Limits{Iterations: 1000 + 10*(len(rows)+len(columns))}) != lp.Optimal {
		return Prices{}, math.Inf(1)
	}
	duals := make([]float64, len(l.slack))
	for r, i := range origins {
		duals[i] = engine.Duals()[r] * l.objectiveSize / l.rowSizes[i]
	}
	return l.complete(duals)
}

// scaled returns distances in the LP's units. Those far beyond the trust region are endless.
func scaled(distances interval.Interval, size float64) interval.Interval {
	end := func(distance float64) float64 {
		if math.Abs(distance) > reach*size {
			return math.Copysign(math.Inf(1), distance)
		}
		return distance / max(reach*size, math.SmallestNonzeroFloat64) * radius
	}
	return interval.Interval{Lo: end(distances.Lo), Hi: end(distances.Hi)}
}

// stateOf guesses the optimal basis: what lies at a bound stays there.
func stateOf(bounds interval.Interval) lp.State {
	switch {
	case min(-bounds.Lo, bounds.Hi) >= radius:
		return lp.Basic
	case -bounds.Lo <= bounds.Hi:
		return lp.AtLower
	}
	return lp.AtUpper
}

func (l *linearisation) columns() (columns []lp.Column, basis lp.Basis) {
	for j, room := range l.room {
		bounds := scaled(room, l.sizes[j])
		columns = append(columns, lp.Column{Lower: max(bounds.Lo, -radius), Upper: min(bounds.Hi, radius)})
		basis.Columns = append(basis.Columns, stateOf(bounds))
	}
	objective := l.objective()
	for k, j := range objective.Variables {
		if !l.isHeld(j) {
			columns[j].Cost = objective.Slopes[k] * l.sizes[j] / l.objectiveSize
		}
	}
	return columns, basis
}

// complete adds the reduced costs to the duals, and measures how far both are from the optimality conditions. Each
// error is what the objective could still gain, beside its size.
func (l *linearisation) complete(duals []float64) (p Prices, worst float64) {
	const noise = 1e-9
	p = Prices{Duals: duals, ReducedCosts: make([]float64, len(l.room))}
	gross := make([]float64, len(l.room)) // each reduced cost if nothing in it cancelled
	for i, t := range l.tangents {
		weight := 1.0
		if i < len(duals) {
			weight = -duals[i]
			gain := math.Abs(duals[i]) * (downhill(duals[i], l.slack[i]) + l.violation[i])
			if duals[i] != 0 {
				worst = max(worst, gain/l.objectiveSize*acceptable/accurate)
			}
		}
		for k, j := range t.Variables {
			p.ReducedCosts[j] += weight * t.Slopes[k]
			gross[j] += math.Abs(weight * t.Slopes[k])
		}
	}
	for j, cost := range p.ReducedCosts {
		free := min(downhill(cost, l.room[j]), l.sizes[j])
		worst = max(worst, math.Abs(cost)*free/(gross[j]*l.sizes[j]+l.objectiveSize/10))
		switch {
		case l.vertical[j]:
			p.ReducedCosts[j] = math.NaN()
		case free > reach*l.sizes[j] || math.Abs(cost) <= noise*gross[j]:
			p.ReducedCosts[j] = 0
		}
	}
	return p, worst
}

// downhill returns how far something with this price may move in the direction that lowers the objective.
func downhill(price float64, distances interval.Interval) float64 {
	if price > 0 {
		return -distances.Lo
	}
	return distances.Hi
}
