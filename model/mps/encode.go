package mps

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/quadratic"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// alphabet leaves out the words that would look like the head of an SOS set, or share a name with the markers.
var alphabet = naming.Alphabet{Further: "()[],.-", MaxLength: 255, Reserved: naming.Words("s1 s2 marker")}

type encoder struct {
	*quadratic.Writer
	extras    *extras
	objective string
	entries   [][][2]string // for each column, its rows and values

	rows, cuts, sides, bounds, sets, matrices, indicators strings.Builder
}

// Encode writes a model whose rows and objective are linear or quadratic. A range becomes two rows, since solvers take
// no range on a quadratic one; comments let Decode join them, and restore the names that the format cannot spell.
func Encode(m *model.Model) ([]byte, error) {
	x, fromMPS := m.Extras.(*extras)
	if !fromMPS {
		x = &extras{}
	}
	w, err := quadratic.NewWriter(m, alphabet, x.Spelling)
	if err != nil {
		return nil, err
	}
	m = w.Model
	e := &encoder{Writer: w, extras: x, entries: make([][][2]string, len(m.Variables))}
	// Gurobi 14 crashes on an indicator row that follows a quadratic one.
	if err := cmp.Or(e.addObjective(m), e.addIndicators(m), e.addRows(m)); err != nil {
		return nil, err
	}
	e.addSets(m)
	columns := e.columns(m)

	var out strings.Builder
	out.WriteString(e.Comments("*"))
	out.WriteString("NAME          " + naming.NewSpeller(alphabet).Fresh(cmp.Or(m.Name, "model")) + "\n")
	if m.Maximizes() {
		out.WriteString("OBJSENSE\n    MAX\n") // CPLEX overlooks the sense on the same line
	}
	optional := func(heading string, lines *strings.Builder) string {
		if lines.Len() == 0 {
			return ""
		}
		return heading + "\n" + lines.String()
	}
	out.WriteString("ROWS\n" + e.rows.String() + optional("USERCUTS", &e.cuts))
	out.WriteString("COLUMNS\n" + columns + "RHS\n" + e.sides.String())
	out.WriteString(optional("BOUNDS", &e.bounds) + optional("SOS", &e.sets))
	out.WriteString(e.matrices.String() + optional("INDICATORS", &e.indicators))
	return []byte(out.String() + "ENDATA\n"), nil
}

// line writes a line of data, in the columns of fixed MPS where the fields fit them.
func line(out *strings.Builder, kind string, fields ...string) {
	fmt.Fprintf(out, " %-2s", kind)
	for _, field := range fields[:len(fields)-1] {
		fmt.Fprintf(out, " %-9s", field)
	}
	out.WriteString(" " + fields[len(fields)-1] + "\n")
}

func (e *encoder) addObjective(m *model.Model) error {
	objective := cmp.Or(m.Objective, &model.Objective{Expr: symbolic.Sum()})
	constant, terms, err := e.Expand(objective.Expr)
	if err != nil {
		return fmt.Errorf("the objective %w", err)
	}
	if e.objective = e.Fresh(cmp.Or(objective.Name, "obj")); e.objective != objective.Name {
		e.Note(naming.Objective, e.objective, objective.Name)
	}
	line(&e.rows, "N", e.objective)
	e.addTerms(e.objective, terms, "QMATRIX", symbolic.Int(2))
	if !constant.IsZero() {
		line(&e.sides, "", "RHS", e.objective, e.Number(constant.Neg()))
	}
	return nil
}

// addTerms adds a row's entries to the columns, and scale times its quadratic part as a matrix under a heading.
func (e *encoder) addTerms(label string, terms []quadratic.Term, heading string, scale symbolic.Rat) {
	for _, t := range terms {
		if len(t.Variables) == 1 {
			e.entries[t.Variables[0]] = append(e.entries[t.Variables[0]], [2]string{label, e.Number(t.Coefficient)})
			continue
		}
		e.matrices.WriteString(strings.TrimPrefix(heading+"\n", "\n"))
		x, y, value := e.Variables[t.Variables[0]], e.Variables[t.Variables[1]], t.Coefficient.Mul(scale)
		if heading = ""; x != y {
			value = value.Mul(symbolic.Fraction(1, 2))
			line(&e.matrices, "", y, x, e.Number(value))
		}
		line(&e.matrices, "", x, y, e.Number(value))
	}
}

