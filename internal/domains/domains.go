// Package domains keeps the restrictions that a canonical form loses. In q == 0*sqrt(h - 2) the root vanishes, yet no
// point with h < 2 is feasible, and a search that did not know this would never close its gap.
package domains

import (
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Stated returns m with a row for the domain of each function that its canonical form s has lost, or m itself if there
// is none. The ring of s may grow.
func Stated(m *model.Model, s *model.System) *model.Model {
	c := collector{ring: s.Ring, held: map[symbolic.Atom]bool{}, seen: map[*symbolic.Expr]bool{}}
	c.hold(s.Objective)
	for _, row := range s.Rows {
		c.hold(row.Body)
	}
	if !c.lacksSome() {
		return m
	}
	c.visit(m.Minimand())
	for _, row := range m.Constraints {
		c.visit(row.Body)
	}
	if len(c.rows) == 0 {
		return m
	}
	stated := *m
	stated.Constraints = slices.Concat(m.Constraints, c.rows)
	return &stated
}

type collector struct {
	ring *symbolic.Ring
	// held marks the atoms that the canonical form has.
	held map[symbolic.Atom]bool
	seen map[*symbolic.Expr]bool
	rows []model.Constraint
}

func (c *collector) hold(p symbolic.Poly) {
	c.ring.Walk(p, func(atom symbolic.Atom) bool {
		if c.ring.Info(atom).Kind == symbolic.VariableAtom || c.held[atom] {
			return false
		}
		c.held[atom] = true
		return true
	})
}

// lacksSome reports whether the ring has met a function with a restricted domain that no row holds.
func (c *collector) lacksSome() bool {
	for atom := range symbolic.Atom(c.ring.NumAtoms()) {
		if f, known := c.ring.Info(atom).Function(); known && !c.held[atom] && f.Domain() != interval.Entire() {
			return true
		}
	}
	return false
}

// visit skips the arguments of opaque calls such as if, which need not be defined.
func (c *collector) visit(e *symbolic.Expr) {
	if len(e.Args) == 0 || c.seen[e] || e.Op == symbolic.OpCall && symbolic.IsOpaqueCall(e.Name, len(e.Args)) {
		return
	}
	c.seen[e] = true
	for _, arg := range e.Args {
		c.visit(arg)
	}
	if e.Op != symbolic.OpCall && e.Op != symbolic.OpPow {
		return
	}
	c.ring.Walk(c.ring.Canonical(e)[0], func(atom symbolic.Atom) bool {
		info := c.ring.Info(atom)
		if f, known := info.Function(); known && !c.held[atom] && f.Domain() != interval.Entire() {
			c.held[atom] = true
			c.rows = append(c.rows, model.Constraint{
				Name: "domain", Body: c.ring.Expr(info.Args[0]), Lower: end(f.Domain().Lo), Upper: end(f.Domain().Hi),
			})
		}
		return false
	})
}

func end(value float64) model.Bound {
	if !interval.IsFinite(value) {
		return model.Bound{}
	}
	return model.At(symbolic.Exact(value))
}
