package cuts

import (
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// mostVertexColumns bounds the dimension of a box whose vertices are enumerated.
const mostVertexColumns = 3

// plane is constant + sum slope*column.
type plane struct {
	slopes   [mostVertexColumns]float64
	constant float64
}

// planeBelowConcave returns a plane below a concave function on the box of nonnegative columns. It is least at
// a vertex after any plane is subtracted, so the vertices give a safe constant. The slopes are those of the edges at
// one vertex, whichever is highest at the LP point. In two dimensions that is the convex envelope.
func (s *Drafter) planeBelowConcave(columns []lifted.Column, f func(vertex []float64) span) (best plane, ok bool) {
	var values [1 << mostVertexColumns]span
	var vertices [1 << mostVertexColumns][mostVertexColumns]float64
	count := 1 << len(columns)
	for v := range count {
		for i, c := range columns {
			if vertices[v][i] = end(s.domain.Box[c], v>>i&1 == 1); !interval.IsFinite(vertices[v][i]) || vertices[v][i] < 0 {
				return best, false
			}
		}
		values[v] = f(vertices[v][:len(columns)])
	}
	highest := -inf
	for corner := range count {
		p, height := plane{constant: inf}, 0.0
		for i, c := range columns {
			if width := s.domain.Box[c].Width(); width > 0 {
				p.slopes[i] = (values[corner|1<<i].Lo - values[corner&^(1<<i)].Lo) / width
			}
			height += p.slopes[i] * s.lp.X[c]
		}
		for v := range count {
			rest := values[v]
			for i := range columns {
				rest = rest.Sub(interval.Point(vertices[v][i]).Scale(p.slopes[i]))
			}
			p.constant = min(p.constant, rest.Lo)
		}
		if height += p.constant; height > highest && height < inf {
			best, highest, ok = p, height, true
		}
	}
	return best, ok
}
