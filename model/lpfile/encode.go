package lpfile

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/quadratic"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// alphabet is what Gurobi, SCIP, CPLEX and Xpress all take as a name.
var alphabet = naming.Alphabet{Further: "(),.", MaxLength: 255, Misread: regexp.MustCompile(`(?i)^e($|[\de.])`),
	Reserved: func() naming.Set {
		words := naming.Words("free inf infinity nan int to that pwl constraints cuts continuous")
		for heading := range sectionByHeading {
			words[strings.Fields(heading)[0]] = true
		}
		return words
	}()}

type encoder struct {
	*quadratic.Writer
	extras    *extras
	mentioned []bool // whether a variable has a term in a plain row or in the objective
	unit      string // the variable that carries the objective's constant, if any
	sections  [end]strings.Builder
}

// Encode writes a model. Rows that are not quadratic go into Gurobi's nonlinear sections. A range becomes two rows;
// comments let Decode join them, and restore the names that the format cannot spell. The format has no start values.
func Encode(m *model.Model) ([]byte, error) {
	e, err := newEncoder(m)
	if err != nil {
		return nil, err
	}
	return e.text(), nil
}

// Start returns the start values, for which the format has no place, by the names that Encode gives the variables.
func Start(m *model.Model) (names []string, values []float64, err error) {
	e, err := newEncoder(m)
	if err != nil {
		return nil, nil, err
	}
	for i, v := range m.Variables {
		if v.Start != nil {
			names, values = append(names, e.Variables[i]), append(values, *v.Start)
		}
	}
	if e.unit != "" && names != nil {
		names, values = append(names, e.unit), append(values, 1)
	}
	return names, values, nil
}

func newEncoder(m *model.Model) (*encoder, error) {
	w, err := quadratic.NewWriter(m, alphabet, extrasOf(m).Spelling)
	if err != nil {
		return nil, err
	}
	e := &encoder{Writer: w, extras: extrasOf(m), mentioned: make([]bool, len(m.Variables))}
	if err := cmp.Or(e.writeRows(), e.writeIndicators(), e.writeObjective()); err != nil {
		return nil, err
	}
	e.writeSets()
	e.writeVariables()
	return e, nil
}

