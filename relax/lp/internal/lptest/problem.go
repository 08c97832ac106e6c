package lptest

import (
	"context"
	"fmt"
	"math"

	"github.com/grcfind/grcfind/relax/lp"
)

// tolerance is the error allowed in each condition, relative to the magnitude of its terms.
const tolerance = 2e-6

// problem is a plain copy of the LP that an engine should hold.
type problem struct {
	columns []lp.Column
	rows    []lp.Row
}

func (p *problem) load(engine lp.Engine) lp.Engine {
	engine.AddColumns(p.columns)
	engine.AddRows(p.rows)
	return engine
}

// checkFeasible returns an error unless x is within all bounds and rows.
func (p *problem) checkFeasible(x []float64) error {
	if len(x) != len(p.columns) {
		return fmt.Errorf("%d values for %d columns", len(x), len(p.columns))
	}
	within := func(value, lower, upper, size float64) bool {
		return value >= lower-tolerance*size && value <= upper+tolerance*size
	}
	for j, c := range p.columns {
		if !within(x[j], c.Lower, c.Upper, 1+math.Abs(x[j])) {
			return fmt.Errorf("column %d is %g, outside [%g, %g]", j, x[j], c.Lower, c.Upper)
		}
	}
	for i, row := range p.rows {
		sum, size := 0.0, 1.0
		for k, j := range row.Index {
			sum += row.Value[k] * x[j]
			size += math.Abs(row.Value[k] * x[j])
		}
		if !within(sum, row.Lower, row.Upper, size) {
			return fmt.Errorf("row %d is %g, outside [%g, %g]", i, sum, row.Lower, row.Upper)
		}
	}
	return nil
}

// bound returns the Lagrangian bound that the multipliers y give on costWeight times the cost. It overlooks a
// multiplier or reduced cost that is within rounding of zero and meets a missing bound.
func (p *problem) bound(y []float64, costWeight float64) float64 {
	const rounding = 1e-9
	if len(y) != len(p.rows) {
		return math.Inf(-1)
	}
	total, largest := 0.0, costWeight
	for _, multiplier := range y {
		largest = max(largest, math.Abs(multiplier))
	}
	add := func(rate, lower, upper, size float64) {
		side := lower
		if rate < 0 {
			side = upper
		}
		if !math.IsInf(side, 0) || math.Abs(rate) > rounding*size {
			total += rate * side
		}
	}
	reduced, size := make([]float64, len(p.columns)), make([]float64, len(p.columns))
	for i, row := range p.rows {
		add(y[i], row.Lower, row.Upper, largest)
		for k, j := range row.Index {
			reduced[j] -= y[i] * row.Value[k]
			size[j] += math.Abs(y[i] * row.Value[k])
		}
	}
	for j, c := range p.columns {
		add(reduced[j]+costWeight*c.Cost, c.Lower, c.Upper, largest+size[j])
	}
	return total
}

// check returns an error unless the engine's evidence supports the status of a solve without limits.
func (p *problem) check(engine lp.Engine, status lp.Status, factory lp.Factory) error {
	if columns, rows := engine.Size(); columns != len(p.columns) || rows != len(p.rows) {
		return fmt.Errorf("size %d by %d, want %d by %d", rows, columns, len(p.rows), len(p.columns))
	}
	switch status {
	case lp.Optimal:
		return p.checkOptimal(engine)
	case lp.Infeasible:
		if bound := p.bound(engine.Ray(), 0); !(bound > 0) {
			return fmt.Errorf("the ray proves only %g", bound)
		}
		return nil
	case lp.Unbounded:
		if err := p.checkFeasible(engine.Primal()); err != nil {
			return fmt.Errorf("unbounded: %w", err)
		}
		return p.checkRecession(factory)
	}
	return fmt.Errorf("status %d", status)
}

func (p *problem) checkOptimal(engine lp.Engine) error {
	x := engine.Primal()
	if err := p.checkFeasible(x); err != nil {
		return err
	}
	cost, size := 0.0, 1.0
	for j, c := range p.columns {
		cost += c.Cost * x[j]
		size += math.Abs(c.Cost * x[j])
	}
	if !(math.Abs(cost-engine.Objective()) <= tolerance*size) {
		return fmt.Errorf("objective %g, but the point costs %g", engine.Objective(), cost)
	}
	if bound := p.bound(engine.Duals(), 1); !(bound >= cost-tolerance*size) {
		return fmt.Errorf("the duals prove %.12g, but the point costs %.12g", bound, cost)
	}
	return nil
}

// checkRecession returns an error unless the cost falls along some direction that no bound limits.
func (p *problem) checkRecession(factory lp.Factory) error {
	side := func(bound, missing float64) float64 {
		if math.IsInf(bound, 0) {
			return missing
		}
		return 0
	}
	cone := &problem{}
	for _, c := range p.columns {
		reach := math.Inf(1)
		if c.Cost != 0 {
			reach = 1 / math.Abs(c.Cost)
		}
		direction := lp.Column{Cost: c.Cost, Lower: side(c.Lower, -reach), Upper: side(c.Upper, reach)}
		cone.columns = append(cone.columns, direction)
	}
	for _, row := range p.rows {
		row.Lower, row.Upper = side(row.Lower, row.Lower), side(row.Upper, row.Upper)
		cone.rows = append(cone.rows, row)
	}
	engine := cone.load(factory())
	defer engine.Close()
	if status := engine.Solve(context.Background(), lp.Limits{}); status != lp.Optimal || engine.Objective() > -tolerance {
		return fmt.Errorf("called unbounded, but the best direction has status %d and cost %g", status, engine.Objective())
	}
	return cone.checkOptimal(engine)
}
