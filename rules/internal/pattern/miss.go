package pattern

import (
	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/rules/internal/view"
	"github.com/grcfind/grcfind/symbolic"
)

// Miss is the furthest that a search got without a match: the line that failed, and what had been found by then.
type Miss struct {
	Line *syntax.Relation
	// Values gives the line's names that had a value, by their text in the rule.
	Values map[string]symbolic.Poly
	Rows   []*view.Row
	// Patterns counts those that fitted before the line failed.
	Patterns int

	isGuard bool
}

// noteMiss records that a line failed, unless an earlier attempt got as far. A guard counts for more than its pattern.
func (m *matcher) noteMiss(line *syntax.Relation, isGuard bool) {
	if m.miss.Line != nil && (m.depth < m.miss.Patterns || m.depth == m.miss.Patterns && (m.miss.isGuard || !isGuard)) {
		return
	}
	m.miss = Miss{Line: line, Values: map[string]symbolic.Poly{}, Patterns: m.depth, isGuard: isGuard}
	for _, slot := range line.Slots {
		if name := m.rule.Names[slot]; m.cell(slot).set && (name.Index == syntax.None || isGuard) {
			m.miss.Values[name.Text] = m.cell(slot).poly
		}
	}
	for _, piece := range m.pieces {
		if piece.Row != nil {
			m.miss.Rows = append(m.miss.Rows, piece.Row)
		}
	}
}

// passes tests a guard.
func (m *matcher) passes(guard *syntax.Relation) bool {
	holds := m.holds(guard)
	if !holds {
		m.noteMiss(guard, true)
	}
	return holds
}
