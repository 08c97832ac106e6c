package local

import (
	"cmp"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/barrier"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// relaxedViolation is the violation up to which a relaxed solve counts as feasible.
	relaxedViolation = 1e-4
	// backtracks is how many dead ends one rounding may back out of.
	backtracks = 100
)

func fraction(x float64) float64 { return math.Abs(x - math.Round(x)) }

func (r *run) isOpen(j int) bool { return r.box.Variables()[j].Lo < r.box.Variables()[j].Hi }

func (r *run) isPureInteger() bool {
	return len(r.integers)+len(r.followers) == len(r.bounds) && len(r.integers) > 0
}

// openIntegers lists the integer variables that the box leaves open, those surest of their value in x first. A
// variable that is switched on goes before one that is off, since it settles more.
func (r *run) openIntegers(x []float64) []int {
	open := slices.DeleteFunc(slices.Clone(r.integers), func(j int) bool { return !r.isOpen(j) })
	r.random.Shuffle(len(open), func(a, b int) { open[a], open[b] = open[b], open[a] })
	doubt := func(j int) float64 {
		if bounds := r.box.Variables()[j]; bounds.Hi-bounds.Lo == 1 {
			return bounds.Hi - x[j]
		}
		return fraction(x[j])
	}
	slices.SortStableFunc(open, func(a, b int) int { return cmp.Compare(doubt(a), doubt(b)) })
	r.tape.Work += 100 * int64(len(open))
	return open
}

// choices returns the whole number in the box nearest to x for variable j, and the next nearest.
func (r *run) choices(j int, x float64) [2]float64 {
	bounds := r.box.Variables()[j]
	first := bounds.Clamp(math.Round(x))
	if (x > first && first < bounds.Hi) || first == bounds.Lo {
		return [2]float64{first, first + 1}
	}
	return [2]float64{first, first - 1}
}

func (r *run) fix(j int, value float64) bool { return r.box.Restrict(j, interval.Point(value)) }

// round fixes the listed variables near x, in order, propagating each and backing out of dead ends. It returns the
// variable at which it gave up, or -1.
func (r *run) round(open []int, x []float64) (stuck int) {
	type decision struct{ place, mark, tried int }
	var path []decision
	next := decision{}
	for deadEnds := 0; next.place < len(open); {
		j := open[next.place]
		next.mark = r.box.Mark()
		switch {
		case !r.isOpen(j):
			next = decision{place: next.place + 1}
		case next.tried < 2 && r.ctx.Err() == nil:
			if next.tried++; r.fix(j, r.choices(j, x[j])[next.tried-1]) {
				path, next = append(path, next), decision{place: next.place + 1}
			}
		default:
			if deadEnds == 0 {
				stuck = j
			}
			if deadEnds++; len(path) == 0 || deadEnds > backtracks {
				return stuck
			}
			path, next = path[:len(path)-1], path[len(path)-1]
			r.box.Undo(next.mark)
		}
	}
	return -1
}

// roundAndSolve fixes every integer near x and solves for the rest. It reports whether that gave a feasible point.
func (r *run) roundAndSolve(x []float64, options barrier.Options) bool {
	const restarts = 4 // each begins with the variable at which the last gave up
	mark := r.box.Mark()
	defer r.box.Undo(mark)
	open := r.openIntegers(x)
	for restart := 0; ; restart++ {
		stuck := r.round(open, x)
		if stuck < 0 {
			break
		}
		if restart == restarts || !r.mayGoOn() {
			return false
		}
		r.box.Undo(mark)
		open = slices.Insert(open, 0, stuck)
	}
	if !r.isPureInteger() {
		_, feasible := r.solve(x, options)
		return feasible
	}
	point := r.completed(x)
	r.box.Undo(mark)
	return r.descendFrom(point, r.sweeps)
}

// roundEitherWay tries the rounding that the rows prefer, and the nearest if that is the same or fails.
func (r *run) roundEitherWay(x []float64) {
	preferred, differs := r.roundedByRows(x)
	if !differs || !r.roundAndSolve(preferred, staying) {
		r.roundAndSolve(x, staying)
	}
}

// roundedByRows rounds each integer in turn to the side that violates the rows less, with everything else held.
// So a switch that lets a small flow pass is turned on, however near 0 it is.
func (r *run) roundedByRows(x []float64) (rounded []float64, differs bool) {
	if !r.tape.Evaluate(x) {
		return x, false
	}
	for _, j := range r.openIntegers(x) {
		if fraction(x[j]) <= relaxedViolation || !r.mayGoOn() {
			continue
		}
		choices := r.choices(j, x[j])
		value := choices[0]
		if r.harm(j, choices[1])+relaxedViolation < r.harm(j, choices[0]) {
			value, differs = choices[1], true
		}
		r.tape.Move(j, value)
		r.tape.Commit()
	}
	return slices.Clone(r.tape.Point()), differs
}

// harm returns the total violation of the rows of variable j, were it to take the value.
func (r *run) harm(j int, value float64) (total float64) {
	mark := r.tape.Move(j, value)
	for i := range r.tape.Changed(mark) {
		if i < len(r.rows) {
			total += beyond(r.tape.Outputs()[i], r.rows[i])
		}
	}
	r.tape.Undo(mark)
	return total
}
