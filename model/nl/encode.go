package nl

import (
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
)

// Order gives, for each variable and each row of a model, its place in the written file.
type Order struct{ Variables, Rows []int }

// Encode writes a model as text. The format wants nonlinear variables and rows first, so they may move.
func Encode(m *model.Model) (Files, Order, error) { return encode(m, false) }

// EncodeBinary is Encode for the binary form, whose numbers are doubles.
func EncodeBinary(m *model.Model) (Files, Order, error) { return encode(m, true) }

type encoder struct {
	emitter
	*layout
	err error
}

func encode(m *model.Model, binary bool) (Files, Order, error) {
	portable := *m
	if _, fromNL := m.Extras.(*extras); fromNL {
		portable.Opaque = nil // the extras hold them
	}
	lost := model.Conditions{SemiContinuous: m.Conditions().SemiContinuous}
	if err := naming.CheckPortable(&portable, lost); err != nil {
		return Files{}, Order{}, err
	}
	x, err := withConditions(m)
	if err != nil {
		return Files{}, Order{}, err
	}
	m, _ = linear.Moderated(m)
	e := encoder{emitter: emitter{binary: binary, decimals: linear.Decimals{}}}
	e.layout = newLayout(m, x, e.emitter.holds)
	rows, columns := e.names()
	files := Files{Row: nameFile(rows), Col: nameFile(columns)}

	h, form := e.header(), 'g'
	h.longestRow, h.longestVariable = longest(rows), longest(columns)
	if binary {
		form, h.arithmetic = 'b', littleEndian
	}
	e.out = fmt.Appendf(nil, "%c%s\t%s%s %s\n%s",
		form, e.extras.optionsText(), sealPrefix, checksum(files.Row), checksum(files.Col), h.String())
	e.writeDeclarations()
	e.writeTrees()
	e.writeStarts()
	e.writeBounds()
	e.writeLinearParts()
	if e.err != nil {
		return Files{}, Order{}, e.err
	}
	files.NL = e.out
	return files, e.Order, nil
}

func (e *encoder) writeDeclarations() {
	for i, f := range e.functions {
		if !isWord(f.name) {
			e.err = fmt.Errorf("an imported function cannot be called %.80q", f.name)
		}
		e.letter('F')
		e.integers(i, f.kind, f.arity)
		e.name(f.name)
		e.endLine()
	}
	for _, s := range e.extras.suffixes {
		if len(s.entries) == 0 { // readers refuse an empty suffix
			continue
		}
		e.letter('S')
		e.integers(s.kind, len(s.entries))
		e.name(s.name)
		e.endLine()
		e.writeEntries(s.entries, s.kind)
	}
}

// writeEntries writes values attached to the variables, the rows or the objectives, as a suffix's kind says.
func (e *encoder) writeEntries(entries []entry, kind int) {
	moved := slices.Clone(entries)
	for i, item := range moved {
		switch on := kind & onMask; {
		case on == onVariables:
			moved[i].index = e.Variables[item.index]
		case on == onRows && item.index < e.extras.rowsRead:
			moved[i].index = e.Rows[item.index]
		case on == onRows:
			moved[i].index += len(e.rows) - e.extras.rowsRead
		}
	}
	slices.SortStableFunc(moved, func(a, b entry) int { return a.index - b.index })
	for _, item := range moved {
		if e.integers(item.index); kind&realValued != 0 {
			e.float(item.value)
		} else {
			e.integers(int(item.value))
		}
		e.endLine()
	}
}

func (e *encoder) writeTrees() {
	for _, d := range e.definitionOrder {
		e.record('V', d.index, 0, 0)
		e.writeNode(d.expr)
	}
	for at, i := range e.rowOrder {
		e.record('C', at)
		e.writeTree(e.rows[i].Parts)
	}
	for i, row := range e.extras.logical {
		e.record('L', i)
		e.writeExpr(row.Body)
	}
	for i, objective := range e.allObjectives() {
		sense := 0
		if objective.Maximize {
			sense = 1
		}
		e.record('O', i, sense)
		e.writeTree(e.objectives[i].Parts)
	}
}

func (e *encoder) writeStarts() {
	if duals := e.extras.duals; len(duals) > 0 {
		e.record('d', len(duals))
		e.writeEntries(duals, onRows|realValued)
	}
	var starts []entry
	for i, v := range e.model.Variables {
		if _, ok := source.Start(v); ok {
			starts = append(starts, entry{i, *v.Start})
		}
	}
	if len(starts) > 0 {
		e.record('x', len(starts))
		e.writeEntries(starts, onVariables|realValued)
	}
}

func (e *encoder) writeBounds() {
	if len(e.rows) > 0 {
		e.record('r')
	}
	for _, i := range e.rowOrder {
		if c, ok := e.extras.complements[i]; ok {
			e.record(kindComplement, c.flags, e.Variables[c.variable]+1)
		} else {
			e.writeRange(e.rows[i].lower, e.rows[i].upper)
		}
	}
	e.record('b')
	for _, i := range e.variableOrder {
		lower, upper := e.model.Variables[i].Range()
		e.writeRange(linear.Outward(lower, upper, e.emitter.holds))
	}
}

func boundKind(lower, upper model.Bound) byte {
	switch {
	case lower.Finite && lower.Equal(upper):
		return kindEqual
	case lower.Finite && upper.Finite:
		return kindRange
	case lower.Finite:
		return kindLower
	case upper.Finite:
		return kindUpper
	}
	return kindFree
}

func (e *encoder) writeRange(lower, upper model.Bound) {
	kind := boundKind(lower, upper)
	e.letter(kind)
	if lower.Finite {
		e.number(lower.Value)
	}
	if upper.Finite && kind != kindEqual {
		e.number(upper.Value)
	}
	e.endLine()
}

func (e *encoder) writeLinearParts() {
	e.writeColumnCounts()
	write := func(letter byte, at int, b body) {
		if len(b.Terms) > 0 {
			e.record(letter, at, len(b.Terms))
			e.writeTerms(b.Terms)
		}
	}
	for at, i := range e.rowOrder {
		write('J', at, e.rows[i])
	}
	for i, b := range e.objectives {
		write('G', i, b)
	}
}

// writeColumnCounts writes the running total of Jacobian entries after each variable but the last.
func (e *encoder) writeColumnCounts() {
	if len(e.uses) == 0 {
		return
	}
	counts := make([]int, len(e.uses))
	for _, b := range e.rows {
		for _, term := range b.Terms {
			counts[e.Variables[term.Variable]]++
		}
	}
	e.record('k', len(counts)-1)
	total := 0
	for _, count := range counts[:len(counts)-1] {
		total += count
		e.integers(total)
		e.endLine()
	}
}

func (e *encoder) writeTerms(terms []linear.Term) {
	slices.SortFunc(terms, func(a, b linear.Term) int { return e.Variables[a.Variable] - e.Variables[b.Variable] })
	for _, term := range terms {
		e.integers(e.Variables[term.Variable])
		e.number(term.Coefficient)
		e.endLine()
	}
}
