// Package program keeps the LP of a relaxation twice: with interval coefficients, from which bounds are proved, and
// rounded and scaled inside an engine. Its pool keeps a cut from entering twice, and cuts that stay slack age out.
package program

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic/interval"
)

type span = interval.Interval

var inf = math.Inf(1)

const (
	// widestRow is the greatest ratio of coefficients that one LP row may hold. Smaller ones move to its bounds.
	widestRow = 1e11
	// farBound is the size beyond which the engine is told that a column has no bound.
	farBound = 1e13
)

// Row is one row of the LP, in its rigorous form. The engine holds it rounded, and multiplied by scale.
type Row struct {
	lifted.Linear
	Recipe
	Scale  float64
	sent   span    // the bounds that the engine was given
	Dual   float64 // of the rigorous form, in the last solve
	serial uint64  // rises with each row that is added
	Age    int32   // solves since it last had a multiplier
}

// Program mirrors the engine's LP.
type Program struct {
	Domain  *domain.Domain
	factory lp.Factory
	Engine  lp.Engine
	Pool    pool
	Rows    []Row
	// Only the first installed rows are in the engine yet.
	installed int
	Place     []int32         // by column: its number in the engine, or -1
	Placed    []lifted.Column // the reverse
	sent      []span          // by place: the bounds that the engine holds
	Costs     []float64
	CostScale float64

	// Reach, if positive, stands in for missing bounds, so that an unbounded LP gives a point to cut off.
	// Looseness widens every bound, so that an LP on the edge of infeasibility gives multipliers.
	// Safe bounds see neither.
	Reach, Looseness float64

	X        []float64 // the last LP point, by column
	HasPoint bool

	serial   uint64
	restored lp.Basis
	batch    []lp.Row
	index    []int32
	value    []float64
	drop     []bool
}

// New returns an empty LP. Grow and FollowPlan fill it.
func New(d *domain.Domain, factory lp.Factory) *Program {
	return &Program{Domain: d, factory: factory, Engine: factory(), Pool: pool{global: map[int32]*pooled{}}}
}

// Clone returns a copy on a copy of the domain, with an engine of its own that has the same basis.
func (p *Program) Clone(d *domain.Domain) *Program {
	c := &Program{
		Domain: d, factory: p.factory, Pool: p.Pool.clone(), Rows: slices.Clip(slices.Clone(p.Rows)),
		Place: slices.Clone(p.Place), Placed: slices.Clone(p.Placed), sent: slices.Clone(p.sent),
		Costs: slices.Clone(p.Costs), CostScale: p.CostScale, X: slices.Clone(p.X), HasPoint: p.HasPoint, serial: p.serial,
	}
	for i := range c.Rows {
		c.Rows[i].Linear = lifted.Linear{}
		c.Rows[i].CopyFrom(&p.Rows[i].Linear)
	}
	c.Restart()
	c.Engine.SetBasis(p.Engine.Basis())
	return c
}

// Grow makes room for the columns that the domain has gained.
func (p *Program) Grow() {
	for _, x := range p.Domain.Box[len(p.X):] {
		p.X, p.Place = append(p.X, x.Clamp(0)), append(p.Place, -1)
	}
	p.Pool.grow(p.Domain.Graph)
}

// Extent counts the rows and columns together.
func (p *Program) Extent() int { return len(p.Rows) + len(p.Placed) }

// placeColumns gives the engine the columns that the plan needs.
func (p *Program) placeColumns() {
	var fresh []lp.Column
	admit := func(c lifted.Column) {
		if p.Place[c] < 0 {
			p.Place[c], p.Placed = int32(len(p.Placed)), append(p.Placed, c)
			bounds := p.engineBounds(c)
			p.sent, p.Costs = append(p.sent, bounds), append(p.Costs, 0)
			fresh = append(fresh, lp.Column{Lower: bounds.Lo, Upper: bounds.Hi})
		}
	}
	for c, need := range p.Domain.Plan.Need {
		if need != 0 {
			admit(lifted.Column(c))
		}
	}
	for i, loaded := range p.Domain.Plan.Loaded {
		for k := 0; loaded && k < len(p.Domain.Graph.Constraints[i].Index); k++ {
			admit(p.Domain.Graph.Constraints[i].Index[k])
		}
	}
	p.Engine.AddColumns(fresh)
}

