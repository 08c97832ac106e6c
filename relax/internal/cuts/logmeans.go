package cuts

import (
	"math"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var logMeans = separator{
	Name: "log-means", Doc: "Tangents above the logarithmic mean, and its convex envelope below.",
	Run: method{InEveryRound, stateless(func(s *Drafter) {
		for _, i := range s.domain.Plan.LogMeans {
			t := &s.domain.Graph.Terms[i]
			s.domain.Work.Add(1, work.Envelope)
			if side, _ := s.Violation(t, s.Tolerance); side == lifted.Above {
				s.offerLogMeanTangent(t)
			} else if side == lifted.Below && !s.ConvexOnly {
				s.offerLogMeanEnvelope(t)
			}
		}
	})},
}

// offerLogMeanTangent uses that the mean is the integral of a^t*b^(1-t) over [0, 1], and that for any ratio r this is
// at most t*r^(t-1)*a + (1-t)*r^t*b. With l = log(r), the integrals of the two slopes have closed forms.
func (s *Drafter) offerLogMeanTangent(t *lifted.Term) {
	const nearlyEqual, furthest = 1e-3, 12
	slopeA, slopeB := interval.Point(0.5), interval.Point(0.5)
	if l := min(max(math.Log(s.lp.X[t.A]/s.lp.X[t.B]), -furthest), furthest); math.Abs(l) > nearlyEqual {
		slope := func(l span) span { return lifted.Exp.Range(l).Sub(interval.Point(1)).Sub(l).Div(l.PowInt(2)) }
		slopeA, slopeB = slope(interval.Point(-l)), slope(interval.Point(l))
	}
	s.draft.Reset(interval.AtLeast(0))
	s.draft.Push(t.Result, interval.Point(-1))
	s.draft.Add(t.A, interval.Point(slopeA.Hi))
	s.draft.Add(t.B, interval.Point(slopeB.Hi))
	s.offerDraft(-1, nil)
}

func (s *Drafter) offerLogMeanEnvelope(t *lifted.Term) {
	columns := []lifted.Column{t.A, t.B}
	if p, ok := s.planeBelowConcave(columns, func(v []float64) span { return lifted.LogMean(v[0], v[1]) }); ok {
		s.draft.Reset(interval.AtLeast(p.constant))
		s.draft.Push(t.Result, interval.Point(1))
		s.draft.Add(t.A, interval.Point(-p.slopes[0]))
		s.draft.Add(t.B, interval.Point(-p.slopes[1]))
		s.offerDraft(-1, columns)
	}
}
