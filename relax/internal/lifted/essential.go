package lifted

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/fbbt"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// essentials finds the sides of terms that must hold at an LP point for it to be feasible, by the rules of composition.
// If f rises and f(u) is only needed from below, then so is u: exp(x^2) never needs x^2 from above, and so nothing is
// branched on. The walk also stops at each convex whole that a separator describes exactly.
type essentials struct {
	*Plan
	g       *Graph
	box     []span
	reached []Side // by column
	// inner marks the products that are reached as parts of a longer one.
	inner  []bool
	coneOf map[[2]int]*Cone // by constraint and bound
}

// findEssentials starts from the objective, and from the bounds of each stated row that can bind.
func (p *Plan) findEssentials(g *Graph, box []span, binding []Side) {
	p.Essential = make([]Side, len(g.Terms))
	if !g.ForSearch {
		for i := range g.Terms {
			if t := &g.Terms[i]; t.Result == t.Owner {
				p.Essential[i] = p.SidesOf(t)
			}
		}
		return
	}
	e := essentials{Plan: p, g: g, box: box, reached: make([]Side, len(g.Columns)), inner: make([]bool, len(g.Columns))}
	e.coneOf = map[[2]int]*Cone{}
	for _, i := range p.Cones {
		if cone := &g.Cones[i]; cone.Owner == None {
			e.coneOf[[2]int{cone.Constraint, int(cone.bounded)}] = cone
		}
	}
	e.reachRow(&g.Cost, Below, g.costConvex, None)
	for i, bounds := range binding {
		for _, bound := range [...]Side{Below, Above} {
			if bounds&bound != 0 && g.Constraints[i].Role == Stated {
				e.reachConstraint(i, bound)
			}
		}
	}
}

// along returns the side of an argument that matters for a side of the result, given the slopes between them.
func (s Side) along(slopes span) Side {
	if s == 0 || slopes.Lo >= 0 || slopes.Hi <= 0 {
		return s.times(slopes)
	}
	return BothSides
}

func (e *essentials) reachRow(row *Linear, s Side, convex []Column, except Column) {
	for i, c := range row.Index {
		side := s.times(row.Coef[i])
		if _, found := slices.BinarySearch(convex, c); found {
			a, b, _ := e.g.quadratic(c)
			e.reach(a, BothSides)
			e.reach(b, BothSides)
		} else if c != except {
			e.reach(c, side)
		}
	}
}

// reachConstraint starts from one bound of a stated row. Its upper bound needs the row's body from below.
func (e *essentials) reachConstraint(i int, bound Side) {
	k := &e.g.Constraints[i]
	if cone := e.coneOf[[2]int{i, int(bound)}]; cone != nil {
		e.reachCone(cone)
		return
	}
	if s, ok := e.g.rowSignomial(k, bound, e.box); ok && e.take(s, int32(i)) {
		return
	}
	var convex []Column
	if k.convexSide == bound {
		convex = k.convex
	}
	e.reachRow(&k.Linear, bound^BothSides, convex, None)
}

func (e *essentials) reachCone(cone *Cone) {
	for _, u := range cone.U {
		e.reach(u, Below.along(e.box[u]))
	}
	if cone.Owner == None {
		e.reach(cone.V, Above)
		e.reach(cone.W, Above)
	}
}

// take hands a signomial inequality to its separator, and reports whether that describes it exactly.
func (e *essentials) take(s Signomial, constraint int32) bool {
	if slices.ContainsFunc(slices.Concat(s.Greater, s.Lesser), func(f Factor) bool { return e.Need[f.Column] == 0 }) {
		return false
	}
	s.Constraint = constraint
	if e.Signomials = append(e.Signomials, s); !s.IsConvex() {
		return false
	}
	for _, f := range s.Greater {
		if f.Column != s.result {
			e.reach(f.Column, Above)
		}
	}
	for _, f := range s.Lesser {
		if f.Column != s.result {
			e.reach(f.Column, Below)
		}
	}
	return true
}

func (e *essentials) reach(c Column, sides Side) {
	for _, side := range [...]Side{Below, Above} {
		if sides&^e.reached[c]&side != 0 && c != One {
			e.reached[c] |= side
			e.visit(c, side)
		}
	}
}

func (e *essentials) visit(c Column, side Side) {
	if info := &e.g.Columns[c]; info.hasPreferred {
		e.follow(c, info.preferred, side)
		return
	}
	if e.isDescribedExactly(c, side) {
		return
	}
	for _, w := range e.Watching(c) {
		e.follow(c, w, side)
	}
}

func (e *essentials) isDescribedExactly(c Column, side Side) bool {
	info := &e.g.Columns[c]
	if info.norm > 0 && side == Below {
		e.reachCone(&e.g.Cones[info.norm-1])
		return true
	}
	if info.term > 0 && e.g.Terms[info.term-1].Kind == MaximumTerm && side == Below {
		e.reach(e.g.Terms[info.term-1].A, Below)
		e.reach(e.g.Terms[info.term-1].B, Below)
		return true
	}
	if info.factors == nil {
		return false
	}
	if p, ok := e.g.perspective(c, side, e.box); ok && p.isPlaced(e.Need) {
		e.Perspectives = append(e.Perspectives, p)
		for input := range p.inputs {
			e.reach(input, BothSides)
		}
		return true
	}
	s, ok := e.g.columnSignomial(c, side, e.box)
	return ok && (s.IsConvex() || !e.inner[c]) && e.take(s, -1)
}

// follow goes on through a constraint or a term, if that is one which defines c.
func (e *essentials) follow(c Column, watcher int32, side Side) {
	if watcher >= 0 {
		if k := &e.g.Constraints[watcher]; k.owner == c && k.Role == Definition && e.Loaded[watcher] {
			e.reachRow(&k.Linear, side, nil, c)
		}
		return
	}
	t := &e.g.Terms[^watcher]
	if t.Owner != c || t.Result != c {
		return
	}
	e.Essential[^watcher] |= side
	switch a := e.box[t.A]; {
	case t.Kind == ProductTerm:
		e.inner[t.A], e.inner[t.B] = true, true
		e.reach(t.A, side.along(e.box[t.B]))
		e.reach(t.B, side.along(a))
	case t.Kind == LogMeanTerm:
		e.reach(t.A, side)
		e.reach(t.B, side)
	case t.F != nil && t.Kind != JumpTerm && t.staysDefined(a, side.along(t.F.Slopes(a))):
		e.inner[t.A] = true
		e.reach(t.A, side.along(t.F.Slopes(a)))
	default:
		e.reach(t.A, BothSides)
		e.reach(t.B, BothSides)
	}
}

// staysDefined reports whether the true argument of a function is in its domain if the LP's is, when that is only
// bounded from one side. The true one may then lie anywhere beyond it.
func (t *Term) staysDefined(a span, argument Side) bool {
	beyond := interval.AtLeast(math.Nextafter(a.Lo, inf))
	if argument == Below {
		beyond = interval.AtMost(math.Nextafter(a.Hi, -inf))
	}
	return t.Bend != symbolic.Indefinite && t.Size > 0 || t.F.Defined(beyond) || t.F.Defined(fbbt.Loosened(a, 1e-12))
}
