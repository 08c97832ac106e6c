package cuts

import (
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var switchedProducts = separator{
	Name: "switched-products",
	Doc:  "The hull of a product over the two cases of a binary, with the ranges that probing found for each.",
	Run: method{AtNodes, stateless(func(s *Drafter) {
		g := s.domain.Graph
		for _, i := range s.domain.Plan.Terms {
			t := &g.Terms[i]
			if t.Kind == lifted.ProductTerm && s.domain.Implications != nil && (!g.IsBinary(t.A) || !g.IsBinary(t.B)) {
				if sides, _ := s.Violation(t, leastEfficacy); sides != 0 {
					s.separateSwitchedProduct(t, sides)
				}
			}
		}
	})},
}

// mostSwitches bounds the binaries that are tried for one factor.
const mostSwitches = 4

// separateSwitchedProduct tries each binary that is a factor, or that fixes one in one of its cases.
func (s *Drafter) separateSwitchedProduct(t *lifted.Term, side lifted.Side) {
	for _, factor := range [...]lifted.Column{t.A, t.B} {
		if s.domain.Graph.IsBinary(factor) {
			s.proposeSwitchedPlanes(t, side, factor)
			continue
		}
		places, tried := s.domain.Implications.Of(factor), 0
		s.domain.Work.Add(len(places), 5)
		for _, at := range places {
			im := &s.domain.Implications.All[at]
			fixes := min(im.Ranges[0].Width(), im.Ranges[1].Width()) <= LeastViolation
			if fixes && tried < mostSwitches && s.proposeSwitchedPlanes(t, side, im.Binary) {
				tried++
			}
		}
	}
}

// proposeSwitchedPlanes takes the slopes of McCormick's planes in each case of a binary. For any slopes,
// a*b - q*a - p*b = (a - p)*(b - q) - p*q has a range in each case, and the binary moves between the two. It reports
// whether the binary is fractional.
func (s *Drafter) proposeSwitchedPlanes(t *lifted.Term, side lifted.Side, binary lifted.Column) bool {
	if s.lp.Place[binary] < 0 || !isFractional(s.lp.X[binary]) {
		return false
	}
	s.domain.Work.Add(12, work.Term)
	a, b := s.domain.Implications.Cases(t.A, binary), s.domain.Implications.Cases(t.B, binary)
	above := side == lifted.Above
	for corner := range 4 {
		upper := corner&1 == 1
		p, q := end(a[corner/2], upper), end(b[corner/2], upper != above)
		if !interval.IsFinite(p + q) {
			continue
		}
		var rest domain.Implication
		for k := range rest.Ranges {
			rest.Ranges[k] = a[k].Sub(interval.Point(p)).Mul(b[k].Sub(interval.Point(q))).Sub(interval.Point(p).Scale(q))
		}
		if constant, lift := rest.Line(above); interval.IsFinite(constant + lift) {
			s.draft.Reset(sideOf(interval.Point(constant), side))
			s.draft.Push(t.Result, interval.Point(1))
			s.draft.Add(t.A, interval.Point(-q))
			s.draft.Add(t.B, interval.Point(-p))
			s.draft.Add(binary, interval.Point(-lift))
			s.draft.DropZeros()
			s.propose()
		}
	}
	return true
}
