package barrier

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/buffer"
	"github.com/grcfind/grcfind/internal/ldl"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// Accuracy is the violation of the unscaled rows that the method aims to stay under.
	Accuracy = 1e-8

	penalty       = 100 // above the multipliers of a typical scaled problem
	penaltyGrowth = 30
	mostRaises    = 5
	settling      = 4  // iterations
	runaway       = 10 // times the first infeasibility: elastic variables beyond this raise the penalty at once

	centred      = 10 // a barrier problem is solved when its error is this many times mu
	smallestMu   = 1e-11
	projectable  = 1e-4 // a violation that is left to the projection, once mu is smallest
	patience     = 30   // iterations on one barrier problem, after which a nearly feasible iterate moves on
	mostRestarts = 4    // fresh scalings in one solve
	mostStalls   = 8    // failed line searches in one solve
	divergence   = 1e13 // the size of iterate at which the problem is taken to be unbounded
	mostWork     = 2e10 // of one solve
)

// Options shape one solve.
type Options struct {
	// Mu is the first barrier parameter: about 0.1 to roam, and far less to stay near the start.
	Mu float64
	// Gap is the error allowed in the objective, relative to its size or to 1.
	Gap        float64
	Iterations int
}

// tolerance is the violation with which a solve may end.
func (o Options) tolerance() float64 { return max(Accuracy, o.Gap/10) }

// Result is the best point that a solve met.
type Result struct {
	X []float64
	// Violation is that of the worst row: unscaled, or relative to terms that are very small or very large.
	// It is +Inf if no point could be evaluated.
	Violation, Objective float64
	Iterations           int
}

// Solver minimises the last output of a problem, subject to bounds on the other outputs and on the variables.
type Solver struct {
	// Threads is the most cores for a factorisation. The result does not depend on it.
	Threads int

	problem Problem
	pattern []ldl.Entry // of its Hessian
	work    *int64
	bounds  []interval.Interval // of the outputs

	layout
	x       []float64 // every variable of the problem, unscaled
	box     []interval.Interval
	weights []float64 // of the outputs in the Lagrangian

	objectiveScale float64
	columnScale    []float64
	sizes          []float64 // of each output's largest term, near the point where it was scaled
	rowScale       []float64
	target         []float64 // the scaled right-hand side of each equality, and 0 for other rows

	unknowns   []unknown // the free variables, then the slack and elastic ones
	y          []float64
	mu         float64
	now, trial measure
	filter     []filterEntry
	thetaScale float64
	raises     int

	rhs, solution []float64
	correction    []float64
	curvature     []float64 // the free variables' diagonal entries, unshifted
	lastDual      float64   // the rows' regularisation
	lastShift     float64
	leastShift    float64
	best          Result
}

// unknown is one scaled variable of the elastic problem.
type unknown struct {
	value, lower, upper float64
	zLower, zUpper      float64 // the bounds' multipliers, 0 for a missing bound
	cost                float64 // the objective's derivative
	slope               float64 // the barrier function's derivative
	pull                float64 // the rows' part of the Lagrangian's derivative
	sigma               float64 // the barrier's primal-dual curvature
	step                float64
	row                 int32   // for a slack or elastic variable, its row
	sign                float64 // and its coefficient there
	elastic             bool
}

// New returns a solver for a problem with the given bounds on its rows. It adds its effort to work.
func New(p Problem, bounds []interval.Interval, work *int64) *Solver {
	weights := make([]float64, len(bounds)+1)
	return &Solver{problem: p, pattern: p.HessianPattern(), work: work, bounds: bounds, weights: weights}
}

// Prepare analyses the problem in a box, and returns the effort of a factorisation. It fails if that is too dear.
func (s *Solver) Prepare(box Box) (factorWork int64, ok bool) {
	s.box = box.Variables()
	s.x = buffer.Zeroed(s.x, len(s.box))
	if !s.arrange(box.Image()) {
		return 0, false
	}
	s.chargeMatrix()
	return s.matrix.FactorWork(), true
}

// Solve searches from start within the box. It leaves out the variables that the box fixes and the rows that the box
// implies.
func (s *Solver) Solve(ctx context.Context, start []float64, box Box, options Options) Result {
	s.best = Result{X: append([]float64(nil), start...), Violation: math.Inf(1), Objective: math.Inf(1)}
	s.mu, s.raises, s.lastShift, s.leastShift, s.lastDual = options.Mu, 0, 0, 0, 0
	if _, ok := s.Prepare(box); ok && s.begin(start) && len(s.free) > 0 {
		s.iterate(ctx, options)
		if s.now.violation > options.tolerance() && (s.best.Violation > Accuracy || s.now.objective < s.best.Objective) {
			s.project(ctx)
		}
		s.chargeMatrix()
	}
	return s.best
}

func (s *Solver) chargeMatrix() {
	*s.work += s.matrix.Work
	s.matrix.Work = 0
}

// progress is what iterate remembers between barrier problems.
type progress struct {
	since, stalls, futileRaises, restarts int
	settledAt                             int // the iteration by which the last rise of the penalty has had time to act
	excessAtRaise                         float64
}

func (s *Solver) iterate(ctx context.Context, options Options) {
	state := progress{excessAtRaise: math.Inf(1)}
	limit := *s.work + mostWork
	for ; s.best.Iterations < options.Iterations && *s.work < limit && ctx.Err() == nil; s.best.Iterations++ {
		s.linearise()
		for s.best.Iterations >= state.settledAt && s.isCentred(state.since) {
			if !s.advance(&state, options) {
				return
			}
		}
		if !s.step(ctx, &state) || ldl.Largest(s.x) > divergence {
			return
		}
		if state.restarts < mostRestarts && s.hasOutgrownScales() {
			state = progress{restarts: state.restarts + 1, excessAtRaise: math.Inf(1)}
			s.mu, s.raises = max(s.mu, options.Mu/100), 0
			if !s.begin(s.x) {
				return
			}
		}
	}
}

// step makes one iteration, and reports whether more may follow.
func (s *Solver) step(ctx context.Context, state *progress) bool {
	defer s.chargeMatrix()
	*s.work += 60 * int64(len(s.unknowns))
	state.since++
	excess := s.now.excess
	if !s.newton(ctx) {
		return false
	}
	if !s.lineSearch() {
		state.stalls++
		s.restore()
	}
	if s.now.excess > max(runaway*s.thetaScale, excess) && s.raises < mostRaises {
		s.raisePenalty()
	}
	s.remember()
	return state.stalls <= mostStalls
}

// remember keeps the current point if it is the best so far: accurate points by objective, others by violation.
func (s *Solver) remember() {
	violation, best := max(s.now.violation, Accuracy), max(s.best.Violation, Accuracy)
	if violation < best || (violation == best && s.now.objective < s.best.Objective) {
		copy(s.best.X, s.x)
		s.best.Violation, s.best.Objective = s.now.violation, s.now.objective
	}
}
