package gams

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

type encoder struct {
	dialect.Printer
	model       *model.Model
	extras      *extras
	speller     *naming.Speller
	variables   []model.Variable // under their identifiers
	semi        map[int]bool
	equations   []string
	entries     []string // the equations, each with the variable that it complements
	definitions strings.Builder
	degree      int
}

// Encode writes a model. Every number is exact. A range becomes two equations, and an objective that is no variable
// gets a variable and an equation; comments let Decode undo both, and restore the names that GAMS cannot spell.
func Encode(m *model.Model) ([]byte, error) {
	text, _, err := encode(m)
	return text, err
}

// Equations returns, for each row, the names of the equations that Encode makes of it.
func Equations(m *model.Model) ([][]string, error) {
	_, equations, err := encode(m)
	return equations, err
}

func encode(m *model.Model) (text []byte, equations [][]string, err error) {
	if err := naming.CheckPortable(m, model.Conditions{Indicators: m.Conditions().Indicators}); err != nil {
		return nil, nil, err
	}
	m, _ = linear.Moderated(m)
	e := &encoder{model: m}
	e.variables, e.semi = source.Thresholds(m)
	if e.extras, _ = m.Extras.(*extras); e.extras == nil {
		e.extras = &extras{}
	}
	e.Language, e.Variable = dialect.GAMS, func(i int) string { return e.variables[i].Name }
	e.speller = naming.NewSpeller(dialect.GAMSIdentifiers, e.extras.Taken...)
	var sets strings.Builder
	known, err := e.spellSets(&sets)
	if err != nil {
		return nil, nil, err
	}
	for name, identifier := range e.extras.Variables {
		if !isMember(identifier) {
			known[name] = cmp.Or(known[name], identifier)
		}
	}
	for i, identifier := range e.speller.SpellVariables(m, known) {
		e.variables[i].Name = identifier
	}
	equations = e.defineRows()
	goal := e.defineObjective()
	if e.Err != nil {
		return nil, nil, e.Err
	}
	var out strings.Builder
	out.WriteString(e.speller.Comments("*") + "$offListing\n$offDigit\n\n" + sets.String())
	e.writeDeclarations(&out)
	out.WriteString("\n" + e.definitions.String() + "\n")
	name := e.writeModel(&out)
	e.writeAttributes(&out)
	e.writeSolve(&out, name, goal)
	return []byte(out.String()), equations, nil
}

func (e *encoder) defineRows() (equations [][]string) {
	partners := map[int]string{}
	for _, pair := range e.model.Conditions().Complements {
		partners[pair.Row] = "." + e.Variable(pair.Variable)
	}
	for i, identifier := range e.speller.Spell(naming.OfRows(e.model.Constraints), e.extras.Rows) {
		row, first := e.model.Constraints[i], len(e.equations)
		for _, half := range dialect.Halves(row.Lower, row.Upper) {
			equation := identifier
			if half.Suffix != "" {
				equation = e.speller.Fresh(row.Name + half.Suffix)
			}
			e.speller.Note(naming.Row, equation, row.Name)
			e.define(equation, row.Body, half)
			e.entries[len(e.entries)-1] += partners[i]
		}
		equations = append(equations, e.equations[first:])
	}
	return equations
}

func (e *encoder) define(equation string, body *symbolic.Expr, half dialect.Half) {
	e.equations, e.entries = append(e.equations, equation), append(e.entries, equation)
	e.degree = max(e.degree, dialect.Degree(body))
	dialect.Wrap(&e.definitions, e.GAMSDefinition(equation, body, half))
}

// defineObjective returns the variable to optimise. GAMS wants one that is declared free and stands in an equation.
func (e *encoder) defineObjective() string {
	objective := cmp.Or(e.model.Objective, &model.Objective{Expr: symbolic.Sum()})
	if i := objective.Expr.Index; objective.Expr.Op == symbolic.OpVar && objective.Name == "" {
		isPlain := e.variables[i].Type == model.Continuous && !e.semi[i] && !isMember(e.Variable(i))
		holdsIt := func(c model.Constraint) bool { return mentions(c.Body, i) }
		if isPlain && slices.ContainsFunc(e.model.Constraints, holdsIt) {
			return e.Variable(i)
		}
	}
	goal := e.speller.Fresh("objvar")
	e.speller.Note(naming.Objective, goal, objective.Name)
	e.variables = append(e.variables, model.Variable{Name: goal})
	definition := symbolic.Sub(symbolic.Var(len(e.variables)-1), objective.Expr)
	e.define(e.speller.Fresh("objdef"), definition, dialect.Half{Op: "=="})
	return goal
}

