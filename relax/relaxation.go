package relax

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/simplex"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

type span = interval.Interval

var inf = math.Inf(1)

// Column numbers a variable or a lifted term within one Relaxation and its clones.
type Column = lifted.Column

// RowID names a row of a Relaxation and of its clones. The system's own rows are numbered from zero.
type RowID = lifted.RowID

// Options configure a Relaxation. The zero value uses the embedded engine on one thread.
type Options struct {
	Engine  lp.Factory
	Threads int
	// ForSearch also recognises convex wholes and functions of one variable, and shrinks the coefficients of integers.
	// Without it, the relaxation knows about what other solvers' do, and so shows which rows would help them.
	ForSearch bool
}

// Relaxation is a linear outer approximation of a system over a box. It serves one goroutine at a time. New and the
// methods that add to it may grow the system's ring; the others only read it.
type Relaxation struct {
	options    Options
	ring       *symbolic.Ring
	domain     *domain.Domain
	lp         *program.Program
	loop       *cutLoop
	tightener  tightener
	violations violations
	duals      map[RowID]float64 // made on demand
	statistics *plugin.Statistics
	latest     *Snapshot     // the last one saved
	basis      program.Basis // at that time
}

func assemble(o Options, ring *symbolic.Ring, l *cutLoop) *Relaxation {
	l.method.threads = o.Threads
	return &Relaxation{
		options: o, ring: ring, domain: l.domain, lp: l.lp, loop: l,
		tightener: tightener{cutLoop: l}, violations: violations{cutLoop: l},
	}
}

// New returns the relaxation of a system. It solves nothing yet.
func New(s *model.System, o Options) *Relaxation {
	if o.Engine == nil {
		o.Engine = simplex.New
	}
	g := lifted.FromSystem(s)
	g.ForSearch = o.ForSearch
	return assemble(o, s.Ring, newCutLoop(program.New(domain.New(g), o.Engine)))
}

// edit returns a lifter that may change the graph.
func (r *Relaxation) edit() lifted.Lifter {
	r.domain.Graph, r.domain.Plan = r.domain.Graph.Private(), nil
	return r.lifter()
}

// AddRows adds rows, and lifts their new terms. The next solve is warm.
func (r *Relaxation) AddRows(rows []model.Row) []RowID {
	return r.edit().AddRows(rows, nil)
}

// Product stands for the rows Row*(x - lower) >= 0 and Row*(upper - x) >= 0, where x is Variable and the bounds are
// those of the box at hand. Row must be nonnegative at every feasible point.
type Product struct {
	Row      symbolic.Poly
	Variable symbolic.Atom
}

// AddProducts lets the relaxation make the given products from each box, wherever they cut off the LP point.
func (r *Relaxation) AddProducts(products []Product) {
	l := r.edit()
	for _, p := range products {
		l.AddBoundFactor(p.Row, p.Variable)
	}
	l.RelinkAll()
}

// RemoveRows takes rows out again. Ranges that they narrowed stay narrow.
func (r *Relaxation) RemoveRows(ids []RowID) {
	l := r.edit()
	doomed := make([]bool, l.Rows)
	for _, id := range ids {
		doomed[id] = true
	}
	for i := range l.Constraints {
		if k := &l.Constraints[i]; k.Origin != lifted.NoRow && doomed[k.Origin] {
			k.Role = lifted.Removed
		}
	}
	r.loop.bound = -inf
}

// prepare brings the box, the plan and the LP up to date with the graph.
func (r *Relaxation) prepare() {
	for r.domain.Plan == nil {
		g := r.domain.Graph
		r.domain.Grow()
		r.lp.Grow()
		r.loop.proof.Grow()
		r.domain.Propagate()
		g.RestrictFunctions(r.domain.Box)
		r.domain.Plan.Choose(g, r.domain.Box)
		if !r.domain.Empty && g.Strengthen(plugin.With(context.Background(), r.statistics), r.domain.Box, r.domain.Plan) {
			r.domain.Plan = nil
		} else {
			r.lp.FollowPlan()
		}
	}
}

// prepareWith is prepare for the methods that have a context, which says what is switched off.
func (r *Relaxation) prepareWith(ctx context.Context) {
	r.statistics = plugin.From(ctx)
	r.prepare()
}

