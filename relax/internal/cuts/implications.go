package cuts

import (
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var impliedBounds = separator{
	Name: "implied-bounds", Doc: "A column lies between the bounds that probing found for the two values of a binary.",
	Run: method{AtNodes, func(s *Separation) {
		for _, c := range s.lp.Placed {
			for _, upper := range [...]bool{false, true} {
				if im, room := s.nearestImplication(c, upper); room < -100*LeastViolation {
					constant, slope := im.Line(upper)
					if s.draft.Reset(interval.AtLeast(constant)); upper {
						s.draft.Reset(interval.AtMost(constant))
					}
					s.draft.Push(c, interval.Point(1))
					s.draft.Push(im.Binary, interval.Point(-slope))
					s.propose()
				}
			}
		}
	}},
}

// nearestImplication returns the bound in a binary that leaves a column the least room at the LP point.
func (s *Separation) nearestImplication(c lifted.Column, upper bool) (nearest *domain.Implication, least float64) {
	least = inf
	places := s.domain.Implications.Of(c)
	s.domain.Work.Add(len(places), 5)
	for _, at := range places {
		im := &s.domain.Implications.All[at]
		off, on := end(im.Ranges[0], upper), end(im.Ranges[1], upper)
		room := s.lp.X[c] - off - (on-off)*s.lp.X[im.Binary]
		if upper {
			room = -room
		}
		if room < least && off != on && interval.IsFinite(room) && s.lp.Place[im.Binary] >= 0 {
			nearest, least = im, room
		}
	}
	return nearest, least
}

var switchedTerms = separator{
	Name: "switched-terms", Doc: "Perspective cuts: a function's tangent, lifted by the binary that switches its argument off.",
	Run: method{AtNodes, func(s *Separation) {
		for _, i := range s.domain.Plan.Terms {
			if t := &s.domain.Graph.Terms[i]; t.Kind == lifted.SquareTerm || t.Kind == lifted.FunctionTerm {
				for _, at := range s.domain.Implications.Of(t.A) {
					s.separateSwitched(t, &s.domain.Implications.All[at])
				}
			}
		}
	}},
}

// separateSwitched bounds f(a) - slope*a in each case of a binary, of which one fixes a (Frangioni and Gentile, 2006).
// The slope is taken where a must be in the other case for the LP point to be their mixture.
func (s *Separation) separateSwitched(t *lifted.Term, im *domain.Implication) {
	const leastShare = 1e-4
	off, on, share := im.Ranges[0], im.Ranges[1], s.lp.X[im.Binary]
	if on.Lo == on.Hi {
		off, on, share = on, off, 1-share
	}
	if off.Width() > LeastViolation || share < leastShare || share > 1-leastShare || s.lp.Place[im.Binary] < 0 {
		return
	}
	at := on.Clamp(off.Lo + (s.lp.X[t.A]-off.Lo)/share)
	excess, side := s.lp.X[t.Result]-(1-share)*t.F.Value(off.Lo)-share*t.F.Value(at), lifted.Below
	if s.domain.Work.Add(1, work.Term); excess > 0 {
		excess, side = -excess, lifted.Above
	}
	if side&s.domain.Plan.SidesOf(t) == 0 || !(-excess > leastEfficacy*max(s.lp.X[t.Result], -s.lp.X[t.Result])) {
		return
	}
	s.domain.Work.Add(2, work.Envelope)
	slope, ok := moderateSlope(t.F, on, at, side)
	lifts := domain.Implication{Ranges: [2]span{symbolic.Support(t.F, slope, im.Ranges[0]), symbolic.Support(t.F, slope, im.Ranges[1])}}
	constant, lift := lifts.Line(side == lifted.Above)
	if ok && interval.IsFinite(constant+lift) {
		s.draft.Reset(sideOf(interval.Point(constant), side))
		s.draft.Push(t.Result, interval.Point(1))
		s.draft.Add(t.A, interval.Point(-slope))
		s.draft.Add(im.Binary, interval.Point(-lift))
		s.propose()
	}
}
