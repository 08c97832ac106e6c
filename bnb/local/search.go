package local

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/barrier"
	"github.com/grcfind/grcfind/internal/fbbt"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// attemptWork is the work that each attempt adds to a search's allowance. A step that has begun may overrun it.
	attemptWork = 1e8
	// Until there is a point, an attempt on a large model may cost firstPointSolves local solves, or mostAttemptWork.
	firstPointSolves, mostAttemptWork = 8, 1e9
	// noticeable is the relative gain that counts as progress.
	noticeable = 1e-6
	// inaccuracyCost, times a point's violation, is the relative gain that it must show to beat an accurate point.
	inaccuracyCost = 100
	// mendable is the violation up to which a point is worth polishing.
	mendable = 10 * Tolerance
	// snapping is the distance, relative to the variable's range or to 1, from which a value is tried on its bound.
	snapping = 1e-7
)

// The kinds of local solve.
var (
	roaming = barrier.Options{Mu: 1, Gap: 1e-8, Iterations: 200}    // from a start that means little
	staying = barrier.Options{Mu: 1e-3, Gap: 1e-8, Iterations: 200} // from a start that is nearly right
	guiding = barrier.Options{Mu: 1e-1, Gap: 1e-5, Iterations: 120} // with integers relaxed, only to round the result
)

// run is one call of Search or Improve.
type run struct {
	*Searcher
	ctx             context.Context
	begun, attempts int64 // the Work at the start, and the number of attempts allowed
	costliest       int64 // the work of the costliest local solve
	sweeps          int   // of annealing, for each point of a pure integer model
	restraint       restraint
	isHasty         bool // a failed solve is not repeated under restraints
	best            Point
	merit           float64 // of the best point: its objective, plus a charge for inaccuracy; +Inf while there is none
}

// begin narrows the box to the given bounds. It returns nil if no point can lie within them.
func (s *Searcher) begin(ctx context.Context, lower, upper []float64, attempts int) *run {
	ranges := slices.Clone(s.bounds)
	for j := range ranges {
		given := interval.Entire()
		if j < len(lower) {
			given.Lo = lower[j]
		}
		if j < len(upper) {
			given.Hi = upper[j]
		}
		if s.integer[j] {
			given = fbbt.Whole(given, Tolerance)
		}
		if ranges[j] = ranges[j].Intersect(given); ranges[j].IsEmpty() {
			return nil
		}
	}
	if s.unusable || ctx.Err() != nil || !s.box.Reset(ranges, s.rows) {
		return nil
	}
	return &run{Searcher: s, ctx: ctx, begun: s.Work(), attempts: int64(attempts), merit: math.Inf(1)}
}

// Improve rounds the integers of start, which is typically a relaxation's point, fixes them, and solves for the
// other variables locally. lower and upper narrow the model's bounds, and may be nil.
func (s *Searcher) Improve(ctx context.Context, start, lower, upper []float64) (Point, bool) {
	r := s.begin(ctx, lower, upper, 1)
	if r == nil {
		return Point{}, false
	}
	r.drawRestraint()
	start = r.completed(start)
	r.offer(start)
	r.roundEitherWay(start)
	r.descend()
	return r.best, r.found()
}

// Mend returns x if it is feasible, and otherwise what Improve makes of it. Later searches build on the best such
// point.
func (s *Searcher) Mend(ctx context.Context, x []float64) (Point, bool) {
	if point, feasible := s.Check(x); feasible {
		if point.Objective < s.memory.merit {
			s.memory.elite, s.memory.merit = slices.Clone(point.X), point.Objective
		}
		return point, true
	}
	return s.Improve(ctx, x, nil, nil)
}

// memory is what a searcher keeps between calls, so that many short searches explore as one long one does.
type memory struct {
	unused   [][]float64 // the default starts not yet tried
	turn     int         // of exploration
	elite    []float64   // the best point of any call
	merit    float64     // of elite
	polished float64     // the best merit whose neighbours have been tried
	// descended is the best merit that Neighbours has descended from, and centre the one around which it has missed that
	// often.
	descended, centre float64
	misses            int
	untried           []int // the integers whose turn to move has not come
	// needsRestraint is set once a restrained solve has succeeded where a free one failed.
	needsRestraint bool
	// hasSolved is set once a local solve has given a point. Others may have been handed in.
	hasSolved bool
}

func newMemory(userStart []float64) memory {
	m := memory{
		unused: [][]float64{userStart, nil}, merit: math.Inf(1), polished: math.Inf(1), descended: math.Inf(1),
		centre: math.Inf(1),
	}
	if !slices.ContainsFunc(userStart, interval.IsFinite) {
		m.unused = m.unused[1:]
	}
	return m
}

// Search makes the given number of attempts, and returns the best point that they find. It begins from each of
// starts. It goes on, from where the last call stopped, to the model's own start, the middle of the box, random
// points, and changes to the best point so far. lower and upper narrow the model's bounds, and may be nil.
func (s *Searcher) Search(ctx context.Context, starts [][]float64, lower, upper []float64, attempts int) (Point, bool) {
	r := s.begin(ctx, lower, upper, max(attempts, 1))
	if r == nil {
		return Point{}, false
	}
	r.search(starts)
	return r.best, r.found()
}