// Clone returns an independent copy, with its own engine and the same basis.
func (r *Relaxation) Clone() *Relaxation {
	r.prepare()
	c := assemble(r.options, r.ring, r.loop.clone())
	c.statistics = r.statistics
	return c
}

// Close frees the engine.
func (r *Relaxation) Close() { r.lp.Engine.Close() }

// Work measures the effort spent so far, very roughly in nanoseconds. It does not depend on a clock. A clone
// starts from its parent's count.
func (r *Relaxation) Work() int64 { return r.domain.Work.Spent }

// Size returns the numbers of columns and rows in the LP.
func (r *Relaxation) Size() (columns, rows int) {
	r.prepare()
	return len(r.lp.Placed), len(r.lp.Rows)
}

// Dual returns the size of a row's multiplier in the last solve, with those of the cuts derived from it, as if
// each had a largest coefficient of 1. A row that acts only through the ranges that it narrowed has none.
func (r *Relaxation) Dual(id RowID) float64 {
	if r.duals == nil {
		r.duals = map[RowID]float64{}
		for i := range r.lp.Rows {
			w := &r.lp.Rows[i]
			source := int(w.Source)
			switch {
			case w.Dual == 0:
				continue
			case w.Kind == program.ConeCut && r.domain.Graph.Cones[source].Owner == lifted.None:
				source = r.domain.Graph.Cones[source].Constraint
			case w.Kind != program.ConstraintRow && (w.Kind != program.FixedCut || source < 0):
				continue
			}
			r.duals[r.domain.Graph.Constraints[source].Origin] += math.Abs(w.Dual) * w.Largest()
		}
	}
	return r.duals[id]
}

// Value returns a monomial's value at the last LP point. It fails if the LP has no column for it.
func (r *Relaxation) Value(m symbolic.Mono) (float64, bool) {
	c, found := r.lifter().Find(m)
	if !found || int(c) >= len(r.lp.X) {
		return 0, false
	}
	isInLP := r.lp.Place[c] >= 0 && (r.domain.Plan == nil || r.domain.Plan.Need[c] != 0)
	return r.lp.X[c], c == lifted.One || r.domain.Graph.Columns[c].Variable || isInLP
}

// Point returns the last LP point, by variable. Before any, each variable has the value nearest to zero.
func (r *Relaxation) Point() []float64 { return r.AppendPoint(nil) }

// AppendPoint appends Point to a slice.
func (r *Relaxation) AppendPoint(point []float64) []float64 {
	r.prepare()
	for _, c := range r.domain.Graph.Variables {
		point = append(point, r.domain.Box[c].Clamp(r.lp.X[c]))
	}
	return point
}

// Range encloses a monomial's values at the feasible points of the box. The monomial need not be lifted.
func (r *Relaxation) Range(m symbolic.Mono) interval.Interval {
	r.prepare()
	l := r.lifter()
	if c, found := l.Find(m); found {
		return r.domain.Box[c]
	}
	product := interval.Point(1)
	for _, f := range r.ring.Factors(m) {
		x := interval.Entire()
		if p, found := l.Atoms[f.Atom]; found {
			if x = r.domain.Box[p.Base]; !p.Exponent.IsOne() {
				x = symbolic.Power(p.Exponent).Range(x)
			}
		}
		product = product.Mul(x.PowInt(int(f.Power)))
	}
	return product
}

// Restrict narrows the range of a variable, or of another atom that is lifted, to x.
func (r *Relaxation) Restrict(atom symbolic.Atom, x interval.Interval) {
	if c, found := r.lifter().Find(r.ring.MonoOf(atom)); found {
		r.Narrow(c, x)
	}
}

// SetCutoff gives up the points whose objective is above value. Ranges then hold only for the others, and no bound
// exceeds value. The cutoff can only fall.
func (r *Relaxation) SetCutoff(value float64) {
	r.prepare()
	r.domain.SetCutoff(value)
}

func (r *Relaxation) lifter() lifted.Lifter {
	return lifted.Lifter{Graph: r.domain.Graph, Ring: r.ring}
}
