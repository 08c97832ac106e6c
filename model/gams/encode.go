package gams

import (
	"cmp"
	"fmt"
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
	equations   []string
	definitions strings.Builder
	degree      int
	nonsmooth   bool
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
	if err := naming.CheckPortable(m, m.Conditions()); err != nil {
		return nil, nil, err
	}
	m, _ = linear.Moderated(m)
	e := &encoder{model: m, speller: naming.NewSpeller(dialect.GAMSIdentifiers), variables: slices.Clone(m.Variables)}
	if e.extras, _ = m.Extras.(*extras); e.extras == nil {
		e.extras = &extras{}
	}
	e.Language, e.Variable = dialect.GAMS, func(i int) string { return e.variables[i].Name }
	for _, identifier := range e.extras.identifiers {
		e.speller.Claim(identifier)
	}
	for i, identifier := range e.speller.Spell(m.VariableNames(), e.extras.variables) {
		e.speller.Note(naming.Variable, identifier, m.Variables[i].Name)
		e.variables[i].Name = identifier
	}
	equations = e.defineRows()
	goal := e.defineObjective()
	if e.Err != nil {
		return nil, nil, e.Err
	}
	var out strings.Builder
	e.speller.WriteTable(&out, "*")
	out.WriteString("$offListing\n$offDigit\n\n")
	e.writeDeclarations(&out)
	out.WriteString("\n" + e.definitions.String() + "\n")
	e.writeAttributes(&out)
	e.writeSolve(&out, goal)
	return []byte(out.String()), equations, nil
}

func (e *encoder) defineRows() (equations [][]string) {
	for i, identifier := range e.speller.Spell(naming.OfRows(e.model.Constraints), e.extras.rows) {
		row, first := e.model.Constraints[i], len(e.equations)
		for _, half := range dialect.Halves(row.Lower, row.Upper) {
			equation := identifier
			if half.Suffix != "" {
				equation = e.speller.Fresh(row.Name + half.Suffix)
			}
			e.speller.Note(naming.Row, equation, row.Name)
			e.define(equation, row.Body, half)
		}
		equations = append(equations, e.equations[first:])
	}
	return equations
}

func (e *encoder) define(equation string, body *symbolic.Expr, half dialect.Half) {
	e.equations = append(e.equations, equation)
	e.degree, e.nonsmooth = max(e.degree, dialect.Degree(body)), e.nonsmooth || isNonsmooth(body)
	dialect.Wrap(&e.definitions, e.GAMSDefinition(equation, body, half))
}

var nonsmoothFunctions = naming.Words("abs min max floor ceil mod sign gamma loggamma beta logbeta")

func isNonsmooth(e *symbolic.Expr) bool {
	return e.Op == symbolic.OpCall && nonsmoothFunctions[e.Name] || slices.ContainsFunc(e.Args, isNonsmooth)
}

// defineObjective returns the variable to optimise. GAMS wants one that is declared free and stands in an equation.
func (e *encoder) defineObjective() string {
	objective := cmp.Or(e.model.Objective, &model.Objective{Expr: symbolic.Sum()})
	if goal := objective.Expr; goal.Op == symbolic.OpVar && objective.Name == "" && e.variables[goal.Index].Type == model.Continuous &&
		slices.ContainsFunc(e.model.Constraints, func(c model.Constraint) bool { return mentions(c.Body, goal.Index) }) {
		return e.Variable(goal.Index)
	}
	goal := e.speller.Fresh("objvar")
	e.speller.Note(naming.Objective, goal, objective.Name)
	e.variables = append(e.variables, model.Variable{Name: goal})
	e.define(e.speller.Fresh("objdef"), symbolic.Sub(symbolic.Var(len(e.variables)-1), objective.Expr), dialect.Half{Op: "=="})
	return goal
}

func (e *encoder) identifiers(keep func(model.Variable) bool) (identifiers []string) {
	for _, v := range e.variables {
		if keep(v) {
			identifiers = append(identifiers, v.Name)
		}
	}
	return identifiers
}

func (e *encoder) writeDeclarations(out *strings.Builder) {
	declare := func(keyword string, identifiers []string) {
		if len(identifiers) > 0 {
			dialect.Wrap(out, keyword+" "+strings.Join(identifiers, ", ")+";")
		}
	}
	declare("Variables", e.identifiers(func(model.Variable) bool { return true }))
	declare("Binary Variables", e.identifiers(func(v model.Variable) bool { return v.Type == model.Binary }))
	declare("Integer Variables", e.identifiers(func(v model.Variable) bool { return v.Type == model.Integer }))
	declare("Equations", e.equations)
}

// writeAttributes always gives an integer variable both bounds, since its default upper bound depends on the version.
func (e *encoder) writeAttributes(out *strings.Builder) {
	for _, v := range e.variables {
		var statements []string
		lower, upper := v.Range()
		defaultLower, defaultUpper := model.Variable{Type: v.Type}.Range()
		if !lower.Equal(defaultLower) || v.Type == model.Integer {
			statements = append(statements, v.Name+".lo = "+dialect.BoundText(lower, "-inf")+";")
		}
		if !upper.Equal(defaultUpper) || v.Type == model.Integer {
			statements = append(statements, v.Name+".up = "+dialect.BoundText(upper, "inf")+";")
		}
		if start, ok := source.Start(v); ok {
			statements = append(statements, v.Name+".l = "+start.String()+";")
		}
		if len(statements) > 0 {
			out.WriteString(strings.Join(statements, " ") + "\n")
		}
	}
	for _, statement := range e.extras.attributes {
		out.WriteString(statement + "\n")
	}
}

func (e *encoder) writeSolve(out *strings.Builder, goal string) {
	name, sense := e.extras.modelName, "minimizing"
	if name == "" {
		name = e.speller.Fresh("m")
	}
	if e.model.Maximizes() {
		sense = "maximizing"
	}
	fmt.Fprintf(out, "\nModel %s / all /;\n", name)
	for _, statement := range e.extras.settings {
		out.WriteString(statement + "\n")
	}
	fmt.Fprintf(out, "Solve %s using %s %s %s;%s\n", name, e.modelType(), sense, goal, e.extras.epilogue)
}

func (e *encoder) modelType() string {
	types := [...]string{"LP", "LP", "QCP", "NLP"}
	if slices.ContainsFunc(e.variables, func(v model.Variable) bool { return v.Type != model.Continuous }) {
		types = [...]string{"MIP", "MIP", "MIQCP", "MINLP"}
	} else if e.nonsmooth {
		return "DNLP"
	}
	if e.extras.nonlinearType {
		return types[dialect.BeyondQuadratic]
	}
	return types[e.degree]
}