func (e *encoder) text() []byte {
	var out strings.Builder
	if e.extras.spaced {
		out.WriteString(`\ ` + spacedMark + ". Only spaces end a name.\n")
	}
	out.WriteString(e.Comments(`\`))
	for s := range end {
		if text := e.sections[s].String(); text != "" || s == rows {
			out.WriteString(headings[s][0] + "\n" + text)
		}
	}
	return []byte(out.String() + headings[end][0] + "\n")
}

func (e *encoder) write(s section, statement string) { dialect.Wrap(&e.sections[s], " "+statement) }

// writeLines writes a statement whose lines may not be broken elsewhere.
func (e *encoder) writeLines(s section, lines string) {
	e.sections[s].WriteString(" " + strings.ReplaceAll(lines, "\n", "\n   ") + "\n")
}

// writeObjective comes after the rows, since it gives the term 0 to each variable that they do not mention. Solvers
// drop such a variable otherwise, or its bounds.
func (e *encoder) writeObjective() error {
	objective := cmp.Or(e.Model.Objective, &model.Objective{Expr: symbolic.Sum()})
	plain := objective.Expr
	if !quadratic.Is(plain) {
		tree, err := e.tree(plain)
		if err != nil {
			return fmt.Errorf("the objective %w", err)
		}
		e.writeLines(nonlinearObjective, tree)
		plain = symbolic.Sum()
	}
	constant, terms, err := e.Expand(plain)
	if err != nil {
		return fmt.Errorf("the objective %w", err)
	}
	label := e.extras.objective
	if label == "" {
		label = e.Fresh(cmp.Or(objective.Name, "obj"))
	}
	if label != objective.Name {
		e.Note(naming.Objective, label, objective.Name)
	}
	e.mention(terms)
	for i, mentioned := range e.mentioned {
		if !mentioned {
			terms = append(terms, quadratic.Term{Variables: []int{i}})
		}
	}
	text := e.termsText(terms, true)
	if !constant.IsZero() || len(terms) == 0 && e.Model.Objective != nil {
		e.unit = e.Fresh("Constant") // Gurobi would take a bare number for a variable's name
		e.Note(naming.Constant, e.unit, "1")
		text = e.signed(constant) + " " + e.unit + text
	}
	e.write(map[bool]section{false: minimize, true: maximize}[objective.Maximize], label+":"+text)
	return nil
}

func (e *encoder) mention(terms []quadratic.Term) {
	for _, t := range terms {
		for _, variable := range t.Variables {
			e.mentioned[variable] = true
		}
	}
}

func (e *encoder) signed(a symbolic.Rat) string {
	if a.Sign() < 0 {
		return " - " + e.Number(a.Neg())
	}
	return " + " + e.Number(a)
}

// termsText puts the quadratic terms last, in brackets. An objective's are doubled there, and halved outside.
func (e *encoder) termsText(terms []quadratic.Term, isObjective bool) string {
	var plain, bracketed strings.Builder
	closing, scale := " ]", symbolic.Int(1)
	if isObjective {
		closing, scale = " ] / 2", symbolic.Int(2)
	}
	for _, t := range terms {
		switch first := e.Variables[t.Variables[0]]; {
		case len(t.Variables) == 1:
			plain.WriteString(e.signed(t.Coefficient) + " " + first)
		case t.Variables[0] == t.Variables[1]:
			bracketed.WriteString(e.signed(t.Coefficient.Mul(scale)) + " " + first + " ^2")
		default:
			bracketed.WriteString(e.signed(t.Coefficient.Mul(scale)) + " " + first + " * " + e.Variables[t.Variables[1]])
		}
	}
	if bracketed.Len() > 0 {
		plain.WriteString(" + [" + bracketed.String() + closing)
	}
	if len(terms) == 0 && !isObjective && len(e.Variables) > 0 {
		return " 0 " + e.Variables[0]
	}
	return plain.String()
}

func (e *encoder) writeRows() error {
	for i, label := range e.Labels {
		row := e.Model.Constraints[i]
		if kept, found := e.extras.kept[row.Body]; found {
			e.Note(naming.Row, label, row.Name)
			e.writeLines(kept.section, label+": "+kept.text)
		} else if err := e.writeRow(row, label); err != nil {
			return fmt.Errorf("row %.80q %w", row.Name, err)
		}
	}
	return nil
}

func (e *encoder) writeRow(c model.Constraint, label string) error {
	var tree string
	row, err := quadratic.Row{Lower: c.Lower, Upper: c.Upper}, quadratic.ErrHugeSide
	if quadratic.Is(c.Body) {
		row, err = e.Row(c)
	} else if !linear.HasHugeSide(c, symbolic.Rat{}) {
		tree, err = e.tree(c.Body)
	}
	if err != nil {
		return err
	}
	e.mention(row.Terms)
	for _, half := range dialect.Halves(row.Lower, row.Upper) {
		if half.Suffix != "" {
			label = e.Fresh(c.Name + half.Suffix)
		}
		if e.Note(naming.Row, label, c.Name); tree == "" {
			e.write(rows, label+":"+e.termsText(row.Terms, false)+e.rightSide(half))
		} else {
			e.writeLines(nonlinearRows, label+": "+tree+e.rightSide(half))
		}
	}
	return nil
}

func (e *encoder) rightSide(half dialect.Half) string {
	if half.Op == "" {
		return " >= -" + quadratic.NoBound
	}
	return " " + strings.Replace(half.Op, "==", "=", 1) + " " + e.Number(half.Bound)
}

// writeVariables gives every variable a line of bounds.
func (e *encoder) writeVariables() {
	variables, semi := source.Thresholds(e.Model)
	for i, v := range variables {
		name := e.Variables[i]
		lower, upper := v.Range()
		lower, upper = linear.Outward(lower, upper, e.Holds)
		switch {
		case semi[i] && e.extras.thresholdsListed:
			list := map[model.Type]section{model.Continuous: semiWithThresholds, model.Integer: semiIntegers}[v.Type]
			e.writeLines(list, name+" >= "+e.Number(lower.Value))
			lower, v.Type = model.At(symbolic.Rat{}), model.Continuous
		case semi[i]:
			e.writeLines(semiContinuous, name)
		}
		e.writeLines(bounds, e.boundText(lower, "-inf")+" <= "+name+" <= "+e.boundText(upper, "+inf"))
		if v.Type == model.Binary && lower.Value.IsZero() && upper.Value.IsOne() {
			e.writeLines(binaries, name)
		} else if v.Type != model.Continuous { // some readers reset the bounds of a binary variable
			e.writeLines(generals, name)
		}
	}
	if e.unit != "" {
		e.writeLines(bounds, e.unit+" = 1")
	}
}

func (e *encoder) boundText(b model.Bound, none string) string {
	if !b.Finite {
		return none
	}
	return e.Number(b.Value)
}
