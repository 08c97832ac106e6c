package safe

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/buffer"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
)

const (
	// WideRange is the size of a range on which the rounding error of a reduced cost matters.
	WideRange = 1e7
	// nearZero is the size of a reduced cost that is taken to be meant as zero.
	nearZero = 1e-6
	// firmMultiplier is the size from which an inequality's multiplier can be adjusted without changing its sign.
	firmMultiplier = 1e-11
	// fillLimit bounds the work of a repair, in multiples of the size of its equations.
	fillLimit = 200
)

// equation is sum coef*change[row] = rhs: the changes of multipliers that cancel one column's reduced cost.
type equation struct {
	column lifted.Column
	rows   []int32
	coef   []span
	rhs    span
	pivot  int // a place in rows, or -1 if the equation could not be met
}

// repairer holds the workspace of repair.
type repairer struct {
	equations  []equation
	equationOf []int32 // by column, plus one
	uses       []int32 // by row: the equations left that hold it
	pivotOf    []int32 // by row: the equation that it is the pivot of, plus one
	dense      []span  // by row
	isTouched  []bool  // by row
	touched    []int32
}

// repair widens the multipliers to intervals that hold exact ones for which the reduced costs of the unbounded
// columns vanish. Any residual there would make the bound infinite. It solves for the changes by Gaussian
// elimination in interval arithmetic, which proves that they exist. It reports whether it changed anything.
func (s *Certificate) repair(cost *lifted.Linear) bool {
	if !s.gatherEquations() {
		return false
	}
	n := len(s.lp.Rows)
	s.pivotOf, s.dense, s.isTouched = buffer.Zeroed(s.pivotOf, n), buffer.Zeroed(s.dense, n), buffer.Zeroed(s.isTouched, n)
	budget := 0
	for _, e := range s.equations {
		budget += fillLimit * (1 + len(e.rows))
	}
	slices.SortStableFunc(s.equations, func(a, b equation) int { return len(a.rows) - len(b.rows) })
	for k := range s.equations {
		if s.equations[k].pivot = -1; budget > 0 {
			spent := s.eliminate(k)
			budget -= spent
			s.domain.Work.Add(spent, work.Entry)
		}
	}
	change := s.dense
	for k := len(s.equations) - 1; k >= 0; k-- {
		if e := &s.equations[k]; e.pivot >= 0 {
			rest := e.rhs
			for at, i := range e.rows {
				rest = rest.Sub(e.coef[at].Mul(change[i]))
			}
			i := e.rows[e.pivot]
			change[i] = rest.Div(e.coef[e.pivot])
			s.y[i] = s.y[i].Add(change[i])
		}
	}
	s.reduce(cost)
	for _, e := range s.equations {
		if e.pivot >= 0 {
			s.Reduced[e.column] = span{}
		}
	}
	return true
}

// gatherEquations writes an equation for each wide column whose reduced cost is near zero, or points to a missing
// bound.
func (s *Certificate) gatherEquations() bool {
	s.equations, s.equationOf = s.equations[:0], buffer.Zeroed(s.equationOf, len(s.domain.Box))
	for _, c := range s.lp.Placed {
		if d := s.Reduced[c]; s.domain.Box[c].Mag() > WideRange && (d.Mag() < nearZero || d.Mul(s.domain.Box[c]).Lo == -inf) {
			s.equations = slices.Grow(s.equations, 1)[:len(s.equations)+1]
			e := &s.equations[len(s.equations)-1]
			*e = equation{column: c, rows: e.rows[:0], coef: e.coef[:0], rhs: d}
			s.equationOf[c] = int32(len(s.equations))
		}
	}
	if len(s.equations) == 0 {
		return false
	}
	s.uses = buffer.Zeroed(s.uses, len(s.lp.Rows))
	for i := range s.lp.Rows {
		w := &s.lp.Rows[i]
		if s.y[i] == (span{}) || !w.Bounds.IsBounded() && s.y[i].Mag() < firmMultiplier {
			continue
		}
		for k, c := range w.Index {
			if at := s.equationOf[c]; at > 0 {
				e := &s.equations[at-1]
				e.rows, e.coef = append(e.rows, int32(i)), append(e.coef, w.Coef[k])
				s.uses[i]++
			}
		}
	}
	return true
}

// eliminate clears the earlier pivots from equation k, chooses its own, and returns the work done.
func (p *repairer) eliminate(k int) (work int) {
	e := &p.equations[k]
	p.touched = p.touched[:0]
	for at, i := range e.rows {
		p.uses[i]--
		p.accumulate(i, e.coef[at])
	}
	for {
		first := int32(math.MaxInt32)
		for _, i := range p.touched {
			if p.pivotOf[i] > 0 && p.dense[i] != (span{}) {
				first = min(first, p.pivotOf[i])
			}
		}
		if work += len(p.touched); first == math.MaxInt32 {
			break
		}
		earlier := &p.equations[first-1]
		pivot := earlier.rows[earlier.pivot]
		ratio := p.dense[pivot].Div(earlier.coef[earlier.pivot]).Neg()
		for at, i := range earlier.rows {
			p.accumulate(i, earlier.coef[at].Mul(ratio))
		}
		p.dense[pivot], e.rhs = span{}, e.rhs.Add(earlier.rhs.Mul(ratio))
	}
	e.rows, e.coef = e.rows[:0], e.coef[:0]
	for _, i := range p.touched {
		if p.dense[i] != (span{}) {
			e.rows, e.coef = append(e.rows, i), append(e.coef, p.dense[i])
		}
		p.dense[i], p.isTouched[i] = span{}, false
	}
	if e.pivot = p.choosePivot(e); e.pivot >= 0 {
		p.pivotOf[e.rows[e.pivot]] = int32(k + 1)
	}
	return work
}

func (p *repairer) accumulate(i int32, value span) {
	if !p.isTouched[i] {
		p.isTouched[i], p.touched = true, append(p.touched, i)
	}
	p.dense[i] = p.dense[i].Add(value)
}

// choosePivot picks, among the large entries that are clear of zero, the one that later equations hold least.
func (p *repairer) choosePivot(e *equation) int {
	const threshold, clearance = 0.01, 1e3
	largest, best := 0.0, -1
	for _, coef := range e.coef {
		largest = max(largest, coef.Mag())
	}
	for at, coef := range e.coef {
		if least := coef.Abs().Lo; least >= threshold*largest && least > clearance*coef.Width() &&
			(best < 0 || p.uses[e.rows[at]] < p.uses[e.rows[best]]) {
			best = at
		}
	}
	return best
}
