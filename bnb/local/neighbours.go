package local

import "context"

// futileNeighbours is how many neighbours in a row may fail to improve the best point in one call.
const futileNeighbours = 24

// Neighbours tries up to count points whose integers differ a little from those of x, which is feasible, and solves
// for the rest of each. It moves on from each better one. A later call goes on from where this one stopped.
func (s *Searcher) Neighbours(ctx context.Context, x []float64, count int) (Point, bool) {
	r := s.begin(ctx, nil, nil, 1)
	if r == nil {
		return Point{}, false
	}
	if r.offer(x); r.gainedOn(s.memory.descended) {
		r.descend()
		s.memory.descended = r.merit
	}
	if r.found() {
		r.tryNeighbours(count)
	}
	return r.best, r.found()
}

// tryNeighbours moves one integer of the best point by a step, lets propagation adjust the others, and solves again.
// Once each has failed, it moves two.
func (r *run) tryNeighbours(patience int) {
	m := &r.memory
	if r.isPureInteger() || len(r.integers) == 0 {
		return
	}
	if r.gainedOn(m.centre) {
		m.centre, m.misses = r.merit, 0
	}
	for futile := 0; futile < patience && r.mayGoOn(); futile++ {
		if len(m.untried) == 0 {
			m.untried = r.random.Perm(len(r.integers))
		}
		j, before, mark := r.integers[m.untried[0]], r.merit, r.box.Mark()
		m.untried = m.untried[1:]
		if r.flip(j) && (m.misses < len(r.integers) || r.flip(r.partner(j))) {
			r.roundAndSolve(r.best.X, staying)
		}
		r.box.Undo(mark)
		if m.misses++; r.gainedOn(before) {
			futile, m.centre, m.misses = -1, r.merit, 0
		}
	}
}

// flip fixes an integer a step away from its value in the best point, and reports whether propagation allows that.
func (r *run) flip(j int) bool {
	r.tape.Work += 100
	return r.isOpen(j) && r.fix(j, r.choices(j, r.best.X[j]+r.random.Float64()/2-0.25)[1])
}

// partner draws an open integer, half the time one whose value in the best point is not that of j. Two like ones
// can swap the choices of two sets.
func (r *run) partner(j int) (k int) {
	const draws = 20
	differs := r.random.IntN(2) == 0
	for range draws {
		if k = r.integers[r.random.IntN(len(r.integers))]; r.isOpen(k) && (r.best.X[k] != r.best.X[j]) == differs {
			break
		}
	}
	return k
}
