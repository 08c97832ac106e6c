package local

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/bnb/local/internal/tape"
	"github.com/grcfind/grcfind/internal/barrier"
	"github.com/grcfind/grcfind/internal/fbbt"
	"github.com/grcfind/grcfind/internal/judge"
	"github.com/grcfind/grcfind/internal/ldl"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Tolerance is how far a point may violate a row. It is a share of the largest term if that is below 1, and terms above
// 1e6 allow for their rounding. Bounds and integrality hold exactly.
const Tolerance = judge.Tolerance

// Point is a feasible point.
type Point struct {
	X []float64
	// Objective is to be minimised: it is negated for a maximum, and 0 for a model with no objective.
	Objective float64
}

// Searcher looks for feasible points of one model. It serves one goroutine.
type Searcher struct {
	model     *model.Model
	judge     func() *judge.Judge // made when a point first needs it
	rows      []interval.Interval // the rows' bounds, or none for a row that is taken to be redundant
	bounds    []interval.Interval // the variables' bounds
	integer   []bool
	integers  []int
	followers map[int]follower // by row
	unusable  bool             // the model has restrictions that cannot be checked

	engine lp.Factory
	random *rand.Rand
	memory memory
	tape   *tape.Tape
	box    *tape.Box

	planned     bool
	derivatives *tape.Derivatives // nil if they are too dense
	solver      *barrier.Solver
	couples     [][]int32 // for each variable, those with which it shares a nonlinear term

	hasProjection bool
	projector     *ldl.Matrix // nil if it is too dense
}

// New prepares a search of m, which must not change afterwards. With a nil engine, it solves no linear programs.
// Rows marked redundant are checked like any other, but guide the search only once a point has broken them, since
// dependent equalities mislead local methods.
func New(m *model.Model, engine lp.Factory) *Searcher {
	s := &Searcher{model: m, engine: engine, random: rand.New(rand.NewPCG(1, 1)), unusable: len(m.SpecialParts()) > 0}
	s.judge = sync.OnceValue(func() *judge.Judge { return judge.New(m) })
	var userStart []float64 // NaN where the model gives none
	for j, v := range m.Variables {
		bounds, start := nearest(v.Range()), math.NaN()
		if v.Type != model.Continuous {
			bounds = fbbt.Whole(bounds, 0)
			s.integers = append(s.integers, j)
		}
		if v.Start != nil {
			start = *v.Start
		}
		s.bounds, userStart = append(s.bounds, bounds), append(userStart, start)
		s.integer = append(s.integer, v.Type != model.Continuous)
	}
	var outputs []*symbolic.Expr
	for i, c := range m.Constraints {
		if outputs, s.rows = append(outputs, c.Body), append(s.rows, nearest(c.Lower, c.Upper)); c.Redundant {
			s.rows[i] = interval.Entire()
		}
	}
	s.tape = tape.Compile(len(m.Variables), append(outputs, m.Minimand()))
	s.memory = newMemory(userStart)
	s.findFollowers()
	s.box = tape.NewBox(s.tape, s.integer)
	return s
}

// Seed chooses the random numbers, so that several searchers of one model go different ways. The default is 0.
func (s *Searcher) Seed(seed uint64) { s.random = rand.New(rand.NewPCG(1+seed, 1)) }

// nearest returns bounds as the doubles that a solver reads from a file.
func nearest(lower, upper model.Bound) interval.Interval {
	r := interval.Entire()
	if lower.Finite {
		r.Lo = lower.Value.Float()
	}
	if upper.Finite {
		r.Hi = upper.Value.Float()
	}
	return r
}

// beyond returns how far x lies outside r, or NaN for NaN.
func beyond(x float64, r interval.Interval) float64 { return max(0, r.Lo-x, x-r.Hi) }

// Work returns the effort spent so far, in units of about one multiplication, or roughly a nanosecond.
func (s *Searcher) Work() int64 { return s.tape.Work }

// Check returns x as a feasible point, if it is one or lies next to one. A value within [Tolerance] of its bounds, or
// of a whole number for an integer variable, is first moved there. Values beyond the model's variables are ignored.
func (s *Searcher) Check(x []float64) (Point, bool) {
	// The tape has no value for x^y with x <= 0, so only a finite violation rules a point out early.
	x, violation := s.settle(x)
	if x == nil || violation > Tolerance && !math.IsInf(violation, 1) {
		return Point{}, false
	}
	return s.confirm(x)
}

// settle returns a copy of x on its bounds and whole numbers, and the worst violation of a row there. That of a
// row with large terms is relative to them.
func (s *Searcher) settle(x []float64) (settled []float64, violation float64) {
	if s.unusable || len(x) < len(s.bounds) {
		return nil, math.Inf(1)
	}
	settled = slices.Clone(x[:len(s.bounds)])
	for j, value := range settled {
		if s.integer[j] {
			value = math.Round(value)
		}
		settled[j] = s.bounds[j].Clamp(value) + 0 // adding 0 turns -0 into 0
		if s.bounds[j].IsEmpty() || !(math.Abs(settled[j]-x[j]) <= Tolerance*max(1, math.Abs(value))) {
			return nil, math.Inf(1)
		}
	}
	if !s.tape.Evaluate(settled) {
		return settled, math.Inf(1)
	}
	for i, r := range s.rows {
		if miss := beyond(s.tape.Outputs()[i], r); miss > violation {
			violation = max(violation, miss/max(1, s.tape.LargestTerm(i, s.integer)))
		}
	}
	return settled, violation
}

// confirm returns x if it is feasible and accurate, and otherwise what polishing makes of it. The tape must be at x.
func (s *Searcher) confirm(x []float64) (Point, bool) {
	// A point that uses its tolerance can beat the true optimum, and large terms excuse a miss only once polishing has
	// failed to remove it.
	point, feasible := s.judged(x)
	margins, accurate := s.judge().LastMargins(), true
	for i, sides := range s.rows {
		accurate = accurate && !(beyond(s.tape.Outputs()[i], sides) > usedShare*margins[i].Usual)
	}
	if feasible && accurate {
		return point, true
	}
	for i, c := range s.model.Constraints {
		if sides := nearest(c.Lower, c.Upper); c.Redundant && beyond(s.tape.Outputs()[i], sides) > margins[i].Widest() {
			s.rows[i] = sides
		}
	}
	if polished, found := s.polished(x); found {
		return polished, true
	}
	return point, feasible
}

// judged has a point judged rigorously, since the tape's rounding errors can pass for feasibility or for a gain.
func (s *Searcher) judged(x []float64) (Point, bool) {
	if verdict, objective := s.judge().Printed(x); verdict == judge.Feasible {
		return Point{X: x, Objective: objective}, true
	}
	return Point{}, false
}

// objective returns the objective at the tape's current point.
func (s *Searcher) objective() float64 { return s.tape.Outputs()[len(s.rows)] }

// isSmooth plans the derivatives when they are first needed, and reports whether they can be had.
func (s *Searcher) isSmooth() bool {
	if !s.planned {
		s.planned = true
		if s.derivatives = tape.NewDerivatives(s.tape); s.derivatives != nil {
			s.solver = barrier.New(smooth{s.tape, s.derivatives}, s.rows, &s.tape.Work)
		}
	}
	return s.solver != nil
}
