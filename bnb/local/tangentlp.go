package local

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// linearPrice is the cost of violating a linear row, with the row and the objective scaled to a largest entry of 1.
	// It is above that of any other, since no later step can mend such a row once its side is fixed.
	linearPrice = 1e6
	// priceGrowth multiplies the price of a row after each step that has violated it by more than usedElastic.
	priceGrowth, usedElastic = 3, 1e-7
	// pivotsPerRow bounds the simplex iterations of one step.
	pivotsPerRow = 5
	// longRow is the number of entries from which a slack row stays out of the LP.
	longRow = 20
)

// tangentLP minimises the model's linearisation at one point after another, each from the last basis. The rows that a
// point may violate are elastic: the nonlinear ones, and the linear ones that the first point violates.
type tangentLP struct {
	*run
	engine  lp.Engine
	elastic []elasticRow
	// waiting holds the long linear rows that no point has violated yet. Most never bind, and each slows every pivot.
	waiting []lp.Row
	// objectiveScale and each row's scale are fixed, so that a price means the same in every step.
	objectiveScale float64
	size, entries  int
}

// elasticRow is a row with two columns that take up its violation, one for either side.
type elasticRow struct {
	output, place int
	column        int32
	scale, price  float64
}

// newTangentLP prepares steps from x, with a first price for the nonlinear rows. It returns nil if x is undefined.
func (r *run) newTangentLP(x []float64, price float64) *tangentLP {
	if !r.tape.Evaluate(x) {
		return nil
	}
	values := slices.Clone(r.tape.Outputs())
	if !r.tape.Evaluate(r.awayFromZero(x)) {
		r.tape.Evaluate(x)
	}
	r.derivatives.Differentiate()
	p := &tangentLP{run: r, engine: r.engine(), objectiveScale: r.steepest(len(r.rows))}
	columns, rows := make([]lp.Column, len(x)), []lp.Row(nil)
	for i, sides := range r.rows {
		scale, isLinear := r.steepest(i), r.derivatives.IsLinear(i)
		row := r.tangent(i, sides, scale)
		if sides == interval.Entire() || isLinear && len(row.Index) == 0 {
			continue
		}
		isLong := len(row.Index) >= longRow
		if isLinear && isLong && min(values[i]-sides.Lo, sides.Hi-values[i]) > usedElastic*scale {
			p.waiting = append(p.waiting, row)
			continue
		}
		if !isLinear || beyond(values[i], sides) > usedElastic*scale {
			e := elasticRow{output: i, place: len(rows), column: int32(len(columns)), scale: scale, price: price}
			if isLinear {
				e.price = linearPrice
			}
			p.elastic = append(p.elastic, e)
			columns = append(columns, lp.Column{Upper: math.Inf(1)}, lp.Column{Upper: math.Inf(1)})
		}
		rows, p.entries = append(rows, row), p.entries+len(row.Index)
	}
	p.engine.AddColumns(columns)
	p.engine.AddRows(rows)
	p.size, p.entries = len(rows), p.entries+len(columns)
	return p
}

// awayFromZero returns x with its small values raised, since a product's slopes at an idle flow say nothing of its
// size.
func (r *run) awayFromZero(x []float64) []float64 {
	raised := slices.Clone(x)
	for j, bounds := range r.box.Variables() {
		if unit := min(1, bounds.Mag()); math.Abs(x[j]) < unit {
			raised[j] = bounds.Clamp(unit)
		}
	}
	return raised
}

// steepest returns the largest slope of an output in an open variable, or 1 if it has none.
func (r *run) steepest(output int) (slope float64) {
	variables, gradient := r.derivatives.Gradient(output)
	for k, j := range variables {
		if r.isOpen(int(j)) {
			slope = max(slope, math.Abs(gradient[k]))
		}
	}
	if slope == 0 {
		return 1
	}
	return slope
}

// tangent returns the linearisation of an output at the tape's point, in the open variables and divided by scale.
func (r *run) tangent(output int, sides interval.Interval, scale float64) (row lp.Row) {
	variables, gradient := r.derivatives.Gradient(output)
	constant := r.tape.Outputs()[output]
	for k, j := range variables {
		if r.isOpen(int(j)) && gradient[k] != 0 {
			row.Index, row.Value = append(row.Index, j), append(row.Value, gradient[k]/scale)
			constant -= gradient[k] * r.tape.Point()[j]
		}
	}
	row.Lower, row.Upper = (sides.Lo-constant)/scale, (sides.Hi-constant)/scale
	return row
}

// step returns the minimiser over a box of the linearisation at x, or nil if the LP was not solved.
func (p *tangentLP) step(x []float64, box []interval.Interval) []float64 {
	if p.ctx.Err() != nil || !p.tape.Evaluate(x) {
		return nil
	}
	p.derivatives.Differentiate()
	for j, bounds := range box {
		p.engine.SetColumnBounds(j, bounds.Lo, bounds.Hi)
	}
	variables, gradient := p.derivatives.Gradient(len(p.rows))
	for k, j := range variables {
		p.engine.SetCost(int(j), gradient[k]/p.objectiveScale)
	}
	for _, e := range p.elastic {
		row := p.tangent(e.output, p.rows[e.output], e.scale)
		row.Index, row.Value = append(row.Index, e.column, e.column+1), append(row.Value, 1, -1)
		p.engine.ReplaceRow(e.place, row)
		p.engine.SetCost(int(e.column), e.price)
		p.engine.SetCost(int(e.column+1), e.price)
	}
	primal := p.solveLP()
	if primal == nil {
		return nil
	}
	for k, e := range p.elastic {
		if primal[e.column]+primal[e.column+1] > usedElastic {
			p.elastic[k].price = min(priceGrowth*e.price, linearPrice)
		}
	}
	return p.completed(primal)
}

// solveLP solves, and again with the waiting rows that the point violates, until there are none.
// It returns the optimal point, or nil.
func (p *tangentLP) solveLP() []float64 {
	for {
		status := p.engine.Solve(p.ctx, lp.Limits{Iterations: pivotsPerRow * (p.size + 20)})
		p.tape.Work += int64(p.engine.Iterations()+100) * int64(p.entries+work.Pivot*p.size)
		if status != lp.Optimal && status != lp.Unbounded {
			return nil
		}
		primal := p.engine.Primal()
		if columns, _ := p.engine.Size(); status != lp.Optimal || len(primal) != columns {
			primal = nil
		}
		var needed []lp.Row
		p.waiting = slices.DeleteFunc(p.waiting, func(row lp.Row) bool {
			if primal != nil && holds(row, primal) {
				return false
			}
			needed, p.entries = append(needed, row), p.entries+len(row.Index)
			return true
		})
		if len(needed) == 0 {
			return primal
		}
		p.engine.AddRows(needed)
		p.size += len(needed)
	}
}

func holds(row lp.Row, x []float64) bool {
	sum := 0.0
	for k, j := range row.Index {
		sum += row.Value[k] * x[j]
	}
	return row.Lower <= sum && sum <= row.Upper
}
