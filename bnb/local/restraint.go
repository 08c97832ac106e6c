package local

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/barrier"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// confinement is the distance from the start, as a multiple of a value or of 1, to which a factor is confined.
const confinement = 20

// restraint keeps a local solve from running away. A factor with a wide range can grow while its cofactor vanishes: a
// stream without flow and of endless quality carries a component from nowhere, at a violation that no penalty
// outweighs. The barrier itself pushes that way.
type restraint struct {
	// mu, if positive, is the greatest first barrier parameter.
	mu float64
	// confines narrows the factors' ranges around the start.
	confines bool
}

var (
	confined, weak = restraint{mu: 0.03, confines: true}, restraint{mu: 1e-3}
	restraints     = [...]restraint{{}, confined, weak}
)

// minimiseWithin is a local solve that should end within a violation. Until one has given a point, it follows a
// failure with a confined solve, and then with a patient one from ones, since a relaxation's values for factors
// without bounds can be absurd. Once either has succeeded, each later attempt draws its restraint at random.
func (r *run) minimiseWithin(allowed float64, start []float64, o barrier.Options) (x []float64, violation float64) {
	solve := func() ([]float64, float64) {
		result := r.minimise(start, o)
		if allowed > mendable {
			return result.X, result.Violation
		}
		_, miss := r.settle(result.X)
		return result.X, miss
	}
	x, violation = solve()
	if r.isHasty || violation <= allowed || r.memory.hasSolved || !r.hasWideFactors() {
		return x, violation
	}
	first := r.restraint
	for _, next := range restraints[1:] {
		if r.restraint = next; next == weak {
			start, o.Iterations = r.ones(), 2*roaming.Iterations
		}
		if other, miss := solve(); miss <= allowed {
			r.memory.needsRestraint = true
			return other, miss
		}
	}
	r.restraint = first
	return x, violation
}

func (r *run) drawRestraint() {
	if r.memory.needsRestraint {
		r.restraint = restraints[r.random.IntN(len(restraints))]
	}
}

// restrain applies the run's restraint to the box, and returns the options that go with it.
func (r *run) restrain(start []float64, o barrier.Options) barrier.Options {
	if r.restraint.confines {
		for _, j := range r.random.Perm(len(start)) {
			if r.isFactor(j) {
				centre := r.box.Variables()[j].Clamp(start[j])
				reach := confinement * max(1, math.Abs(centre))
				r.box.Restrict(j, interval.Interval{Lo: centre - reach, Hi: centre + reach})
			}
		}
	}
	if r.restraint.mu > 0 {
		o.Mu = min(o.Mu, r.restraint.mu)
	}
	return o
}

// isFactor reports whether a variable shares a nonlinear term with another.
func (r *run) isFactor(j int) bool {
	return slices.ContainsFunc(r.couples[j], func(k int32) bool { return int(k) != j })
}

func (r *run) hasWideFactors() bool {
	if !r.isSmooth() {
		return false
	}
	r.findCouples()
	for j, bounds := range r.box.Variables() {
		if bounds.Width() > tellingWidth && r.isFactor(j) {
			return true
		}
	}
	return false
}