// FollowPlan brings the LP's columns and standing rows in line with the plan.
func (p *Program) FollowPlan() {
	p.placeColumns()
	present := make([]bool, len(p.Domain.Graph.Constraints))
	p.DeleteRows(func(w *Row) bool {
		switch w.Kind {
		case ConstraintRow:
			present[w.Source] = true
			return !p.Domain.Plan.Loaded[w.Source]
		case ConeCut:
			k := &p.Domain.Graph.Cones[w.Source]
			return k.Owner == lifted.None && p.Domain.Graph.Constraints[k.Constraint].Role == lifted.Removed
		case FixedCut:
			return w.Source >= 0 && p.Domain.Graph.Constraints[w.Source].Role == lifted.Removed
		case CornerCut, EnvelopeCut, ChordCut:
			return p.Domain.Plan.Need[p.Domain.Graph.Terms[w.Source].Owner] == 0
		}
		return false
	})
	for i, loaded := range p.Domain.Plan.Loaded {
		if loaded && !present[i] {
			p.AppendRow(&p.Domain.Graph.Constraints[i].Linear, Recipe{Kind: ConstraintRow, Source: int32(i)})
		}
	}
	p.SetCosts(&p.Domain.Graph.Cost)
}

// SetCosts gives the engine an objective, scaled by a power of two so that its largest cost is moderate.
func (p *Program) SetCosts(cost *lifted.Linear) {
	const largestCost = 1e6
	for j, value := range p.Costs {
		if value != 0 {
			p.Costs[j] = 0
			p.Engine.SetCost(j, 0)
		}
	}
	largest := cost.Largest()
	p.CostScale = 1
	if largest > 0 && interval.IsFinite(largest) {
		p.CostScale = powerOfTwo(min(max(largest, 1), largestCost) / largest)
	}
	for i, c := range cost.Index {
		if value := cost.Coef[i].Mid() * p.CostScale; interval.IsFinite(value) {
			p.Costs[p.Place[c]] = value
			p.Engine.SetCost(int(p.Place[c]), value)
		}
	}
}

func powerOfTwo(x float64) float64 {
	_, exponent := math.Frexp(x)
	return math.Ldexp(1, min(max(exponent-1, -900), 900))
}

// AppendRow adds a copy of a row, in the storage of a deleted one if there is any.
func (p *Program) AppendRow(l *lifted.Linear, made Recipe) {
	p.Rows = slices.Grow(p.Rows, 1)[:len(p.Rows)+1]
	w := &p.Rows[len(p.Rows)-1]
	p.serial++
	*w = Row{Linear: w.Linear, Recipe: made, Scale: 1, serial: p.serial}
	w.CopyFrom(l)
	p.Pool.mark(made, true)
}

// DeleteRows removes rows. The others keep their order.
func (p *Program) DeleteRows(doomed func(*Row) bool) {
	p.drop = p.drop[:0]
	kept, installed := 0, 0
	for i := range p.Rows {
		drop := doomed(&p.Rows[i])
		if i < p.installed {
			p.drop = append(p.drop, drop)
		}
		if drop {
			p.Pool.mark(p.Rows[i].Recipe, false)
			continue
		}
		if i < p.installed {
			installed++
		}
		if kept != i {
			p.Rows[kept], p.Rows[i] = p.Rows[i], p.Rows[kept]
		}
		kept++
	}
	if installed < p.installed {
		p.Engine.DeleteRows(p.drop)
	}
	p.Rows, p.installed = p.Rows[:kept], installed
}

// round returns a row as the engine should hold it. The slices last until the buffers are reset.
func (p *Program) round(w *Row) lp.Row {
	largest, smallest := w.Largest(), inf
	for _, coef := range w.Coef {
		if coef.Mag()*widestRow >= largest {
			smallest = min(smallest, coef.Mag())
		}
	}
	start, bounds := len(p.index), w.Bounds
	w.Scale = 1
	if largest > 0 && interval.IsFinite(largest) {
		w.Scale = powerOfTwo(1 / (math.Sqrt(largest) * math.Sqrt(smallest)))
	}
	for i, c := range w.Index {
		switch coef := w.Coef[i]; {
		case !interval.IsFinite(largest):
			bounds = interval.Entire()
		case coef.Mag() >= smallest && coef != span{}:
			p.index, p.value = append(p.index, p.Place[c]), append(p.value, coef.Mid()*w.Scale)
		case p.Domain.Box[c].IsBounded():
			// A standing row outlives the box. Leaving the entry out then costs strength, but never validity.
			bounds = bounds.Sub(coef.Mul(p.Domain.Box[c]))
		}
	}
	w.sent = withinReach(bounds.Scale(w.Scale))
	bounds = p.loosened(w.sent)
	return lp.Row{Index: p.index[start:], Value: p.value[start:], Lower: bounds.Lo, Upper: bounds.Hi}
}

