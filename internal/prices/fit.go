package prices

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// reach is the share of its size by which a row or a variable may be away from a bound, and still get a multiplier.
	reach = 1e-4
	// radius is the LP's trust region, and so the cost of an error in a reduced cost beside that of a multiplier.
	radius = 1e6
	// noise is the relative size below which a price is 0.
	noise = 1e-10
)

// largeModel is the number of rows beyond which the simplex method can take seconds.
const largeModel = 2000

// program is the LP whose duals are the multipliers. In scaled units it is
//
//	minimise ∇f·d  subject to  |d| <= radius,  d within its room,  ∇c·d within the row's slack, widened by 1.
//
// Its dual minimises radius times the errors of the reduced costs, plus each multiplier times its slack and 1. That
// last part chooses the smallest multipliers among those that fit, which are the gains from loosening a side.
type program struct {
	columns []lp.Column
	rows    []lp.Row
	// origins holds the model's number of each row.
	origins []int
}

func (l *linearisation) program() (p program) {
	for j, room := range l.room {
		bounds := scaled(room, l.sizes[j])
		p.columns = append(p.columns, lp.Column{Lower: max(bounds.Lo, -radius), Upper: min(bounds.Hi, radius)})
	}
	objective := l.scaledRow(l.objective(), l.objectiveSize)
	for k, j := range objective.Index {
		p.columns[j].Cost = objective.Value[k]
	}
	for i, slack := range l.slack {
		row, sides := l.scaledRow(l.tangents[i], l.rowSizes[i]), scaled(slack, l.rowSizes[i])
		if len(row.Index) > 0 && min(-sides.Lo, sides.Hi) <= radius {
			row.Lower, row.Upper = sides.Lo-1, sides.Hi+1
			p.rows, p.origins = append(p.rows, row), append(p.origins, i)
		}
	}
	return p
}

func (l *linearisation) scaledRow(t local.Tangent, size float64) (row lp.Row) {
	for k, j := range t.Variables {
		if t.Slopes[k] != 0 && !l.isHeld(j) {
			row.Index, row.Value = append(row.Index, j), append(row.Value, t.Slopes[k]*l.sizes[j]/size)
		}
	}
	return row
}

// simplexDuals returns nil if the engine fails.
func (p *program) simplexDuals(ctx context.Context, newEngine lp.Factory) []float64 {
	engine := newEngine()
	defer engine.Close()
	engine.AddColumns(p.columns)
	engine.AddRows(p.rows)
	if engine.Solve(ctx, lp.Limits{Iterations: 1000 + 10*(len(p.rows)+len(p.columns))}) != lp.Optimal {
		return nil
	}
	return append([]float64{}, engine.Duals()...)
}

// fit returns the multipliers that fit the point best, and their largest relative error.
func (l *linearisation) fit(ctx context.Context, engine lp.Factory) (Prices, float64) {
	p := l.program()
	var scaledDuals []float64
	if len(p.rows) > largeModel {
		scaledDuals = p.interiorDuals(ctx)
	} else {
		scaledDuals = p.simplexDuals(ctx, engine)
	}
	if scaledDuals == nil {
		return Prices{}, math.Inf(1)
	}
	duals := make([]float64, len(l.slack))
	for r, i := range p.origins {
		if math.Abs(scaledDuals[r]) > noise {
			duals[i] = scaledDuals[r] * l.objectiveSize / l.rowSizes[i]
		}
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

// complete adds the reduced costs to the duals, and measures how far both are from the optimality conditions. Each
// error is what the objective could still gain, beside its size.
func (l *linearisation) complete(duals []float64) (p Prices, worst float64) {
	// A row counts more: where no multipliers exist, the sign is a huge dual on a row that is missed by a hair.
	const rowWeight = 100
	costs, gross := l.reducedCosts(duals)
	p = Prices{Duals: duals, ReducedCosts: costs}
	for i, y := range duals {
		if y != 0 {
			gain := math.Abs(y) * (downhill(y, l.slack[i]) + l.violation[i])
			worst = max(worst, rowWeight*gain/l.objectiveSize)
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

// reducedCosts also returns what each would be if nothing in it cancelled.
func (l *linearisation) reducedCosts(duals []float64) (costs, gross []float64) {
	costs, gross = make([]float64, len(l.room)), make([]float64, len(l.room))
	for i, t := range l.tangents {
		weight := 1.0
		if i < len(duals) {
			weight = -duals[i]
		}
		for k, j := range t.Variables {
			costs[j] += weight * t.Slopes[k]
			gross[j] += math.Abs(weight * t.Slopes[k])
		}
	}
	return costs, gross
}

// downhill returns how far something with this price may move in the direction that lowers the objective.
func downhill(price float64, distances interval.Interval) float64 {
	if price > 0 {
		return -distances.Lo
	}
	return distances.Hi
}
