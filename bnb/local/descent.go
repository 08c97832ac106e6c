package local

import (
	"math"

	"github.com/grcfind/grcfind/internal/barrier"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// descentWork bounds one descent.
	descentWork = attemptWork / 5
	// annealingSweeps is how often annealing tries each variable, unless its work runs out first.
	annealingSweeps = 150
	// mostPartners is how many variables of a broken row are tried to mend it.
	mostPartners = 30
)

// follower is a continuous variable that only stands for a part of the objective: it appears in one row, linearly,
// and its best value puts that row at a bound.
type follower struct {
	variable    int
	coefficient float64 // in the row
	bound       float64
}

func (s *Searcher) findFollowers() {
	s.followers = map[int]follower{}
	for j, integer := range s.integer {
		outputs, weights := s.tape.LinearUses(j)
		if integer || len(outputs) != 2 || outputs[1] != len(s.rows) {
			continue
		}
		f := follower{variable: j, coefficient: weights[0], bound: s.rows[outputs[0]].Lo}
		if weights[0]*weights[1] < 0 {
			f.bound = s.rows[outputs[0]].Hi
		}
		if interval.IsFinite(f.bound) {
			s.followers[outputs[0]] = f
		}
	}
}

// follow gives the follower of a row its best value, if the row has one.
func (r *run) follow(row int) {
	if f, ok := r.followers[row]; ok {
		value := r.tape.Point()[f.variable] + (f.bound-r.tape.Outputs()[row])/f.coefficient
		r.tape.Move(f.variable, r.box.Variables()[f.variable].Clamp(value))
	}
}

// descend improves the best point by steps of its integers alone.
func (r *run) descend() {
	if r.found() && len(r.integers) > 0 && !r.isPureInteger() {
		r.descendFrom(r.best.X, 0)
	}
}

// descendFrom steps one integer at a time, or two if the first breaks a row, while that lowers the objective. It
// then anneals for that many sweeps, and descends again. It offers the results, and reports whether x was feasible.
func (r *run) descendFrom(x []float64, sweeps int) bool {
	if !r.tape.Evaluate(x) {
		return false
	}
	for row := range r.rows {
		r.follow(row)
	}
	r.tape.Commit()
	if _, violation := r.settle(r.tape.Point()); violation > Tolerance {
		return false
	}
	r.offer(r.tape.Point())
	before := r.Work()
	r.walkDown()
	if sweeps > 0 && r.mayGoOn() && r.Work()-before < descentWork {
		r.anneal(sweeps)
		r.walkDown()
	}
	return true
}

func (r *run) walkDown() {
	limit := r.Work() + descentWork
	order := r.random.Perm(len(r.integers))
	for k, futile := 0, 0; futile < len(order) && r.Work() < limit && r.ctx.Err() == nil; k++ {
		j, objective := r.integers[order[k%len(order)]], r.objective()
		goal := objective - barrier.Accuracy*max(1, math.Abs(objective))
		if futile++; r.step(j, goal, 0, true) {
			r.tape.Commit()
			futile = 0
		}
	}
	r.offer(r.tape.Point())
}

// anneal takes steps that may also raise the objective, by less and less (Kirkpatrick, Gelatt and Vecchi, 1983).
func (r *run) anneal(sweeps int) {
	const hottest, coldest = 0.4, 0.04 // as shares of a typical step's rise
	rise, count := 0.0, 1.0
	for _, j := range r.integers[:min(len(r.integers), 100)] {
		objective := r.objective()
		if r.step(j, math.Inf(1), 0, true) {
			rise, count = rise+math.Abs(r.objective()-objective), count+1
			r.tape.Undo(0)
		}
	}
	begun, steps := r.Work(), sweeps*len(r.integers)
	for k := 0; r.ctx.Err() == nil; k++ {
		elapsed := max(float64(k)/float64(steps), float64(r.Work()-begun)/descentWork)
		if elapsed >= 1 {
			return
		}
		temperature := rise / count * (hottest + (coldest-hottest)*elapsed)
		r.tape.Work += 50
		if r.step(r.integers[k%len(r.integers)], r.objective()+temperature*r.random.ExpFloat64(), 0, true) {
			r.tape.Commit()
		}
	}
}

// step moves variable j by one, if that takes the objective below the goal and leaves no row broken that changed
// since the mark.
func (r *run) step(j int, goal float64, since int, mayMend bool) bool {
	from := r.tape.Point()[j]
	way := float64(1 - 2*r.random.IntN(2))
	for _, to := range [...]float64{from + way, from - way} {
		if !r.box.Variables()[j].Contains(to) {
			continue
		}
		mark := r.tape.Move(j, to)
		if len(r.followers) > 0 {
			for row := range r.tape.Changed(mark) {
				r.follow(row)
			}
		}
		broken := r.brokenRow(since)
		if broken < 0 && r.objective() < goal && interval.IsFinite(r.objective()) {
			return true
		}
		if broken >= 0 && mayMend && r.mend(broken, j, goal, mark) {
			return true
		}
		r.tape.Undo(mark)
	}
	return false
}

func (r *run) brokenRow(since int) int {
	for i := range r.tape.Changed(since) {
		if i < len(r.rows) && !(beyond(r.tape.Outputs()[i], r.rows[i]) <= barrier.Accuracy) {
			return i
		}
	}
	return -1
}

// mend tries a step of each other integer in a row that moving one has broken.
func (r *run) mend(row, moved int, goal float64, since int) bool {
	if !r.isSmooth() {
		return false
	}
	variables, _ := r.derivatives.Gradient(row)
	first := r.random.IntN(len(variables))
	for k := range min(len(variables), mostPartners) {
		if j := int(variables[(first+k)%len(variables)]); j != moved && r.integer[j] && r.step(j, goal, since, false) {
			return true
		}
	}
	return false
}
