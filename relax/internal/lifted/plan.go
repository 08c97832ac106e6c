package lifted

import (
	"slices"

	"github.com/grcfind/grcfind/symbolic/interval"
)

// Side is a set of directions. A column is needed from below if the problem gains when it is too small.
type Side uint8

const (
	Below Side = 1 << iota
	Above
	BothSides = Below | Above
)

// times returns the side of a column that matches the side s of coef*column.
func (s Side) times(coef span) Side {
	if coef.Hi <= 0 && s != BothSides && s != 0 {
		return s ^ BothSides
	}
	return s
}

// end returns the end of x on the side.
func (s Side) end(x span) float64 {
	if s == Above {
		return x.Hi
	}
	return x.Lo
}

// Plan says which parts of a graph the LP needs. It is never changed, so clones share it.
type Plan struct {
	// Watchers[start[c]:start[c+1]] are the constraints i, and the terms ^i, that hold the column c.
	start, Watchers []int32

	Need         []Side // by column
	Loaded       []bool // by constraint
	Terms        []int32
	Cones        []int32
	Integers     []Column // the variables and the results of jumps that must be whole
	LogMeans     []int32
	Signomials   []Signomial
	Perspectives []Perspective
	// Essential holds, by term, the sides on which it must hold for an LP point to be feasible.
	Essential []Side
	Nonconvex []Column // the arguments whose range an estimator depends on
}

// Watching returns the constraints i, and the terms ^i, that hold a column.
func (p *Plan) Watching(c Column) []int32 { return p.Watchers[p.start[c]:p.start[c+1]] }

// NewPlan indexes a graph for propagation. Choose completes the plan.
func NewPlan(g *Graph) *Plan {
	each := func(visit func(c Column, watcher int32)) {
		for i := range g.Constraints {
			if k := &g.Constraints[i]; k.Role != Removed {
				for _, c := range k.Index {
					visit(c, int32(i))
				}
			}
		}
		for i, t := range g.Terms {
			visit(t.Result, ^int32(i))
			visit(t.A, ^int32(i))
			if t.B != t.A {
				visit(t.B, ^int32(i))
			}
		}
	}
	start := make([]int32, len(g.Columns)+2)
	each(func(c Column, _ int32) { start[c+2]++ })
	for c := 2; c < len(start); c++ {
		start[c] += start[c-1]
	}
	watchers := make([]int32, start[len(start)-1])
	each(func(c Column, watcher int32) {
		watchers[start[c+1]] = watcher
		start[c+1]++
	})
	return &Plan{start: start, Watchers: watchers}
}

// planner spreads needs from the objective and the stated rows down to the variables.
type planner struct {
	*Plan
	g       *Graph
	pending []Column
	opened  []bool // by column: its own parts are needed although it has a preferred description
}

// Choose completes the plan. The box decides which cones are convex.
func (p *Plan) Choose(g *Graph, box []span) {
	p.Need, p.Loaded = make([]Side, len(g.Columns)), make([]bool, len(g.Constraints))
	s := planner{Plan: p, g: g, opened: make([]bool, len(g.Columns))}
	s.requireRow(&g.Cost, Below, None)
	covered := s.coveredSides(box)
	free, binding := s.freeCosts(), make([]Side, len(g.Constraints))
	for i := range g.Constraints {
		k := &g.Constraints[i]
		if k.Role != Stated && k.Role != Support {
			continue
		}
		binding[i] = s.bindingSides(k, free)
		sides := binding[i] &^ covered[i]
		p.Loaded[i] = sides != 0 || covered[i] == 0
		s.requireRow(&k.Linear, sides.times(minusOne.Interval()), None)
	}
	for _, product := range g.Products {
		for _, c := range product.Index {
			s.require(c, BothSides)
		}
	}
	taken := make([]bool, len(g.Cones))
	for progress := true; progress; progress = len(s.pending) > 0 {
		s.spread()
		s.takeCones(box, taken)
		s.takeExpansions()
		s.openShared()
	}
	p.findEssentials(g, box, binding)
	s.listTerms()
}

func (s *planner) require(c Column, sides Side) {
	if s.Need[c]|sides != s.Need[c] && c != One {
		s.Need[c] |= sides
		s.pending = append(s.pending, c)
	}
}

func (s *planner) requireRow(row *Linear, sides Side, except Column) {
	for i, c := range row.Index {
		if c != except {
			s.require(c, sides.times(row.Coef[i]))
		}
	}
}

// freeCosts returns the cost of each variable that the objective pushes toward no bound of its own.
func (s *planner) freeCosts() map[Column]span {
	free := map[Column]span{}
	for i, c := range s.g.Cost.Index {
		column, cost := &s.g.Columns[c], s.g.Cost.Coef[i]
		if column.Variable && !column.Integer && cost.Mul(column.Declared).Lo == -inf {
			free[c] = cost
		}
	}
	return free
}

// bindingSides returns the bounds of a row that can bind. Of z == f(x), where z is only minimised, one side can.
func (s *planner) bindingSides(k *Constraint, free map[Column]span) Side {
	var sides Side
	if interval.IsFinite(k.Bounds.Lo) {
		sides |= Below
	}
	if interval.IsFinite(k.Bounds.Hi) {
		sides |= Above
	}
	for i := 0; sides == BothSides && len(free) > 0 && i < len(k.Index); i++ {
		if cost, found := free[k.Index[i]]; found && s.isPrivate(k.Index[i], k.Origin) {
			return Below.times(cost).times(k.Coef[i])
		}
	}
	return sides
}

