package local

import (
	"slices"

	"github.com/grcfind/grcfind/bnb/local/internal/tape"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// alternations bounds the linear programs from one start.
	alternations = 6
	// alternatingPrice is the first cost of violating a nonlinear row.
	alternatingPrice = 1e3
	// firstPointRounds is how many linear programs may run past the allowance of work, until there is a point.
	firstPointRounds = 4
)

// alternate fixes enough variables at x for the model to be linear in the rest, solves that linear program, and
// repeats with the sides swapped. It returns the last point. Such points are vertices, which an interior method
// rarely visits, and good points of bilinear models often are.
func (r *run) alternate(x []float64) []float64 {
	if r.engine == nil || !r.isSmooth() {
		return x
	}
	p, side := r.newTangentLP(x, alternatingPrice), r.firstSide()
	if p == nil {
		return x
	}
	defer p.engine.Close()
	held := make([]float64, len(x))
	for round := 0; round < alternations && (r.mayGoOn() || (round < firstPointRounds && r.lacksPoint())); round++ {
		next := p.step(x, r.freeing(x, side, held))
		if next == nil || slices.Equal(next, x) {
			break
		}
		x = next
		r.offer(x)
		side = r.otherSide(side)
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

// otherSide prefers the variables that a side has left out.
func (r *run) otherSide(side []bool) []bool {
	return r.linearSide(func(j int) bool { return !side[j] })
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

// freeing returns a box in which the marked variables are free, and each other within its radius of x.
func (r *run) freeing(x []float64, side []bool, radius []float64) []interval.Interval {
	box := slices.Clone(r.box.Variables())
	for j, bounds := range box {
		if !side[j] {
			box[j] = interval.Interval{Lo: bounds.Clamp(x[j] - radius[j]), Hi: bounds.Clamp(x[j] + radius[j])}
		}
	}
	return box
}
