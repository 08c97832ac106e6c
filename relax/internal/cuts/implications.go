package cuts

import (
	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var impliedBounds = separator{
	Name: "implied-bounds", Doc: "A column lies between the bounds that probing found for the two values of a binary.",
	Run: method{AtNodes, stateless(func(s *Drafter) {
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
	})},
}

// nearestImplication returns the bound in a binary that leaves a column the least room at the LP point.
func (s *Drafter) nearestImplication(c lifted.Column, upper bool) (nearest *domain.Implication, least float64) {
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