// isPrivate reports whether, the objective aside, only the given row uses the column.
func (s *planner) isPrivate(c Column, origin RowID) bool {
	return !slices.ContainsFunc(s.Watching(c), func(w int32) bool {
		if w < 0 {
			return s.g.Terms[^w].Result != c
		}
		k := &s.g.Constraints[w]
		return k.Origin != origin && k.owner != Objective && k.owner != c
	})
}

// coveredSides returns, by constraint, the sides that a small cone relaxes without loss.
func (s *planner) coveredSides(box []span) []Side {
	covered := make([]Side, len(s.g.Constraints))
	for _, cone := range s.g.Cones {
		if cone.Owner != None || len(cone.U) > smallCone || !cone.isConvex(box) {
			continue
		}
		k := &s.g.Constraints[cone.Constraint]
		if !slices.ContainsFunc(k.Index, func(c Column) bool { return s.Need[c] != 0 || !s.isPrivate(c, k.Origin) }) {
			covered[cone.Constraint] |= cone.bounded
		}
	}
	return covered
}

func (s *planner) spread() {
	for len(s.pending) > 0 {
		c := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		for _, w := range s.Watching(c) {
			if !s.describes(c, w) {
				continue
			}
			if w >= 0 {
				if k := &s.g.Constraints[w]; k.owner == c && k.Role == Definition {
					s.load(int(w))
				}
			} else if t := &s.g.Terms[^w]; t.Owner == c {
				s.require(t.A, BothSides)
				s.require(t.B, BothSides)
				if t.Result != c {
					s.require(t.Result, BothSides)
				}
			}
		}
	}
}

// describes reports whether the LP may use a constraint or a term that belongs to a column.
func (s *planner) describes(c Column, watcher int32) bool {
	info := &s.g.Columns[c]
	return !info.hasPreferred || info.preferred == watcher || s.opened[c]
}

// openShared lets a composite function keep its parts where another row, or another such function, uses one of them.
func (s *planner) openShared() {
	user := map[Column]Column{}
	open := func(c Column) {
		if !s.opened[c] {
			s.opened[c], s.pending = true, append(s.pending, c)
		}
	}
	var visit func(owner, source, c Column)
	visit = func(owner, source, c Column) {
		info := &s.g.Columns[c]
		if c == source || user[c] == owner || s.g.isConstant(c) {
			return
		}
		if other, found := user[c]; c != owner && info.sum == nil && (found || s.Need[c] != 0) {
			if open(owner); found {
				open(other)
			}
		}
		user[c] = owner
		for arg := range info.arguments {
			visit(owner, source, arg)
		}
	}
	for _, t := range s.g.Terms {
		if t.Size > 0 && s.Need[t.Owner] != 0 && !s.opened[t.Owner] {
			visit(t.Owner, t.A, t.Owner)
		}
	}
}

// isConstant reports whether a column depends on no variable, as log(10) does.
func (g *Graph) isConstant(c Column) bool {
	hasArguments := false
	for arg := range g.Columns[c].arguments {
		if hasArguments = true; !g.isConstant(arg) {
			return false
		}
	}
	return hasArguments || c == One
}

func (s *planner) load(i int) {
	k := &s.g.Constraints[i]
	s.Loaded[i] = true
	s.requireRow(&k.Linear, s.Need[k.owner], k.owner)
}

func (s *planner) takeCones(box []span, taken []bool) {
	for i := range s.g.Cones {
		k := &s.g.Cones[i]
		unused := k.Owner != None && s.Need[k.Owner]&Below == 0 ||
			k.Owner == None && s.g.Constraints[k.Constraint].Role == Removed
		if taken[i] || unused || !k.isConvex(box) {
			continue
		}
		taken[i], s.Cones = true, append(s.Cones, int32(i))
		for _, u := range k.U {
			s.require(u, BothSides)
		}
		s.require(k.V, Above)
		s.require(k.W, Above)
	}
}

// takeExpansions loads the expansions that can add something. That of a square which is needed only from below
// cannot, unless other rows use its products.
func (s *planner) takeExpansions() {
	for i := range s.g.Constraints {
		k := &s.g.Constraints[i]
		if k.Role != Expansion || s.Need[k.owner] == 0 || !s.describes(k.owner, int32(i)) {
			continue
		}
		a, b, quadratic := s.g.quadratic(k.owner)
		shared := func(c Column) bool { return c != k.owner && s.g.Columns[c].factors != nil && s.Need[c] != 0 }
		if !quadratic || a != b || s.Need[k.owner] != Below || slices.ContainsFunc(k.Index, shared) {
			s.load(i)
		}
	}
}

func (s *planner) listTerms() {
	isContinuous := func(c Column) bool { return !s.g.Columns[c].Integer }
	s.Integers = slices.DeleteFunc(slices.Concat(s.g.Variables, s.g.Steps), isContinuous)
	for i := range s.g.Terms {
		t := &s.g.Terms[i]
		if s.Need[t.Owner] == 0 || !s.describes(t.Owner, ^int32(i)) {
			continue
		}
		if s.Terms = append(s.Terms, int32(i)); t.Kind == LogMeanTerm {
			s.LogMeans = append(s.LogMeans, int32(i))
		}
		if s.Essential[i]&^t.ConvexSide() != 0 {
			s.Nonconvex = append(s.Nonconvex, t.A, t.B)
		}
	}
	slices.Sort(s.Nonconvex)
	s.Nonconvex = slices.Compact(s.Nonconvex)
}

// SidesOf returns the sides on which a term's result must be estimated.
func (p *Plan) SidesOf(t *Term) Side {
	if t.Result != t.Owner {
		return BothSides
	}
	return p.Need[t.Owner]
}

// ConvexSide returns the side on which tangents describe a term exactly, whatever the box.
func (t *Term) ConvexSide() Side {
	switch {
	case t.Bend > 0:
		return Below
	case t.Bend < 0:
		return Above
	}
	return 0
}
