package pattern

import (
	"slices"

	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/symbolic"
)

// Miss is a place where a rule fits but for one line.
type Miss struct {
	// Line is nil if there is no such place.
	Line *syntax.Relation
	// Values gives the line's names that had a value, by their text in the rule.
	Values map[string]symbolic.Poly
	Rows   []*view.Row
}

// missSteps limits the second search, in which a guard is waived.
const missSteps = 100_000

// nearestMiss is empty after a match, and for a rule on terms alone. If a guard failed, it searches again without
// that guard. Otherwise a miss is a place where all patterns fitted but the last.
func (m *matcher) nearestMiss() Miss {
	isRow := func(p syntax.Pattern) bool { return !p.Has }
	if m.matched || !slices.ContainsFunc(m.rule.Match, isRow) {
		return Miss{}
	}
	if guard := m.failedGuard; guard != nil {
		m.waived = guard
		m.found = func(Match) {
			m.noteMiss(guard)
			m.Budget.Spend(missSteps)
		}
		m.Budget.Within(missSteps, func() { m.match(0) })
	}
	return m.miss
}

func (m *matcher) noteMiss(line *syntax.Relation) {
	m.miss = Miss{Line: line, Values: map[string]symbolic.Poly{}}
	for _, slot := range line.Slots {
		if name := m.rule.Names[slot]; name.Index == syntax.None && m.cell(slot).set {
			m.miss.Values[name.Text] = m.cell(slot).poly
		}
	}
	for _, piece := range m.pieces {
		if piece.Row != nil {
			m.miss.Rows = append(m.miss.Rows, piece.Row)
		}
	}
}

// passes tests a guard, and notes the one that failed furthest into a search.
func (m *matcher) passes(guard *syntax.Relation) bool {
	if guard == m.waived || m.holds(guard) {
		return true
	}
	if m.failedGuard == nil || len(m.pieces) > m.failedAfter {
		m.failedGuard, m.failedAfter = guard, len(m.pieces)
	}
	return false
}
