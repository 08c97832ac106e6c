package bnb

import (
	"math"

	"github.com/grcfind/grcfind/symbolic/interval"
)

// Obstacle says why a gap stayed open for another reason than a limit.
type Obstacle uint8

// The obstacles.
const (
	NoObstacle Obstacle = iota
	// MissingBounds means that the relaxation has no finite bound while some variable has none.
	MissingBounds
	// Diverging means that feasible points have ever lower values, but no ray could be proved.
	Diverging
	// Singularity means that a box of no width has no finite bound, as at a pole.
	Singularity
	// Precision means that a box is too narrow to divide, although its bound is below the best value.
	Precision
	// NearlyFeasible means that no point is exactly feasible, but some are within the tolerance.
	NearlyFeasible
)

// setback is a box that stays in the bound, since it could be neither discarded nor divided.
type setback struct {
	bound    float64
	obstacle Obstacle
	// unbounded lists the variables that lack a bound in the box.
	unbounded []int
}

// diagnose names the obstacle in a box with the given ranges of the variables.
func diagnose(bound float64, ranges []interval.Interval) setback {
	s := setback{bound: bound, obstacle: Precision, unbounded: unboundedAmong(ranges)}
	if len(s.unbounded) > 0 {
		s.obstacle = MissingBounds
	} else if math.IsInf(bound, -1) {
		s.obstacle = Singularity
	}
	return s
}

func unboundedAmong(ranges []interval.Interval) (variables []int) {
	for j, x := range ranges {
		if !x.IsBounded() {
			variables = append(variables, j)
		}
	}
	return variables
}