// addRow adds each half of a row to a section, and returns their labels.
func (e *encoder) addRow(section *strings.Builder, c model.Constraint, label string) (labels []string, err error) {
	row, err := e.Row(c)
	if err != nil {
		return nil, fmt.Errorf("row %.80q %w", c.Name, err)
	}
	for _, half := range dialect.Halves(row.Lower, row.Upper) {
		if half.Suffix != "" || label == "" {
			label = e.Fresh(c.Name + half.Suffix)
		}
		line(section, map[string]string{"==": "E", "<=": "L", ">=": "G", "": "G"}[half.Op], label)
		if half.Op == "" {
			line(&e.sides, "", "RHS", label, "-"+quadratic.NoBound)
		} else if !half.Bound.IsZero() {
			line(&e.sides, "", "RHS", label, e.Number(half.Bound))
		}
		e.addTerms(label, row.Terms, "QCMATRIX   "+label, symbolic.Int(1))
		labels = append(labels, label)
	}
	return labels, nil
}

func (e *encoder) addRows(m *model.Model) error {
	for i, c := range m.Constraints {
		section := &e.rows
		if e.extras.userCuts[c.Body] {
			section = &e.cuts
		}
		written, err := e.addRow(section, c, e.Labels[i])
		if err != nil {
			return err
		}
		for _, label := range written {
			e.Note(naming.Row, label, c.Name)
		}
	}
	return nil
}

func (e *encoder) addIndicators(m *model.Model) error {
	for i, indicator := range m.Conditions().Indicators {
		indicator.Row.Name = m.Conditions().IndicatorName(i)
		if m.Extras != e.extras && dialect.Degree(indicator.Row.Body) > 1 { // only Xpress has quadratic ones
			return fmt.Errorf("the indicator row %.80q is not linear, which this format needs; write .json", indicator.Row.Name)
		}
		labels, err := e.addRow(&e.rows, indicator.Row, "")
		if err != nil {
			return err
		}
		for _, label := range labels {
			value := strconv.FormatInt(source.SwitchValue(indicator), 10)
			line(&e.indicators, "IF", label, e.Variables[indicator.Variable], value)
		}
	}
	return nil
}

func (e *encoder) addSets(m *model.Model) {
	for i, set := range m.Conditions().Sets {
		set = source.InDoubles(set)
		line(&e.sets, "S"+strconv.Itoa(set.Type), e.Fresh(m.Conditions().SetName(i)))
		for place, member := range set.Members {
			line(&e.sets, "", e.Variables[member], e.Number(set.Weight(place)))
		}
	}
}

// columns returns the lines of COLUMNS, and adds those of BOUNDS.
func (e *encoder) columns(m *model.Model) string {
	var out strings.Builder
	marked := false
	mark := func(whole bool) {
		if whole != marked {
			marked = whole
			marker := map[bool]string{true: "'INTORG'", false: "'INTEND'"}[whole]
			out.WriteString("    MARKER    'MARKER'                 " + marker + "\n")
		}
	}
	variables, semi := source.Thresholds(m)
	for i, v := range variables {
		upperKind := "UP"
		if semi[i] {
			upperKind = map[bool]string{false: "SC", true: "SI"}[v.Type != model.Continuous && e.extras.hasSI]
		}
		mark(v.Type != model.Continuous && upperKind != "SI")
		if len(e.entries[i]) == 0 {
			line(&out, "", e.Variables[i], e.objective, "0")
		}
		for _, entry := range e.entries[i] {
			line(&out, "", e.Variables[i], entry[0], entry[1])
		}
		e.addBounds(e.Variables[i], v, upperKind)
	}
	mark(false)
	return out.String()
}

// addBounds gives both bounds, since their defaults depend on the solver, on the type and on each other.
func (e *encoder) addBounds(name string, v model.Variable, upperKind string) {
	lower, upper := v.Range()
	lower, upper = linear.Outward(lower, upper, e.Holds)
	switch {
	case upperKind == "UP" && v.Type != model.Continuous && lower.Equal(zero) && upper.Equal(one):
		line(&e.bounds, "BV", "BND", name)
		return
	case !lower.Finite && !upper.Finite:
		line(&e.bounds, "FR", "BND", name)
		return
	case lower.Finite:
		line(&e.bounds, "LO", "BND", name, e.Number(lower.Value))
	default:
		line(&e.bounds, "MI", "BND", name)
	}
	switch {
	case upper.Finite:
		line(&e.bounds, upperKind, "BND", name, e.Number(upper.Value))
	case upperKind != "UP":
		line(&e.bounds, upperKind, "BND", name, quadratic.NoBound)
	default:
		line(&e.bounds, "PL", "BND", name)
	}
}
