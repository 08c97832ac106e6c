package barrier

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/buffer"
	"github.com/grcfind/grcfind/internal/ldl"
)

const (
	// convexIterations bounds a convex solve, and idleIterations those in a row that bring it no nearer its end.
	convexIterations, idleIterations = 200, 15
	// convexResidual is the scaled violation of the rows with which a convex solve may end.
	convexResidual = 1e-6
	// leastSize is the scaled objective below which gaps are absolute.
	leastSize = 0.1
)

// ConvexOptions shape the solve of a convex problem.
type ConvexOptions struct {
	// Gap is the distance between objective and bound, relative to their size, at which the solve ends.
	Gap float64
	// Cutoff ends it once the bound is higher.
	Cutoff float64
	// Work, if positive, limits its effort.
	Work int64
}

// Dual is the iterate of a convex solve whose multipliers promise the best bound.
type Dual struct {
	// X is nil if the problem could not be evaluated.
	X []float64
	// Multipliers holds one for each row. It is positive where the row leans on its lower bound.
	Multipliers []float64
	// Binding marks the rows whose multiplier outweighs their slack.
	Binding []bool
	// Bound is an estimate, in rounded arithmetic, of the least value of the Lagrangian in the box.
	Bound float64
	// Objective is the last iterate's.
	Objective float64
	// Gap is the least distance of any iterate from optimality, as a share of Size.
	Gap, Size float64
	// Stopped reports that the context or the limit on work ended the solve.
	Stopped    bool
	Iterations int
}

// pathFollower is the state of a convex solve.
type pathFollower struct {
	*Solver
	aims     []aim     // by unknown
	pairs    float64   // the number of finite bounds
	proximal float64   // what the diagonal needed, for the last factorisation to succeed
	exact    []float64 // the diagonal without that
}

// SolveConvex follows the central path in the box of Prepare. The objective must be convex, and each nonlinear row a
// convex function with only an upper bound. Such a problem needs no start, no elastic variables and no line search.
func (s *Solver) SolveConvex(ctx context.Context, o ConvexOptions) Dual {
	f := pathFollower{Solver: s}
	best := Dual{Bound: math.Inf(-1), Gap: math.Inf(1)}
	if !f.begin() {
		return best
	}
	limit, nearest, idle := *s.work+o.Work, math.Inf(1), 0
	for ; ; best.Iterations++ {
		s.linearise()
		bound, doubt := f.dualBound()
		best.Objective = s.now.objective
		best.Size = max(math.Abs(best.Objective), math.Abs(bound), min(1, leastSize/s.objectiveScale))
		distance := math.Abs(best.Objective - max(bound, best.Bound))
		best.Gap = min(best.Gap, max((distance+doubt)/best.Size, o.Gap*ldl.Largest(s.now.residual)/convexResidual))
		if bound > best.Bound || best.Gap <= o.Gap && bound >= best.Bound-o.Gap*best.Size {
			f.record(&best, bound)
		}
		s.mu = f.meanProduct(0, 0)
		if left := s.mu*f.pairs + distance*s.objectiveScale; left < 0.9*nearest {
			nearest, idle = left, 0
		}
		if best.Gap <= 10*o.Gap { // what is left is hardly worth waiting for
			idle += 2
		}
		idle++
		if best.Gap <= o.Gap || bound > o.Cutoff || idle > idleIterations || best.Iterations == convexIterations {
			return best
		}
		if best.Stopped = o.Work > 0 && *s.work > limit; best.Stopped || !f.step(ctx, math.Abs(best.Objective-bound)) {
			best.Stopped = best.Stopped || ctx.Err() != nil
			return best
		}
	}
}

// dualBound minimises the linearised Lagrangian over the box. Where a variable's reduced cost points to a far bound or
// to none, it is charged only for a move of many times its own size, and that charge is the doubt.
func (f *pathFollower) dualBound() (bound, doubt float64) {
	for r, y := range f.y {
		bound += y * f.now.residual[r]
	}
	for k := range f.unknowns {
		u := &f.unknowns[k]
		reduced, room := u.cost+u.pull, u.value-u.lower
		if reduced < 0 {
			reduced, room = -reduced, u.upper-u.value
		}
		if room > outgrown {
			if reach := outgrown * max(1, math.Abs(u.value)); room > reach {
				room = reach
				doubt += reduced * room
			}
		}
		bound -= reduced * room
	}
	return f.now.objective + bound/f.objectiveScale, doubt / f.objectiveScale
}

func (f *pathFollower) record(d *Dual, bound float64) {
	const leastRatio = 0.01 // of a binding row's multiplier to its slack
	d.X, d.Bound = append(d.X[:0], f.x...), bound
	d.Multipliers, d.Binding = buffer.Zeroed(d.Multipliers, len(f.bounds)), buffer.Zeroed(d.Binding, len(f.bounds))
	for r, i := range f.rows {
		d.Multipliers[i], d.Binding[i] = -f.y[r]*f.rowScale[r]/f.objectiveScale, true
	}
	for k := len(f.free); k < len(f.unknowns); k++ {
		u := &f.unknowns[k]
		d.Binding[f.rows[u.row]] = math.Abs(f.y[u.row]) > leastRatio*min(u.value-u.lower, u.upper-u.value)
	}
}
