package cuts

import (
	"math"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var envelopes = separator{
	Name: "envelopes",
	Doc:  "McCormick's planes for each product, and tangents and secants for each function of one argument.",
	Run: method{InEveryRound, stateless(func(s *Drafter) {
		s.domain.Work.Add(len(s.domain.Plan.Terms), work.Term)
		for _, i := range s.domain.Plan.Terms {
			t := &s.domain.Graph.Terms[i]
			sides, _ := s.Violation(t, s.Tolerance)
			if s.ConvexOnly {
				sides &= t.ConvexSide()
			}
			if sides != 0 {
				s.offerTerm(i, sides, s.lp.X[t.A], s.Tolerance)
			}
		}
	})},
}

// offerTerm offers the estimators on the given sides of a term, with any tangent at the given point.
func (s *Drafter) offerTerm(i int32, sides lifted.Side, at, tolerance float64) {
	t := &s.domain.Graph.Terms[i]
	switch t.Kind {
	case lifted.ProductTerm:
		for variant := range lifted.Side(4) {
			if sides&cornerSide(variant) != 0 {
				s.Offer(program.Recipe{Kind: program.CornerCut, Source: i, Variant: variant}, tolerance)
			}
		}
	case lifted.SquareTerm, lifted.FunctionTerm:
		for _, from := range [...]lifted.Side{lifted.Below, lifted.Above} {
			made := program.Recipe{Kind: program.EnvelopeCut, Source: i, Variant: from, At: at}
			if t.Bend != symbolic.Indefinite && from != t.ConvexSide() {
				made.Kind = program.ChordCut
			}
			if sides&from != 0 {
				s.Offer(made, tolerance)
			}
		}
	}
}

// Violation returns the needed sides on which the LP point breaks a term, and by how much.
func (s *Drafter) Violation(t *lifted.Term, tolerance float64) (lifted.Side, float64) {
	result := s.lp.X[t.Result]
	excess, least := result-t.Value(s.lp.X), max(tolerance*math.Abs(result), LeastViolation)
	switch {
	case !interval.IsFinite(excess):
		return s.domain.Plan.SidesOf(t), inf
	case excess > least:
		return s.domain.Plan.SidesOf(t) & lifted.Above, excess
	case excess < -least:
		return s.domain.Plan.SidesOf(t) & lifted.Below, -excess
	}
	return 0, 0
}

// Outline adds each term's planes and chords, and for a function its tangents at the ends and the middle.
func (s *Drafter) Outline() {
	for _, i := range s.domain.Plan.Terms {
		t := &s.domain.Graph.Terms[i]
		x := s.domain.Box[t.A]
		if t.Kind == lifted.ProductTerm {
			s.offerTerm(i, s.domain.Plan.SidesOf(t), 0, Always)
			continue
		}
		for _, at := range [...]float64{x.Lo, x.Mid(), x.Hi} {
			if interval.IsFinite(at) && x.Lo < x.Hi {
				s.offerTerm(i, s.domain.Plan.SidesOf(t), at, Always)
			}
		}
	}
}
