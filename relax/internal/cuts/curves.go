package cuts

import (
	"slices"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/convex"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// SurroundCurves readies the LP for a method that takes the curves themselves, and all rows at once. It deletes the
// curves' tangents, and adds every other estimator: all planes and chords, and a few lines for each envelope.
func (s *Drafter) SurroundCurves() {
	g, plan := s.domain.Graph, s.domain.Plan
	s.lp.DeleteRows(func(w *program.Row) bool { return w.Kind == program.ConeCut || w.Kind == program.EnvelopeCut })
	s.domain.Work.Add(4*len(plan.Terms), work.Term)
	for _, i := range plan.Terms {
		t := &g.Terms[i]
		x := s.domain.Box[t.A]
		smooth := convex.SmoothSide(t, x)
		if t.Kind == lifted.ProductTerm || smooth != 0 {
			s.offerTerm(i, plan.SidesOf(t)&^smooth, convex.Inner(x, 0.5), Always)
			continue
		}
		for _, side := range [...]lifted.Side{lifted.Below, lifted.Above} {
			s.outlineEnvelope(i, plan.SidesOf(t)&side)
		}
	}
	for i := range g.Products {
		for _, side := range [...]lifted.Side{lifted.Below, lifted.Above} {
			s.Offer(program.Recipe{Kind: program.ProductCut, Source: int32(i), Variant: side}, Always)
		}
	}
}

// outlineEnvelope adds the distinct lines that support one side of a term's envelope at points across its range.
func (s *Drafter) outlineEnvelope(term int32, side lifted.Side) {
	x, first := s.domain.Box[s.domain.Graph.Terms[term].A], len(s.lp.Rows)
	for _, share := range [...]float64{0, 0.25, 0.5, 0.75, 1} {
		n := len(s.lp.Rows)
		s.offerTerm(term, side, convex.Inner(x, share), Always)
		if len(s.lp.Rows) == n || n == first {
			continue
		}
		if a, b := &s.lp.Rows[n-1], &s.lp.Rows[n]; a.Bounds == b.Bounds && slices.Equal(a.Coef, b.Coef) {
			s.lp.Rows = s.lp.Rows[:n]
		}
	}
}

// AddTangent adds the tangent to a curve at the point x. It returns the factor that turns the curve's multiplier into
// the new row's, or 0 if there is no such row.
func (s *Drafter) AddTangent(c *convex.Curve, x []float64) (factor float64) {
	if c.Cone != nil {
		if !quotientTangent(c.Cone, &s.draft, x) {
			return 0
		}
		s.lp.AppendRow(&s.draft, program.Recipe{Kind: program.ConeCut, Source: c.Source})
		return -1
	}
	t := &s.domain.Graph.Terms[c.Source]
	made := program.Recipe{Kind: program.EnvelopeCut, Source: c.Source, Variant: c.Side, At: x[t.A]}
	drawn := s.draw(&made)
	if t.Kind == lifted.SquareTerm { // a chord between whole numbers would not have the curve's slope
		drawn = corner(&s.draft, t, made.At, made.At, lifted.Below)
	}
	if !drawn {
		return 0
	}
	if s.lp.AppendRow(&s.draft, made); c.Side == lifted.Below {
		return -1
	}
	return 1
}

// quotientTangent writes the tangent plane of sum weight*u^2/v <= w at the point x. The row alpha'u <= beta*v + w is
// valid whenever sum alpha^2/weight <= 4*beta.
func quotientTangent(k *lifted.Cone, row *lifted.Linear, x []float64) bool {
	row.Reset(interval.AtLeast(0))
	total := 0.0
	for i, u := range k.U {
		alpha := 2 * k.Weight[i].Lo * x[u] / x[k.V]
		if !interval.IsFinite(alpha) {
			return false
		}
		total = interval.AddUp(total, interval.DivUp(interval.MulUp(alpha, alpha), k.Weight[i].Lo))
		row.Add(u, interval.Point(-alpha))
	}
	if !interval.IsFinite(total) {
		return false
	}
	row.Add(k.V, interval.Point(interval.DivUp(total, 4)))
	row.Add(k.W, interval.Point(1))
	return true
}
