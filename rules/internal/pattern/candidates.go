package pattern

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/symbolic"
)

// unlimited is the capacity of a pattern that can take any number of terms.
const unlimited = math.MaxInt32

// capacity returns the most terms that a row can have and still fit a form.
func (m *matcher) capacity(form *syntax.Form) int {
	for _, t := range form.Terms {
		for _, f := range t.Factors {
			if f.Call == syntax.SumCall || f.Slot != syntax.None &&
				(m.rule.Names[f.Slot].Kind == syntax.Sum || len(m.cell(f.Slot).poly) > 1) {
				return unlimited
			}
		}
	}
	return len(form.Terms)
}

// candidateRows returns rows among which all that fit a form are found.
func (m *matcher) candidateRows(form *syntax.Form) []*view.Row {
	var best []symbolic.Mono
	fewest := len(m.Rows)
	for i := range form.Terms {
		monos, narrowed := m.monosFor(&form.Terms[i])
		if !narrowed || !m.Budget.Spend(len(monos)) {
			continue
		}
		count := 0
		for _, mono := range monos {
			count += len(m.RowsWith(mono))
		}
		if count < fewest {
			best, fewest = monos, count
		}
	}
	if fewest == len(m.Rows) {
		return m.Rows
	}
	if len(best) == 1 {
		return m.RowsWith(best[0])
	}
	rows := make([]*view.Row, 0, fewest)
	for _, mono := range best {
		rows = append(rows, m.RowsWith(mono)...)
	}
	slices.SortFunc(rows, func(a, b *view.Row) int { return a.ID - b.ID })
	return slices.Compact(rows)
}

func (m *matcher) candidateTerms(t *syntax.Term) []symbolic.Mono {
	if monos, narrowed := m.monosFor(t); narrowed {
		return monos
	}
	return m.Terms
}

// monosFor returns the monomials that a term could take, if what is known of it narrows them down.
func (m *matcher) monosFor(t *syntax.Term) (monos []symbolic.Mono, narrowed bool) {
	if m.known(t.Slots) {
		value, _ := m.evalTerm(t)
		if _, rest := m.Normal(value).Split(); len(rest) > 0 {
			return []symbolic.Mono{rest[len(rest)-1].Mono}, true
		}
		return nil, false
	}
	if atom, ok := m.rarestAtom(t.Factors); ok {
		if m.Ring.Info(atom).Kind != symbolic.VariableAtom {
			return m.TermsWith(atom), true
		}
		return append(slices.Clip(m.TermsWith(atom)), m.Ring.MonoOf(atom)), m.Budget.Spend(len(m.TermsWith(atom)) / 8)
	}
	for i := range t.Factors {
		if f := &t.Factors[i]; f.Slot == syntax.None && f.Call != syntax.SumCall && !m.known(f.Slots) {
			return m.monosCalling(f)
		}
	}
	return nil, false
}

// rarestAtom returns, of the atoms that the known factors bring, the one in the fewest terms.
func (m *matcher) rarestAtom(factors []syntax.Factor) (rarest symbolic.Atom, found bool) {
	for i := range factors {
		if !m.known(factors[i].Slots) {
			continue
		}
		value, _ := m.evalFactor(&factors[i])
		if value = m.Normal(value); len(value) == 0 {
			continue
		}
		for _, f := range m.Ring.Factors(value[len(value)-1].Mono) {
			if !found || len(m.TermsWith(f.Atom)) < len(m.TermsWith(rarest)) {
				rarest, found = f.Atom, true
			}
		}
	}
	return rarest, found
}

// monosCalling returns the monomials with a function that could fit a call.
func (m *matcher) monosCalling(call *syntax.Factor) (monos []symbolic.Mono, narrowed bool) {
	name := call.Call
	if name == syntax.PowCall {
		name = ""
	}
	functions, inner, anchored := m.Functions(name), symbolic.Atom(0), false
	for _, t := range call.Args[0].Terms {
		if atom, ok := m.rarestAtom(t.Factors); ok && (!anchored || len(m.FunctionsOf(atom)) < len(functions)) {
			functions, inner, anchored = m.FunctionsOf(atom), atom, true
		}
	}
	if name == "" && len(call.Args[1].Slots) > 0 { // x^2 is a power too, though not an atom
		if !anchored {
			return nil, false
		}
		monos = slices.Clone(m.TermsWith(inner))
	}
	for _, atom := range functions {
		if m.Ring.Info(atom).Name == name {
			monos = append(monos, m.TermsWith(atom)...)
		}
	}
	m.Budget.Spend(len(functions) + len(monos))
	slices.Sort(monos)
	return slices.Compact(monos), true
}
