package barrier

import (
	"math"

	"github.com/grcfind/grcfind/internal/buffer"
)

// scaleAt scales the problem at a point near start, which is the given share inside the box, and moves there.
func (s *Solver) scaleAt(start []float64, share float64) bool {
	for j, r := range s.box {
		if s.x[j] = inside(start[j], r, share); s.column[j] < 0 {
			s.x[j] = simplest(r)
		}
	}
	if !s.problem.Evaluate(s.x) {
		return false
	}
	for k, j := range s.free {
		if s.columnScale[k] = s.box[j].Hi - s.box[j].Lo; s.columnScale[k] > widestScale {
			s.columnScale[k] = min(s.columnScale[k], max(1, math.Abs(s.x[j])))
		}
	}
	s.placeFree()
	s.scaleOutputs()
	s.limitScales()
	if s.enlargeColumns(share) {
		s.placeFree()
		s.scaleOutputs()
		s.limitScales()
	}
	return true
}

// placeFree makes the free variables the only unknowns, at the current point.
func (s *Solver) placeFree() {
	s.unknowns = s.unknowns[:0]
	for k, j := range s.free {
		_, exponent := math.Frexp(s.columnScale[k])
		scale := math.Ldexp(0.5, exponent) // a power of two, so that scaling keeps the bounds exact
		s.columnScale[k] = scale
		s.add(unknown{value: s.x[j] / scale, lower: s.box[j].Lo / scale, upper: s.box[j].Hi / scale})
	}
}

// scaleOutputs scales each output by its derivatives at the start and at a point nearby, since at any one point
// they may vanish by chance.
func (s *Solver) scaleOutputs() {
	s.objectiveScale = math.Inf(1)
	for r := range s.rowScale {
		s.rowScale[r] = math.Inf(1)
	}
	s.sizes = buffer.Zeroed(s.sizes, len(s.bounds)+1)
	for _, reach := range [...]float64{probe, 0} {
		for k, j := range s.free {
			u := &s.unknowns[k]
			_, spread := math.Modf(float64(k+1) * math.Phi) // even over [0, 1), and unlike its neighbours
			step := reach * (1 + spread) / 2
			if u.upper-u.value < u.value-u.lower {
				step = -step
			}
			s.x[j] = (u.value + step) * s.columnScale[k]
		}
		if !s.problem.Evaluate(s.x) {
			continue
		}
		s.problem.Differentiate()
		s.objectiveScale = min(s.objectiveScale, s.scaleOf(len(s.bounds)))
		for r, i := range s.rows {
			s.rowScale[r] = min(s.rowScale[r], s.scaleOf(int(i)))
		}
	}
}

// limitScales keeps the outputs' scales moderate, each in its own unit.
func (s *Solver) limitScales() {
	limited := func(scale, unit float64) float64 { return min(max(scale, leastScale/unit), greatestScale/unit) }
	s.objectiveScale = objectiveSlope * limited(s.objectiveScale, s.unit(len(s.bounds)))
	for r, i := range s.rows {
		s.rowScale[r] = limited(s.rowScale[r], s.unit(int(i)))
	}
}

// scaleOf returns the factor that makes the steepest scaled derivative of an output 1. It notes the largest term.
func (s *Solver) scaleOf(output int) float64 {
	variables, gradient := s.problem.Gradient(output)
	steepest := 0.0
	for k, j := range variables {
		if c := s.column[j]; c >= 0 {
			steepest = max(steepest, math.Abs(gradient[k])*s.columnScale[c])
		}
		s.sizes[output] = max(s.sizes[output], math.Abs(gradient[k]*s.x[j]))
	}
	return 1 / steepest
}

// unit returns the size in which an output's errors are measured. It is 1 unless its terms are very small, when an
// absolute error would mean nothing, or very large, when doubles could not meet one.
func (s *Solver) unit(output int) float64 {
	switch size := s.sizes[output]; {
	case size > 0 && size < smallTerm:
		return size / smallTerm
	case size > largeTerm && size < math.Inf(1):
		return size / largeTerm
	}
	return 1
}

// enlargeColumns learns the size of a variable with no telling bounds from its rows: its scale grows until it
// matters in one of them. Otherwise a cost that a row defines as a million times a flow would count as about 1.
func (s *Solver) enlargeColumns(share float64) (changed bool) {
	steepest := s.curvature // free until the first step
	clear(steepest)
	for r, i := range s.rows {
		variables, gradient := s.problem.Gradient(int(i))
		for k, j := range variables {
			if c := s.column[j]; c >= 0 {
				steepest[c] = max(steepest[c], s.rowScale[r]*math.Abs(gradient[k]))
			}
		}
	}
	for k, j := range s.free {
		r := s.box[j]
		if scale := min(1/steepest[k], r.Hi-r.Lo, 1/leastScale); steepest[k] > 0 && scale > 4*s.columnScale[k] {
			s.columnScale[k], changed = scale, true
			s.x[j] = min(max(s.x[j], r.Lo+share*scale), r.Hi-share*scale)
		}
	}
	return changed
}

// hasOutgrownScales reports whether a variable with no telling bounds has grown far beyond its scale.
func (s *Solver) hasOutgrownScales() bool {
	for k := range s.free {
		if u := &s.unknowns[k]; math.Abs(u.value) > outgrown && u.upper-u.lower > outgrown {
			return true
		}
	}
	return false
}
