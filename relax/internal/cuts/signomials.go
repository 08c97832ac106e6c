package cuts

import (
	"math"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var signomials = separator{
	Name: "signomials",
	Doc:  "Planes for whole products of powers, which are exact for geometric means, hyperbolas and power cones.",
	Run: method{InEveryRound, stateless(func(s *Drafter) {
		for i := range s.domain.Plan.Signomials {
			if m := &s.domain.Plan.Signomials[i]; m.IsConvex() || !s.ConvexOnly {
				s.separateSignomial(m)
			}
		}
	})},
}

func productAt(factors []lifted.Factor, x []float64) float64 {
	product := 1.0
	for _, f := range factors {
		product *= math.Pow(x[f.Column], f.Exponent.Lo)
	}
	return product
}

// raised encloses a product of powers at a point.
func raised(factors []lifted.Factor, point []float64) span {
	var logarithm span
	for i, f := range factors {
		if point[i] <= 0 {
			return span{}
		}
		logarithm = logarithm.Add(lifted.Log.Range(interval.Point(point[i])).Mul(f.Exponent))
	}
	return lifted.Exp.Range(logarithm)
}

// separateSignomial puts a tangent above the greater side, and a plane through vertices below the lesser one. By the
// weighted inequality of the means, prod x^a <= prod p^a * (Rest + sum a*x/p) for any positive point p.
func (s *Drafter) separateSignomial(m *lifted.Signomial) {
	s.domain.Work.Add(len(m.Greater)+len(m.Lesser), work.Term)
	x := s.lp.X
	if lesser := m.Scale.Lo * productAt(m.Lesser, x); productAt(m.Greater, x) >= lesser*(1-10*s.Tolerance) {
		return
	}
	s.domain.Work.Add(1, work.Envelope)
	var columns []lifted.Column
	below := plane{constant: 1}
	if m.IsConvex() && len(m.Lesser) == 1 {
		below = plane{slopes: [mostVertexColumns]float64{1}}
	} else if !m.IsConvex() {
		for _, f := range m.Lesser {
			columns = append(columns, f.Column)
		}
		var ok bool
		if below, ok = s.planeBelowConcave(columns, func(vertex []float64) span { return raised(m.Lesser, vertex) }); !ok {
			return
		}
	}
	// A coordinate at zero has no tangent, so ever nearer points are tried.
	point := make([]float64, len(m.Greater))
	for nearness, moved := 1e-2, true; nearness > 1e-9 && moved; nearness /= 100 {
		moved = false
		for i, f := range m.Greater {
			if point[i] = x[f.Column]; point[i] < nearness*min(1, s.domain.Box[f.Column].Hi) && point[i] < 1e-7 {
				point[i], moved = nearness*min(1, s.domain.Box[f.Column].Hi), true
			}
			if !(point[i] > 0) {
				return
			}
		}
		height := raised(m.Greater, point)
		s.draft.Reset(interval.AtLeast(m.Scale.Scale(below.constant).Sub(height.Mul(m.Rest)).Lo))
		for i, f := range m.Greater {
			s.draft.Add(f.Column, height.Mul(f.Exponent).Div(interval.Point(point[i])))
		}
		for i, f := range m.Lesser {
			s.draft.Add(f.Column, m.Scale.Scale(-below.slopes[i]))
		}
		if s.offerDraft(m.Constraint, columns) {
			return
		}
	}
}
