package local

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/bnb/local/internal/tape"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// alternations bounds the linear programs from one start.
	alternations = 6
	// The costs of violating a row, with the row and the objective scaled to a largest entry of 1. A row that is linear
	// outright costs more, since once its side is fixed nothing can mend it.
	bilinearPrice, linearPrice = 1e3, 1e6
	// firstPointRounds is how many linear programs may run past the allowance of work, until there is a point.
	firstPointRounds = 4
	// pivotsPerRow bounds the simplex iterations of one linear program.
	pivotsPerRow = 5
)

// alternate fixes enough variables at x for the model to be linear in the rest, solves that linear program, and
// repeats with the sides swapped. It returns the last point. Such points are vertices, which an interior method
// rarely visits, and good points of bilinear models often are.
func (r *run) alternate(x []float64) []float64 {
	if r.engine == nil || !r.isSmooth() {
		return x
	}
	side := r.firstSide()
	for round := 0; round < alternations && (r.mayGoOn() || (round < firstPointRounds && r.lacksPoint())); round++ {
		next := r.solveLinear(x, r.freeing(x, side, 0), bilinearPrice, nil)
		if next == nil || slices.Equal(next, x) {
			break
		}
		x = next
		r.offer(x)
		side = r.linearSide(func(j int) bool { return !side[j] })
	}
	return x
}

// isBilinear reports whether the model is linear in each variable alone.
func (r *run) isBilinear() bool {
	return r.isSmooth() && !slices.ContainsFunc(r.derivatives.Pattern, func(p tape.Pair) bool { return p.Row == p.Column })
}

func (s *Searcher) findCouples() {
	if s.couples != nil {
		return
	}
	s.couples = make([][]int32, len(s.bounds))
	for _, pair := range s.derivatives.Pattern {
		s.couples[pair.Row] = append(s.couples[pair.Row], pair.Column)
		s.couples[pair.Column] = append(s.couples[pair.Column], pair.Row)
	}
}

// firstSide colours each group of coupled variables alternately, from a random member, and prefers one colour.
func (r *run) firstSide() []bool {
	r.findCouples()
	seen, colour := make([]bool, len(r.bounds)), make([]bool, len(r.bounds))
	for _, first := range r.random.Perm(len(r.bounds)) {
		if seen[first] {
			continue
		}
		seen[first], colour[first] = true, true
		for queue := []int32{int32(first)}; len(queue) > 0; queue = queue[1:] {
			for _, j := range r.couples[queue[0]] {
				if !seen[j] {
					seen[j], colour[j], queue = true, !colour[queue[0]], append(queue, j)
				}
			}
		}
	}
	return r.linearSide(func(j int) bool { return colour[j] })
}

// linearSide marks a maximal set of variables in which the model is linear, taking the preferred ones first.
func (r *run) linearSide(preferred func(j int) bool) []bool {
	side := make([]bool, len(r.bounds))
	for _, pass := range [...]bool{true, false} {
		for j := range side {
			if preferred(j) == pass && r.isOpen(j) {
				side[j] = !slices.ContainsFunc(r.couples[j], func(k int32) bool { return side[k] || int(k) == j })
			}
		}
	}
	return side
}

// freeing returns a box in which the marked variables are free, and the others within a share of their range from x.
func (r *run) freeing(x []float64, side []bool, share float64) []interval.Interval {
	box := slices.Clone(r.box.Variables())
	for j, bounds := range box {
		if reach := share * min(bounds.Width(), max(1, math.Abs(x[j]))*tellingWidth); !side[j] {
			box[j] = interval.Interval{Lo: bounds.Clamp(x[j] - reach), Hi: bounds.Clamp(x[j] + reach)}
		}
	}
	return box
}

// solveLinear minimises the model's linearisation at x over a box, with every row elastic. A nonlinear row's
// violation has the given price. If there is a basis, the solve starts from it where it fits, and renews it.
func (r *run) solveLinear(x []float64, box []interval.Interval, nonlinearPrice float64, basis *lp.Basis) []float64 {
	side := make([]bool, len(x))
	for j := range side {
		side[j] = box[j].Lo < box[j].Hi
	}
	if !slices.Contains(side, true) || r.ctx.Err() != nil || !r.tape.Evaluate(x) {
		return nil
	}
	r.derivatives.Differentiate()
	columns := make([]lp.Column, len(x))
	for j, bounds := range box {
		columns[j] = lp.Column{Lower: bounds.Lo, Upper: bounds.Hi}
	}
	objective, _, _ := r.linearised(len(r.rows), x, side)
	for k, j := range objective.Index {
		columns[j].Cost = objective.Value[k]
	}
	var rows []lp.Row
	entries := 0
	for i, bounds := range r.rows {
		row, constant, scale := r.linearised(i, x, side)
		if len(row.Index) == 0 {
			continue
		}
		row.Lower, row.Upper = (bounds.Lo-constant)/scale, (bounds.Hi-constant)/scale
		price := nonlinearPrice
		if r.derivatives.IsLinear(i) {
			price = linearPrice
		}
		for _, sign := range [...]float64{1, -1} {
			row.Index, row.Value = append(row.Index, int32(len(columns))), append(row.Value, sign)
			columns = append(columns, lp.Column{Cost: price, Upper: math.Inf(1)})
		}
		rows, entries = append(rows, row), entries+len(row.Index)
	}
	engine := r.engine()
	defer engine.Close()
	engine.AddColumns(columns)
	engine.AddRows(rows)
	if basis != nil {
		if len(basis.Rows) == len(rows) {
			engine.SetBasis(*basis)
		}
		defer func() { *basis = engine.Basis() }()
	}
	status := engine.Solve(r.ctx, lp.Limits{Iterations: pivotsPerRow * (len(rows) + 20)})
	r.tape.Work += int64(engine.Iterations()+100) * int64(entries+len(columns))
	if status != lp.Optimal {
		return nil
	}
	return r.completed(engine.Primal())
}

// linearised returns an output as constant + scale*row in the marked variables, where the row's largest entry is 1.
func (r *run) linearised(output int, x []float64, side []bool) (row lp.Row, constant, scale float64) {
	variables, gradient := r.derivatives.Gradient(output)
	constant = r.tape.Outputs()[output]
	for k, j := range variables {
		if side[j] && gradient[k] != 0 {
			row.Index, row.Value = append(row.Index, j), append(row.Value, gradient[k])
			constant, scale = constant-gradient[k]*x[j], max(scale, math.Abs(gradient[k]))
		}
	}
	for k := range row.Value {
		row.Value[k] /= scale
	}
	return row, constant, scale
}