func (r *run) search(starts [][]float64) {
	r.sweeps = annealingSweeps
	for _, start := range slices.Concat(starts, r.memory.unused) {
		r.offer(r.completed(start))
	}
	if r.lacksPoint() {
		r.offer(r.completed(make([]float64, len(r.bounds)))) // many networks may stand idle
	}
	for attempt := 0; attempt < int(r.attempts) && (attempt == 0 || r.mayGoOn()); attempt++ {
		r.drawRestraint()
		switch {
		case attempt < len(starts):
			r.attempt(r.completed(starts[attempt]), roaming)
		case len(r.memory.unused) > 0:
			r.attempt(r.completed(r.memory.unused[0]), roaming)
			r.memory.unused = r.memory.unused[1:]
		default:
			r.explore(r.memory.turn)
			r.memory.turn++
		}
		if r.gainedOn(r.memory.polished) {
			r.descend()
			r.tryNeighbours(min(len(r.integers), futileNeighbours))
			r.memory.polished = r.merit
		}
	}
}

// First is the first attempt of Search, before there is a relaxation's point. Successive linear programs would take
// many times as long without one, and end far worse. So a model that needs them gets only a quick point. Nor
// does it try restraints, which are worth little around a start that means nothing.
func (s *Searcher) First(ctx context.Context) (Point, bool) {
	r := s.begin(ctx, nil, nil, 1)
	if r == nil {
		return Point{}, false
	}
	r.isHasty = true
	if r.suitsLPs() {
		r.alternate(r.completed(make([]float64, len(s.bounds)))) // an idle network is few pivots from a feasible one
	} else {
		r.search(nil)
	}
	return r.best, r.found()
}

// explore makes an attempt of the kind whose turn it is.
func (r *run) explore(turn int) {
	switch {
	case turn == 0 && r.lacksPoint():
		r.attempt(r.ones(), roaming)
	case turn%2 == 1 && !r.lacksPoint():
		start := r.shaken(r.completed(r.memory.elite))
		if r.isPureInteger() {
			r.roundAndSolve(start, staying)
		} else {
			r.attempt(start, staying)
		}
	case turn%4 == 2:
		r.attempt(r.alternate(r.randomPoint()), staying)
	case turn%8 == 4 && len(r.integers) > 0:
		r.roundAndSolve(r.randomPoint(), roaming)
	default:
		options := roaming // a strong barrier is the surest, but draws every start to the same centre
		if !r.lacksPoint() {
			options.Mu *= math.Pow(staying.Mu, r.random.Float64())
		}
		r.attempt(r.randomPoint(), options)
	}
}

func (r *run) attempt(start []float64, options barrier.Options) {
	switch {
	case len(r.integers) == 0:
		if r.lacksPoint() && r.isBilinear() {
			r.alternate(start) // a point early, in case the context ends during the local solve
		}
		if end, feasible := r.solve(start, options); !feasible && r.isBilinear() {
			r.alternate(end)
		}
	case r.isPureInteger() && len(r.rows) == len(r.followers): // any rounding is feasible, and annealing beats diving
		r.roundAndSolve(start, options)
	default:
		r.dive(start)
	}
}

func (r *run) found() bool { return r.merit < math.Inf(1) }

// lacksPoint reports whether no call has found a point yet.
func (r *run) lacksPoint() bool { return r.memory.elite == nil }

// gainedOn reports whether the best point is noticeably better than the given merit.
func (r *run) gainedOn(merit float64) bool {
	return r.merit+noticeable*max(1, math.Abs(r.merit)) < merit
}

func (r *run) mayGoOn() bool {
	each := int64(attemptWork)
	if r.lacksPoint() {
		each = min(max(each, firstPointSolves*r.costliest), mostAttemptWork)
	}
	return (r.Work()-r.begun)/r.attempts < each && r.ctx.Err() == nil
}

// minimise runs the local method in the current box, with integers relaxed unless the box fixes them.
func (r *run) minimise(start []float64, options barrier.Options) barrier.Result {
	if !r.isSmooth() {
		return barrier.Result{X: start, Violation: math.Inf(1)}
	}
	defer r.box.Undo(r.box.Mark())
	before := r.Work()
	result := r.solver.Solve(r.ctx, start, r.box, r.restrain(start, options))
	r.costliest = max(r.costliest, r.Work()-before)
	return result
}

// solve minimises in a box that fixes every integer, and offers the result.
func (r *run) solve(start []float64, options barrier.Options) (end []float64, feasible bool) {
	if r.suitsLPs() {
		return r.solveBySuccessiveLPs(start)
	}
	end, violation := r.minimiseWithin(mendable, start, options)
	if violation > mendable {
		if r.hasDenseProducts() {
			return r.solveBySuccessiveLPs(start)
		}
		return end, false
	}
	r.memory.hasSolved = true
	// An interior method ends just short of its bounds, and a reader expects 0 rather than 3e-11.
	snapped := slices.Clone(end)
	for j, x := range snapped {
		for _, bound := range [...]float64{r.bounds[j].Lo, r.bounds[j].Hi} {
			if math.Abs(x-bound) <= snapping*min(1, r.bounds[j].Hi-r.bounds[j].Lo) && r.box.Variables()[j].Contains(bound) {
				snapped[j] = bound
			}
		}
	}
	r.offer(snapped)
	r.offer(end)
	return end, true
}

// offer makes x the best point, if it is feasible and better.
func (r *run) offer(x []float64) {
	x, violation := r.settle(x)
	if violation > mendable {
		return
	}
	meritOf := func(objective float64) float64 {
		return objective + inaccuracyCost*max(0, violation-barrier.Accuracy)*max(1, math.Abs(objective))
	}
	if meritOf(r.objective()) >= r.merit {
		return
	}
	if point, ok := r.confirm(x); ok && meritOf(point.Objective) < r.merit {
		merit := meritOf(point.Objective)
		r.best, r.merit = point, merit
		if merit < r.memory.merit {
			r.memory.elite, r.memory.merit = slices.Clone(point.X), merit
		}
	}
}
