package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/buffer"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// leastEfficacy is the distance from the LP point, in units of the columns' ranges, from which a cut is proposed.
	leastEfficacy = 1e-4
	// mostParallel is the greatest cosine between two cuts of one round.
	mostParallel = 0.9
	// widestCut is the greatest ratio of the parts that two columns play in a cut. Smaller ones move to its bound.
	widestCut = 1e6
)

// proposal is a cut that holds in the root's box, and may be chosen for the LP.
type proposal struct {
	lifted.Linear
	efficacy, norm float64
}

// unit returns the length in which a column's distances are measured, so that no choice depends on its scale.
func (s *Drafter) unit(c lifted.Column) float64 {
	return min(s.domain.Box[c].Width(), 1e3*max(1e-3, math.Abs(s.lp.X[c]), min(1, s.domain.Box[c].Mag())))
}

// measure returns the distance by which the LP point lies outside a row, and the row's norm.
func (s *Drafter) measure(row *lifted.Linear) (efficacy, norm float64) {
	sum := 0.0
	for i, c := range row.Index {
		sum += row.Coef[i].Lo * s.lp.X[c]
	}
	violation := max(row.Bounds.Lo-sum, sum-row.Bounds.Hi)
	if violation <= 100*LeastViolation {
		return 0, 0
	}
	for i, c := range row.Index {
		part := row.Coef[i].Lo * s.unit(c)
		norm += part * part
	}
	norm = math.Sqrt(norm)
	return violation / max(norm, violation), norm
}

// propose keeps the draft for selection, if it is violated enough.
func (s *Drafter) propose() bool {
	efficacy, norm := s.measure(&s.draft)
	if !(efficacy > leastEfficacy && s.draft.Largest() <= steepestCut) {
		return false
	}
	s.proposals = slices.Grow(s.proposals, 1)[:len(s.proposals)+1]
	p := &s.proposals[len(s.proposals)-1]
	p.CopyFrom(&s.draft)
	p.efficacy, p.norm = efficacy, norm
	return true
}

// dropSmallEntries moves the entries of the draft that hardly matter to its bounds, which needs the root's box.
func (s *Drafter) dropSmallEntries() {
	row, largest, kept := &s.draft, 0.0, 0
	for i, c := range row.Index {
		largest = max(largest, row.Coef[i].Mag()*s.unit(c))
	}
	for i, c := range row.Index {
		if part := row.Coef[i].Mul(s.domain.Box[c]); part.Width()*widestCut < largest {
			row.Bounds = row.Bounds.Sub(part)
		} else {
			row.Index[kept], row.Coef[kept] = c, row.Coef[i]
			kept++
		}
	}
	row.Index, row.Coef = row.Index[:kept], row.Coef[:kept]
}

// selectProposals adds the deepest of the proposals, each unless it is nearly parallel to a deeper one.
func (s *Drafter) selectProposals() {
	if len(s.proposals) == 0 {
		return
	}
	most := 20 + len(s.lp.Placed)/10
	if s.Stage == AtRoot {
		most = 50 + len(s.lp.Placed)/4
	}
	slices.SortStableFunc(s.proposals, func(a, b proposal) int { return cmp.Compare(b.efficacy, a.efficacy) })
	// chosen[c] lists the entries of the chosen cuts in column c, so that each cosine costs only the shared entries.
	type entry struct {
		cut   int
		value float64
	}
	chosen, count := map[lifted.Column][]entry{}, 0
	for i := 0; i < len(s.proposals) && count < most; i++ {
		p := &s.proposals[i]
		direction := func(k int) float64 {
			if interval.IsFinite(p.Bounds.Lo) {
				return p.Coef[k].Lo * s.unit(p.Index[k]) / p.norm
			}
			return -p.Coef[k].Lo * s.unit(p.Index[k]) / p.norm
		}
		s.cosines = buffer.Zeroed(s.cosines, count+1)
		for k, c := range p.Index {
			value := direction(k)
			for _, e := range chosen[c] {
				s.cosines[e.cut] += e.value * value
			}
		}
		s.domain.Work.Add(len(p.Index)+count/16, work.Term)
		if slices.Max(s.cosines) > mostParallel || !s.lp.AppendGlobalCut(&p.Linear) {
			continue
		}
		for k, c := range p.Index {
			chosen[c] = append(chosen[c], entry{count, direction(k)})
		}
		count++
	}
	s.proposals = s.proposals[:0]
}

var shelved = separator{
	Name: "cut-pool", Doc: "The cuts that have aged out of the LP, where they are violated again.",
	Run: method{AtNodes, stateless(func(s *Drafter) {
		for cut := range s.lp.Pool.Shelved() {
			s.domain.Work.Add(len(cut.Index), 2)
			if efficacy, _ := s.measure(cut); efficacy > leastEfficacy {
				s.draft.CopyFrom(cut)
				s.propose()
			}
		}
	})},
}
