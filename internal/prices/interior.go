package prices

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/barrier"
	"github.com/grcfind/grcfind/internal/ldl"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// interiorDuals solves the LP by the barrier method, in units of its radius. It returns nil if that fails.
func (p *program) interiorDuals(ctx context.Context) []float64 {
	cost := lp.Row{}
	var sides []interval.Interval
	problem := &linearProblem{}
	for j, column := range p.columns {
		cost.Index, cost.Value = append(cost.Index, int32(j)), append(cost.Value, column.Cost)
		problem.box = append(problem.box, interval.Interval{Lo: column.Lower / radius, Hi: column.Upper / radius})
	}
	for _, row := range p.rows {
		sides = append(sides, interval.Interval{Lo: row.Lower / radius, Hi: row.Upper / radius})
	}
	problem.rows = append(append(problem.rows, p.rows...), cost)
	problem.values = make([]float64, len(problem.rows))
	solver := barrier.New(problem, sides, new(int64))
	if _, ok := solver.Prepare(problem); !ok {
		return nil
	}
	found := solver.SolveConvex(ctx, barrier.ConvexOptions{Gap: 1e-8, Cutoff: 1})
	for i, binding := range found.Binding {
		if !binding {
			found.Multipliers[i] = 0
		}
	}
	return found.Multipliers
}

// linearProblem presents linear rows, of which the last is the objective, to the barrier method.
type linearProblem struct {
	rows   []lp.Row
	box    []interval.Interval
	values []float64
}

func (p *linearProblem) Evaluate(x []float64) bool {
	for i, row := range p.rows {
		p.values[i] = 0
		for k, j := range row.Index {
			p.values[i] += row.Value[k] * x[j]
		}
	}
	return true
}

func (p *linearProblem) Outputs() []float64                  { return p.values }
func (p *linearProblem) Differentiate()                      {}
func (p *linearProblem) Gradient(i int) ([]int32, []float64) { return p.rows[i].Index, p.rows[i].Value }
func (p *linearProblem) HessianPattern() []ldl.Entry         { return nil }
func (p *linearProblem) Hessian([]float64) []float64         { return nil }
func (p *linearProblem) Variables() []interval.Interval      { return p.box }

// Image claims nothing, so that every row takes part.
func (p *linearProblem) Image() []interval.Interval {
	return slices.Repeat([]interval.Interval{interval.Entire()}, len(p.rows))
}