func (e *encoder) writeDeclarations(out *strings.Builder) {
	var all []string
	byType := map[string][]string{}
	for i, v := range e.variables {
		if keyword := [...]string{model.Binary: "Binary", model.Integer: "Integer"}[v.Type]; !isMember(v.Name) {
			if e.semi[i] {
				keyword = [...]string{model.Continuous: "SemiCont", model.Integer: "SemiInt"}[v.Type]
			}
			all, byType[keyword] = append(all, v.Name), append(byType[keyword], v.Name)
		}
	}
	dialect.Declare(out, "Variables", all)
	for _, keyword := range []string{"Binary", "Integer", "SemiCont", "SemiInt"} {
		dialect.Declare(out, keyword+" Variables", byType[keyword])
	}
	dialect.Declare(out, "Equations", e.equations)
}

// writeAttributes gives both bounds to a variable whose type has defaults of its own. They depend on the version.
func (e *encoder) writeAttributes(out *strings.Builder) {
	for i, v := range e.variables {
		explicit := v.Type == model.Integer || e.semi[i] || isMember(v.Name)
		var statements []string
		lower, upper := v.Range()
		defaultLower, defaultUpper := model.Variable{Type: v.Type}.Range()
		if !lower.Equal(defaultLower) || explicit {
			statements = append(statements, attributeOf(v.Name, "lo")+" = "+dialect.BoundText(lower, "-inf")+";")
		}
		if !upper.Equal(defaultUpper) || explicit {
			statements = append(statements, attributeOf(v.Name, "up")+" = "+dialect.BoundText(upper, "inf")+";")
		}
		if start, ok := source.Start(v); ok {
			statements = append(statements, attributeOf(v.Name, "l")+" = "+start.String()+";")
		}
		if len(statements) > 0 {
			out.WriteString(strings.Join(statements, " ") + "\n")
		}
	}
	for _, statement := range e.extras.attributes {
		out.WriteString(statement + "\n")
	}
}

// writeModel returns the model's name. What the model does not hold is declared after it, and so is not among "all".
func (e *encoder) writeModel(out *strings.Builder) string {
	name, entries := e.extras.modelName, "all"
	if name == "" {
		name = e.speller.Fresh("m")
	}
	if len(e.model.Conditions().Complements) > 0 {
		entries = strings.Join(e.entries, ", ")
	}
	dialect.Wrap(out, "Model "+name+" / "+entries+" /;")
	for _, statement := range e.extras.declarations {
		out.WriteString(statement + "\n")
	}
	out.WriteByte('\n')
	return name
}

func (e *encoder) writeSolve(out *strings.Builder, name, goal string) {
	out.WriteByte('\n')
	for _, line := range slices.Concat(e.extras.directives, e.extras.settings) {
		out.WriteString(line + "\n")
	}
	sense := map[bool]string{false: "minimizing", true: "maximizing"}[e.model.Maximizes()]
	fmt.Fprintf(out, "Solve %s using %s %s %s;%s\n", name, e.modelType(), sense, goal, e.extras.epilogue)
}

// nonsmooth matches the calls that GAMS refuses in an NLP. No identifier is the name of a function.
var nonsmooth = regexp.MustCompile(
	`\b(abs|min|max|floor|ceil|mod|sign|gamma|loggamma|beta|logbeta|ifthen|rel_..|bool_(and|or|not))\(`)

// modelType returns the type that the model came with if that still holds it, and else the narrowest that does.
func (e *encoder) modelType() string {
	c := e.model.Conditions()
	isWhole := func(v model.Variable) bool { return v.Type != model.Continuous }
	types := []string{"LP", "LP", "QCP", "NLP", "RMINLP", "DNLP"}[e.degree:]
	switch {
	case len(c.Complements) > 0:
		return "MPEC"
	case len(c.Kinds()) > 0 || slices.ContainsFunc(e.variables, isWhole):
		types = []string{"MIP", "MIP", "MIQCP", "MINLP"}[e.degree:]
	case nonsmooth.MatchString(e.definitions.String()):
		types = []string{"DNLP", "RMINLP", "MINLP"}
	default:
		types = append(types, "MINLP")
	}
	if slices.Contains(types, e.extras.modelType) {
		return e.extras.modelType
	}
	return types[0]
}
