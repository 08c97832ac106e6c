package cuts

import (
	"cmp"
	"maps"
	"slices"

	"github.com/grcfind/grcfind/relax/internal/domain"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

var cliques = separator{
	Name: "cliques", Doc: "At most one of a set of binaries holds, if probing found that no two of them can.",
	Run: method{AtNodes, func(d *Drafter) func() { return (&cliqueSeparator{Drafter: d}).separate }},
}

// literal is a binary column, times two, plus the value that it takes.
type literal int32

// conflicts holds, for each literal, those that cannot hold with it, in order.
type conflicts struct {
	from       *domain.Implications
	neighbours map[literal][]literal
	literals   []literal
}

func newConflicts(d *domain.Domain) *conflicts {
	g := &conflicts{from: d.Implications, neighbours: map[literal][]literal{}}
	for _, im := range d.Implications.All {
		for value, x := range im.Ranges {
			hull := im.Ranges[0].Hull(im.Ranges[1])
			if x.Lo == x.Hi && d.Graph.Columns[im.Column].Integer && hull == (span{Hi: 1}) {
				a, b := literal(2*int(im.Binary)+value), literal(2*int(im.Column)+1-int(x.Lo))
				g.neighbours[a], g.neighbours[b] = append(g.neighbours[a], b), append(g.neighbours[b], a)
			}
		}
	}
	g.literals = slices.Sorted(maps.Keys(g.neighbours))
	for _, l := range g.literals {
		slices.Sort(g.neighbours[l])
		g.neighbours[l] = slices.Compact(g.neighbours[l])
	}
	return g
}

type cliqueSeparator struct {
	*Drafter
	conflicts *conflicts
}

// separate grows a clique greedily from each fractional literal, heaviest neighbour first.
func (s *cliqueSeparator) separate() {
	if s.domain.Implications == nil {
		return
	}
	if s.conflicts == nil || s.conflicts.from != s.domain.Implications {
		s.conflicts = newConflicts(s.domain)
	}
	weight := func(l literal) float64 {
		if s.lp.Place[l/2] < 0 {
			return -1
		}
		return float64(1-l%2) + float64(2*(l%2)-1)*s.lp.X[l/2]
	}
	used := map[literal]bool{}
	var open, clique []literal
	for _, first := range s.conflicts.literals {
		total := weight(first)
		if total < 0.05 || total > 0.999 || used[first] {
			continue
		}
		open, clique = append(open[:0], s.conflicts.neighbours[first]...), append(clique[:0], first)
		for len(open) > 0 {
			s.domain.Work.Add(len(open), 30)
			next := slices.MaxFunc(open, func(a, b literal) int { return cmp.Compare(weight(a), weight(b)) })
			if weight(next) < 0 || weight(next) == 0 && total <= 1 {
				break
			}
			total, clique = total+weight(next), append(clique, next)
			neighbours := s.conflicts.neighbours[next]
			isCompatible := func(l literal) bool { _, found := slices.BinarySearch(neighbours, l); return !found }
			open = slices.DeleteFunc(open, isCompatible)
		}
		if total < 1.01 || len(clique) < 3 {
			continue
		}
		s.draft.Reset(interval.AtMost(1))
		for _, l := range clique {
			s.draft.Push(lifted.One, interval.Point(float64(1-l%2)))
			s.draft.Add(lifted.Column(l/2), interval.Point(float64(2*(l%2)-1)))
			used[l] = true
		}
		s.propose()
	}
}
