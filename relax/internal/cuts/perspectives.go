package cuts

import (
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var perspectives = separator{
	Name: "perspectives", Doc: "Tangents to s*f(x/s) for a convex or concave f, as in hull reformulations and x*log(x/y).",
	Run: method{InEveryRound, stateless(func(s *Drafter) {
		for i := range s.domain.Plan.Perspectives {
			s.separatePerspective(&s.domain.Plan.Perspectives[i])
		}
	})},
}

// separatePerspective multiplies a tangent f(t) >= m*t + k by the scale s, which gives s*f(x/s) >= m*x + k*s.
func (s *Drafter) separatePerspective(p *lifted.Perspective) {
	const leastScale = 1e-9
	s.domain.Work.Add(len(p.Parts), work.Envelope)
	s.draft.Reset(sideOf(span{}, p.Side))
	s.draft.Push(p.Result, interval.Point(1))
	subtract := func(row *lifted.Linear, times span) {
		for i, c := range row.Index {
			s.draft.Add(c, row.Coef[i].Mul(times).Neg())
		}
	}
	subtract(&p.Line, interval.Point(1))
	for i := range p.Parts {
		part, ratio := &p.Parts[i], 0.0
		for k, c := range part.Numerator.Index {
			ratio += part.Numerator.Coef[k].Lo * s.lp.X[c] / max(s.lp.X[p.Scale], leastScale)
		}
		domain := part.F.Domain()
		slope, ok := moderateSlope(part.F, domain, domain.Clamp(ratio), part.Side)
		intercept := symbolic.Intercept(part.F, slope, domain, part.Side == lifted.Above)
		if !ok || !interval.IsFinite(intercept) {
			return
		}
		subtract(&part.Numerator, part.Coef.Scale(slope))
		s.draft.Add(p.Scale, part.Coef.Scale(-intercept))
	}
	s.offerDraft(-1, nil)
}
