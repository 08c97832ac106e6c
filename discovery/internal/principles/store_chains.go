package principles

import (
	"cmp"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// chains returns the steps that follow one another, with their levels. Within a chain, both levels of a step weigh some
// flow, and each level belongs to two steps. The step at an end may have a constant, or a level that weighs nothing.
func (s *storeSearch) chains(steps []*step) []*step {
	links := s.linksOf(steps)
	steps = slices.DeleteFunc(steps, func(t *step) bool { return links[t.balance] })
	for _, t := range steps {
		s.noteWeights(t)
	}
	isWeight := func(x symbolic.Atom) bool { return s.weights[x] != nil }
	inner := slices.DeleteFunc(slices.Clone(steps), func(t *step) bool { return !s.pair(t, t.weighedBy, isWeight) })
	slices.SortStableFunc(inner, func(a, b *step) int { return cmp.Compare(b.likeness, a.likeness) })
	through := map[symbolic.Atom][]*step{}
	join := func(t *step, levels ...symbolic.Atom) {
		for _, x := range levels {
			through[x] = append(through[x], t)
		}
	}
	for _, t := range inner {
		if t.hasNeighbour = len(through[t.level]) < 2 && len(through[t.neighbour]) < 2; t.hasNeighbour {
			join(t, t.level, t.neighbour)
		}
	}
	for _, t := range steps {
		at := slices.IndexFunc(t.weighedBy, func(x symbolic.Atom) bool {
			return len(through[x]) == 1 && through[x][0].hasNeighbour &&
				s.IsEquality(through[x][0].balance) == s.IsEquality(t.balance)
		})
		if t.hasNeighbour || at < 0 {
			continue
		}
		t.level = t.weighedBy[at]
		if next := through[t.level][0]; len(s.Poly(t.balance).Varying()) >= len(s.Poly(next.balance).Varying()) {
			s.pair(t, t.weighedBy[at:at+1], func(x symbolic.Atom) bool { return len(through[x]) == 0 })
		}
		join(t, t.level)
	}
	return slices.DeleteFunc(steps, func(t *step) bool {
		return !slices.Contains(through[t.level], t) || len(through[t.level]) < 2 && len(through[t.neighbour]) < 2
	})
}

// linksOf marks the rows that only lead from a cofactor to the level of another balance. A voltage is no store of its
// own. Where two rows lead through each other, as Newton's law and the mean of two speeds do, the better pair of levels
// decides.
func (s *storeSearch) linksOf(steps []*step) map[proof.Fact]bool {
	for _, t := range steps {
		s.noteWeights(t)
	}
	for _, t := range steps {
		s.pair(t, t.weighedBy, func(x symbolic.Atom) bool {
			return s.weights[x] != nil &&
				!slices.ContainsFunc(t.weighings, func(w weighing) bool { return w.flow == s.Ring.MonoOf(x) })
		})
		t.hasNeighbour = false
	}
	clear(s.weights)
	links := map[proof.Fact]bool{}
	for _, t := range steps {
		for _, w := range t.weighings {
			if w.distance == 0 || w.distance > t.distance() || !s.IsEquality(t.balance) {
				continue
			}
			if other := s.steps[w.links[0].row]; other != nil &&
				(other.distance() == 0 && other.likeness < perfect || other.likeness < t.likeness) {
				links[other.balance] = true
			}
		}
	}
	return links
}

// perfect is a likeness that only the widest variables of a row reach, and only if they recur and are equally wide.
const perfect = 2.49

// distance returns the least of the step's weighings.
func (t *step) distance() int {
	return slices.MinFunc(t.weighings, func(a, b weighing) int { return a.distance - b.distance }).distance
}

// pair chooses the level and the neighbour that are most like one quantity at two times: they have opposite signs in
// the balance, and like widths, which are large beside the flows'. Neither coefficients nor names would survive a
// change of units.
func (s *storeSearch) pair(t *step, levels []symbolic.Atom, mayBeNeighbour func(symbolic.Atom) bool) bool {
	row := s.Poly(t.balance)
	coef := func(x symbolic.Atom) symbolic.Rat { return row.Coef(s.Ring.MonoOf(x)) }
	width := func(x symbolic.Atom) float64 { return s.Ledger.Range(s.Ring.PolyOf(x)).Width() * coef(x).Abs().Float() }
	widest := 0.0
	for _, x := range s.levelsOf(t.balance, symbolic.One) {
		widest = max(widest, width(x))
	}
	t.likeness = -1
	for _, x := range levels {
		for _, y := range s.levelsOf(t.balance, s.Ring.MonoOf(x)) {
			if coef(x).Sign() == coef(y).Sign() || !mayBeNeighbour(y) || !s.recurs(t, x) && !s.recurs(t, y) {
				continue
			}
			likeness := min(width(x), width(y)) / max(width(x), width(y))
			if !derive.IsFinite(likeness) {
				likeness = 0
			}
			if breadth := min(width(x), width(y)) / widest; derive.IsFinite(breadth) {
				likeness += breadth / 2
			}
			if s.recurs(t, x) && s.recurs(t, y) {
				likeness++
			}
			if likeness > t.likeness {
				t.likeness, t.level, t.neighbour, t.hasNeighbour = likeness, x, y, true
			}
		}
	}
	return t.hasNeighbour
}

// recurs reports whether a variable stands in the balance of another step too, as a level does and most flows do not.
func (s *storeSearch) recurs(t *step, x symbolic.Atom) bool {
	isOtherStep := func(f proof.Fact) bool { return f != t.balance && s.steps[f] != nil }
	return slices.ContainsFunc(s.balances.Get(s.Ring.MonoOf(x)), isOtherStep)
}
