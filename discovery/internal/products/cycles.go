package products

import (
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/internal/priority"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// maxCycleWork limits the edges that one round's searches visit.
	maxCycleWork = 1_000_000
	// stepCost makes the search prefer short cycles, whose rows are sparse and strong.
	stepCost = 2e-3
)

// literal is a bounded variable's distance from its lower bound or, if it is odd, from its upper one, as a share of its
// range. Half of it is the variable's place in a list.
type literal int32

// disagreement is an edge to a literal. For literals a and b, its length is the LP's value of a*(1 - b) + (1 - a)*b.
type disagreement struct {
	to     literal
	length float64
}

func (a disagreement) Before(b disagreement) bool { return a.length < b.length }

// cycles returns violated cycle inequalities (Barahona and Mahjoub, 1986). Disagreement obeys the triangle inequality,
// and a literal disagrees wholly with its opposite, so no path of products between the two is shorter than 1.
func (s *Separator) cycles() (candidates []candidate) {
	atoms, edges := s.disagreements()
	search, seen := pathSearch{edges: edges}, map[string]bool{}
	for range atoms {
		if s.nextRoot++; search.work > maxCycleWork {
			break
		}
		path, length := search.toOpposite(literal(2 * (s.nextRoot % len(atoms))))
		if len(path) < 3 {
			continue
		}
		members := make([]literal, len(path))
		for i, l := range path {
			members[i] = l / 2
		}
		slices.Sort(members)
		if key := fmt.Sprint(members); !seen[key] {
			seen[key] = true
			terms := s.fanOfTriangles(atoms, path)
			candidates = append(candidates, candidate{Cut: Cut{Rule: CycleRule}, score: (1 - length) / 2, terms: terms})
		}
	}
	return candidates
}

// disagreements returns the graph of the lifted products of two variables.
func (s *Separator) disagreements() (atoms []symbolic.Atom, edges [][]disagreement) {
	place := map[symbolic.Atom]literal{}
	literalOf := func(atom symbolic.Atom) literal {
		if _, found := place[atom]; !found {
			place[atom], atoms, edges = literal(len(edges)), append(atoms, atom), append(edges, nil, nil)
		}
		return place[atom]
	}
	for _, m := range s.Terms {
		value, lifted := s.point(m)
		if factors := s.Ring.Factors(m); lifted && len(factors) == 2 && s.isBoxed(factors) {
			x, y := s.Ring.MonoOf(factors[0].Atom), s.Ring.MonoOf(factors[1].Atom)
			p, q := s.position(x), s.position(y)
			apart := p + q - 2*(p*q+(value-s.value(x)*s.value(y))/(s.width(x)*s.width(y)))
			a, b := literalOf(factors[0].Atom), literalOf(factors[1].Atom)
			for flips := range literal(4) {
				from, to, length := a+flips%2, b+flips/2, max(0, apart)
				if flips%2 != flips/2 {
					length = max(0, 1-apart)
				}
				edges[from] = append(edges[from], disagreement{to, length})
				edges[to] = append(edges[to], disagreement{from, length})
			}
		}
	}
	return atoms, edges
}

// fanOfTriangles cuts a cycle into triangles from its first literal. The products along the cuts cancel.
func (s *Separator) fanOfTriangles(atoms []symbolic.Atom, path []literal) (terms []proof.Term) {
	for i := 1; i+1 < len(path); i++ {
		for flip := range literal(2) {
			corner := proof.Scaled(symbolic.Int(1))
			for _, l := range []literal{path[0] ^ flip, path[i] ^ flip ^ 1, path[i+1] ^ flip} {
				m := s.Ring.MonoOf(atoms[l/2])
				width := s.Poly(s.factors.Of(m, 1).Fact).Add(s.Poly(s.factors.Of(m, -1).Fact)).Lead()
				corner.Multiplier = corner.Multiplier.Scale(width.Inv())
				corner.Facts = append(corner.Facts, s.factors.Of(m, 1-2*int64(l%2)).Fact)
			}
			terms = append(terms, corner)
		}
	}
	return terms
}

// pathSearch is Dijkstra's algorithm.
type pathSearch struct {
	edges [][]disagreement
	work  int
}

// toOpposite returns a path shorter than 1 from some literal to its opposite, without that end, or nil. It searches
// from the root until it has reached both literals of one variable.
func (p *pathSearch) toOpposite(root literal) (path []literal, length float64) {
	type label struct {
		from     literal
		distance float64
		settled  bool
	}
	labels, open := map[literal]label{root: {from: root}}, priority.Queue[disagreement]{{root, 0}}
	for len(open) > 0 {
		at := open.Pop().to
		here := labels[at]
		if here.settled {
			continue
		}
		if other := labels[at^1]; other.settled {
			if length = here.distance + other.distance; length >= 1 {
				return nil, 0
			}
			for l := at; l != root; l = labels[l].from {
				path = append(path, l)
			}
			path = append(path, root)
			slices.Reverse(path)
			for l := other.from; l != root; l = labels[l].from { // the mirror image of the way to the opposite
				path = append(path, l^1)
			}
			return simpleCycle(append(path, root^1)), length
		}
		here.settled = true
		labels[at], p.work = here, p.work+len(p.edges[at])
		for _, e := range p.edges[at] {
			if distance := here.distance + e.length + stepCost; distance < 1 {
				if known, found := labels[e.to]; !found || distance < known.distance {
					labels[e.to] = label{from: at, distance: distance}
					open.Push(disagreement{e.to, distance})
				}
			}
		}
	}
	return nil, 0
}

// simpleCycle returns the first stretch of a walk that leads from a literal to its opposite, without that end.
func simpleCycle(walk []literal) []literal {
	for end, l := range walk {
		if start := slices.Index(walk[:end], l^1); start >= 0 {
			return walk[start:end]
		}
	}
	return nil
}
