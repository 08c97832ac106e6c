package cuts

import (
	"math"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var cones = separator{
	Name: "cones", Doc: "Tangent planes to second-order cones and Euclidean norms.",
	Run: method{InEveryRound, stateless(func(s *Drafter) {
		s.domain.Work.Add(len(s.domain.Plan.Cones), work.Term)
		for _, i := range s.domain.Plan.Cones {
			if coneTangent(&s.domain.Graph.Cones[i], &s.draft, s.lp.X) && s.isViolated(CutTolerance) {
				s.lp.AppendRow(&s.draft, program.Recipe{Kind: program.ConeCut, Source: i})
			}
		}
	})},
}

// coneTangent writes the tangent plane for the point x, from |(2*sqrt(weight)*u, v - w)| <= v + w.
// The row alpha'u <= beta*v + gamma*w is valid whenever sum alpha^2/weight <= 4*beta*gamma.
func coneTangent(k *lifted.Cone, row *lifted.Linear, x []float64) bool {
	v, w := k.V, k.W
	if x[v] > x[w] {
		v, w = w, v
	}
	norm := (x[w] - x[v]) * (x[w] - x[v])
	for i, u := range k.U {
		norm += 4 * k.Weight[i].Lo * x[u] * x[u]
	}
	if norm = math.Sqrt(norm); !(norm > (x[v]+x[w])*(1+CutTolerance/2)) || norm == 0 || !interval.IsFinite(norm) {
		return false
	}
	row.Reset(interval.AtLeast(0))
	total := 0.0
	for i, u := range k.U {
		alpha := 4 * k.Weight[i].Lo * x[u] / norm
		if !interval.IsFinite(alpha) {
			return false
		}
		total = interval.AddUp(total, interval.DivUp(interval.MulUp(alpha, alpha), k.Weight[i].Lo))
		row.Add(u, interval.Point(-alpha))
	}
	beta := 1 + (x[w]-x[v])/norm
	row.Add(v, interval.Point(beta))
	row.Add(w, interval.Point(interval.DivUp(total, 4*beta)))
	return interval.IsFinite(total)
}
