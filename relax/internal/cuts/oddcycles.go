package cuts

import (
	"cmp"
	"slices"

	"github.com/grcfind/grcfind/internal/priority"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var oddCycles = separator{
	Name: "odd-cycles", Doc: "Around a cycle of products of binaries, the value changes an even number of times.",
	Run: method{AtNodes, func(d *Drafter) func() { return (&cycleSeparator{Drafter: d}).separate }},
}

const (
	// cyclesPerStart is the most cuts from one search, and cycleWork bounds all the searches of one round.
	cyclesPerStart, cycleWork = 4, 2e7
	// nodeSweeps and rootSweeps bound them too, in visits to each edge.
	nodeSweeps, rootSweeps = 200, 1000
	// leastCycleViolation is by how much a cycle must be violated.
	leastCycleViolation = 0.02
	// edgeCost makes the shorter of two equally violated cycles win.
	edgeCost = 1e-3
)

// productGraph has a vertex for each binary, and an edge for each product of two.
type productGraph struct {
	plan     *lifted.Plan
	vertices []lifted.Column
	arcs     [][]arc
	terms    []int32
	next     int // the vertex at which the next round starts

	// Each vertex v has two copies, 2v and 2v + 1, for paths that have taken an even and an odd number of changes.
	distance []float64
	via      []arc // the arc back toward the start, whose head is a copy
	visited  []int32
	queue    priority.Queue[reached]
}

type arc struct{ head, term int32 }

func newProductGraph(g *lifted.Graph, plan *lifted.Plan) *productGraph {
	p, vertexOf := &productGraph{plan: plan}, map[lifted.Column]int32{}
	vertex := func(c lifted.Column) int32 {
		if _, found := vertexOf[c]; !found {
			vertexOf[c], p.vertices, p.arcs = int32(len(p.vertices)), append(p.vertices, c), append(p.arcs, nil)
		}
		return vertexOf[c]
	}
	for _, i := range plan.Terms {
		if t := &g.Terms[i]; t.Kind == lifted.ProductTerm && t.A != t.B && g.IsBinary(t.A) && g.IsBinary(t.B) {
			a, b := vertex(t.A), vertex(t.B)
			p.arcs[a], p.arcs[b], p.terms = append(p.arcs[a], arc{b, i}), append(p.arcs[b], arc{a, i}), append(p.terms, i)
		}
	}
	p.distance, p.via = slices.Repeat([]float64{inf}, 2*len(p.vertices)), make([]arc, 2*len(p.vertices))
	return p
}

type cycleSeparator struct {
	*Drafter
	products *productGraph
	// usesCycles is set once a cycle has been violated.
	usesCycles bool
}

// separate follows Barahona and Mahjoub (1986). For binaries, d = a + b - 2*a*b says whether they differ. If an
// odd set of a cycle's edges is counted by 1 - d and the rest by d, the sum is at least 1. The least such sum is a
// shortest path between the two copies of a vertex.
func (s *cycleSeparator) separate() {
	if s.products == nil || s.products.plan != s.domain.Plan {
		s.products = newProductGraph(s.domain.Graph, s.domain.Plan)
	}
	p := s.products
	if len(p.terms) < 3 {
		return
	}
	sweeps := int64(nodeSweeps)
	if s.Stage == AtRoot {
		sweeps = rootSweeps
	}
	limit := s.domain.Work.Spent + min(cycleWork, sweeps*work.Entry*int64(len(p.terms)))
	for range p.vertices {
		if p.next = (p.next + 1) % len(p.vertices); s.domain.Work.Spent > limit {
			break
		}
		if x := s.lp.X[p.vertices[p.next]]; x > 0.01 && x < 0.99 {
			s.proposeCyclesThrough(int32(p.next))
		}
	}
	if len(s.proposals) > 0 || s.usesCycles {
		s.usesCycles = true
		for _, i := range p.terms { // a cycle leans on a product from either side
			t := &s.domain.Graph.Terms[i]
			if a, b, product := s.lp.X[t.A], s.lp.X[t.B], s.lp.X[t.Result]; product > min(a, b)+1e-3 || product < a+b-1-1e-3 {
				s.offerTerm(i, lifted.BothSides, 0, s.Tolerance)
			}
		}
	}
}

func (s *cycleSeparator) proposeCyclesThrough(start int32) {
	p := s.products
	s.findShortPaths(2 * start)
	var ends []int32 // even copies whose two paths close a short cycle
	length := func(v int32) float64 { return p.distance[v] + p.distance[v+1] }
	for _, v := range p.visited {
		if v%2 == 0 && length(v) < 1-leastCycleViolation && (p.via[v].head/2 != p.via[v+1].head/2 || v == 2*start) {
			ends = append(ends, v)
		}
	}
	slices.SortStableFunc(ends, func(a, b int32) int { return cmp.Compare(length(a), length(b)) })
	for _, v := range ends[:min(len(ends), cyclesPerStart)] {
		s.draft.Reset(interval.AtLeast(1))
		fork := p.fork(v, v+1)
		for _, at := range [...]int32{v, v + 1} {
			for ; at != fork; at = p.via[at].head {
				t, sign := &s.domain.Graph.Terms[p.via[at].term], 1.0
				if at%2 != p.via[at].head%2 {
					sign = -1
					s.draft.Push(lifted.One, interval.Point(1))
				}
				s.draft.Add(t.A, interval.Point(sign))
				s.draft.Add(t.B, interval.Point(sign))
				s.draft.Add(t.Result, interval.Point(-2*sign))
			}
		}
		s.draft.DropZeros()
		s.propose()
	}
	for _, v := range p.visited {
		p.distance[v] = inf
	}
}

// fork returns the last copy that the shortest paths to two others share. The stem before it only weakens a cycle.
func (p *productGraph) fork(a, b int32) int32 {
	for a != b {
		if p.distance[a] < p.distance[b] {
			a, b = b, a
		}
		a = p.via[a].head
	}
	return a
}

// findShortPaths is Dijkstra's method, up to half the length of a violated cycle and one edge more.
func (s *cycleSeparator) findShortPaths(start int32) {
	p, x := s.products, s.lp.X
	p.distance[start], p.via[start] = 0, arc{head: -2}
	p.visited, p.queue = append(p.visited[:0], start), append(p.queue[:0], reached{0, start})
	for len(p.queue) > 0 {
		top := p.queue.Pop()
		if top.distance > p.distance[top.vertex] {
			continue
		}
		s.domain.Work.Add(3+len(p.arcs[top.vertex/2]), work.Entry)
		for _, a := range p.arcs[top.vertex/2] {
			t := &s.domain.Graph.Terms[a.term]
			d := min(max(x[t.A]+x[t.B]-2*x[t.Result], 0), 1)
			for change, length := range [...]float64{d, 1 - d} {
				head, total := 2*a.head+(top.vertex+int32(change))%2, top.distance+length+edgeCost
				if total >= min(p.distance[head], 1-leastCycleViolation) {
					continue
				}
				if p.distance[head] == inf {
					p.visited = append(p.visited, head)
				}
				if p.distance[head], p.via[head] = total, (arc{top.vertex, a.term}); total < 0.5 {
					p.queue.Push(reached{total, head})
				}
			}
		}
	}
}

type reached struct {
	distance float64
	vertex   int32
}

func (a reached) Before(b reached) bool { return a.distance < b.distance }