// withinReach widens x until its ends are moderate or infinite.
func withinReach(x span) span {
	if x.Lo = min(x.Lo, farBound); !(x.Lo >= -farBound) {
		x.Lo = -inf
	}
	if x.Hi = max(x.Hi, -farBound); !(x.Hi <= farBound) {
		x.Hi = inf
	}
	return x
}

func (p *Program) loosened(x span) span {
	if p.Looseness == 0 {
		return x
	}
	return span{Lo: x.Lo - p.Looseness*max(1, math.Abs(x.Lo)), Hi: x.Hi + p.Looseness*max(1, math.Abs(x.Hi))}
}

// Loosen sets Looseness, and tells the engine.
func (p *Program) Loosen(by float64) {
	p.Looseness = by
	for i := range p.installed {
		bounds := p.loosened(p.Rows[i].sent)
		p.Engine.SetRowBounds(i, bounds.Lo, bounds.Hi)
	}
}

func (p *Program) engineBounds(c lifted.Column) span {
	x := withinReach(p.Domain.Box[c])
	if p.Reach > 0 {
		centre := x.Clamp(0)
		if x.Lo == -inf {
			x.Lo = centre - p.Reach
		}
		if x.Hi == inf {
			x.Hi = centre + p.Reach
		}
	}
	return p.loosened(x)
}

// Flush sends the engine the box and the new rows.
func (p *Program) Flush() {
	for j, c := range p.Placed {
		if x := p.engineBounds(c); x != p.sent[j] {
			p.sent[j] = x
			p.Engine.SetColumnBounds(j, x.Lo, x.Hi)
		}
	}
	if p.installed == len(p.Rows) {
		return
	}
	p.batch, p.index, p.value = p.batch[:0], p.index[:0], p.value[:0]
	for i := p.installed; i < len(p.Rows); i++ {
		p.batch = append(p.batch, p.round(&p.Rows[i]))
	}
	p.Engine.AddRows(p.batch)
	p.installed = len(p.Rows)
}

// ReplaceRow changes a row, which keeps its place in the basis.
func (p *Program) ReplaceRow(i int, l *lifted.Linear) {
	p.Rows[i].CopyFrom(l)
	if i < p.installed {
		p.index, p.value = p.index[:0], p.value[:0]
		p.Engine.ReplaceRow(i, p.round(&p.Rows[i]))
	}
}

// Restart loads the LP into a new engine, which has no basis.
func (p *Program) Restart() {
	p.Engine, p.installed = p.factory(), 0
	columns := make([]lp.Column, len(p.Placed))
	for j := range columns {
		columns[j] = lp.Column{Cost: p.Costs[j], Lower: p.sent[j].Lo, Upper: p.sent[j].Hi}
	}
	p.Engine.AddColumns(columns)
	p.Flush()
}

// Retire deletes the cuts that have had no multiplier for the given number of solves.
func (p *Program) Retire(age int32) {
	p.DeleteRows(func(w *Row) bool { return w.Kind > CutoffRow && w.Age >= age })
}

// Run solves the engine's LP once.
func (p *Program) Run(ctx context.Context, limits lp.Limits) lp.Status {
	p.Flush()
	if limits.Iterations == 0 {
		limits.Iterations = p.MostIterations()
	}
	record := plugin.From(ctx).Record(plugin.Core, "simplex")
	start := record.Start()
	status := p.Engine.Solve(ctx, limits)
	record.Stop(start, p.Engine.Iterations())
	plugin.From(ctx).CountLP(p.Engine.Iterations())
	p.Domain.Work.AddLP(p.Extent(), p.Engine.Iterations())
	return status
}

// TakePoint stores the engine's point, moved into the box.
func (p *Program) TakePoint() {
	primal := p.Engine.Primal()
	if p.HasPoint = len(primal) == len(p.Placed); !p.HasPoint {
		return
	}
	for j, c := range p.Placed {
		value := primal[j]
		if !interval.IsFinite(value) {
			value = 0
		}
		p.X[c] = p.Domain.Box[c].Clamp(value)
	}
}

// MostIterations is far more than any LP needs that is not cycling.
func (p *Program) MostIterations() int { return 2000 + 20*p.Extent() }

// TakeDuals stores the engine's multipliers, and ages the rows that have none.
func (p *Program) TakeDuals() {
	duals := p.Engine.Duals()
	for i := 0; len(duals) == len(p.Rows) && i < len(duals); i++ {
		w := &p.Rows[i]
		w.Age++
		if w.Dual = duals[i] * w.Scale / p.CostScale; w.Dual != 0 {
			w.Age = 0
		}
	}
}

// TakeRay stores the engine's Farkas ray in place of the multipliers.
func (p *Program) TakeRay() {
	for i, y := range p.Engine.Ray() {
		p.Rows[i].Dual = y * p.Rows[i].Scale
	}
}
