// Package baron writes BARON's .bar format. Redundant rows are declared relaxation-only, so BARON uses them for
// its bounds and keeps them out of its local searches.
package baron

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

var alphabet = naming.Alphabet{MaxLength: 50, IgnoresCase: true, Reserved: naming.Words(`options option bar_space_length
	binary_variables binary_variable binary_var integer_variables integer_variable integer_var positive_variables
	positive_variable positive_var variables variable var lower_bounds lower_bound upper_bounds upper_bound
	branching_priorities equations equation eqn rows constraints relaxation_only_equations convex_equations
	obj minimize maximize starting_point exp log ln inf`)}

type encoder struct {
	dialect.Printer
	model     *model.Model
	speller   *naming.Speller
	variables []string
	decimals  linear.Decimals
	out       strings.Builder
}

// Encode writes a model. BARON has no trigonometric functions, so a model with one is refused.
func Encode(m *model.Model) ([]byte, error) {
	if err := naming.CheckPortable(m, m.Conditions()); err != nil {
		return nil, err
	}
	if len(m.Variables) == 0 {
		return nil, errors.New("BARON needs a variable")
	}
	m, _ = linear.Moderated(m)
	e := &encoder{model: m, speller: naming.NewSpeller(alphabet), decimals: linear.Decimals{}}
	e.variables = e.speller.SpellVariables(m, nil)
	e.Language, e.Variable = language, func(i int) string { return e.variables[i] }
	e.writeVariables()
	e.writeRows()
	objective, sense := cmp.Or(m.Objective, &model.Objective{Expr: symbolic.Sum()}), "minimize"
	if objective.Maximize {
		sense = "maximize"
	}
	dialect.Wrap(&e.out, "\nOBJ: "+sense+" "+e.Format(objective.Expr)+";")
	e.writeSection("STARTING_POINT", func(v model.Variable) model.Bound {
		start, ok := source.Start(v)
		return model.Bound{Value: start, Finite: ok}
	})
	if e.Err != nil {
		return nil, e.Err
	}
	return []byte(e.speller.Comments("//") + e.out.String()), nil
}

func (e *encoder) writeVariables() {
	byType := map[model.Type][]string{}
	for i, v := range e.model.Variables {
		byType[v.Type] = append(byType[v.Type], e.variables[i])
	}
	dialect.Declare(&e.out, "BINARY_VARIABLES", byType[model.Binary])
	dialect.Declare(&e.out, "INTEGER_VARIABLES", byType[model.Integer])
	dialect.Declare(&e.out, "VARIABLES", byType[model.Continuous])
	e.writeSection("LOWER_BOUNDS", func(v model.Variable) model.Bound {
		lower, _ := v.Range()
		lower, _ = linear.Outward(lower, model.Bound{}, e.decimals.Holds)
		return lower
	})
	e.writeSection("UPPER_BOUNDS", func(v model.Variable) model.Bound {
		_, upper := v.Range()
		_, upper = linear.Outward(model.Bound{}, upper, e.decimals.Holds)
		return upper
	})
}

// writeSection lists a number for each variable that has one.
func (e *encoder) writeSection(keyword string, number func(model.Variable) model.Bound) {
	var lines strings.Builder
	for i, v := range e.model.Variables {
		if b := number(v); b.Finite {
			fmt.Fprintf(&lines, "%s: %s;\n", e.variables[i], e.decimals.Text(b.Value))
		}
	}
	if lines.Len() > 0 {
		fmt.Fprintf(&e.out, "\n%s {\n%s}\n", keyword, lines.String())
	}
}

// writeRows leaves out free rows, which BARON cannot state. Only numbers may stand beside a row's body.
func (e *encoder) writeRows() {
	declared := map[bool][]string{}
	var definitions strings.Builder
	for i, identifier := range e.speller.Spell(naming.OfRows(e.model.Constraints), nil) {
		row := e.model.Constraints[i]
		if row.IsFree() {
			continue
		}
		e.speller.Note(naming.Row, identifier, row.Name)
		declared[row.Redundant] = append(declared[row.Redundant], identifier)
		terms := []*symbolic.Expr{row.Body} // as a sum, so that a difference stays on the left
		if _, constant := symbolic.ExactValue(row.Body); constant {
			terms = append(terms, symbolic.Product(symbolic.Sum(), symbolic.Var(0)))
		}
		if row.IsEquality() && !e.decimals.Holds(row.Lower.Value) {
			terms = append(terms, symbolic.Const(row.Lower.Value.Neg()))
			row.Lower.Value, row.Upper.Value = symbolic.Rat{}, symbolic.Rat{}
		}
		row.Body = &symbolic.Expr{Op: symbolic.OpSum, Args: terms}
		row.Lower, row.Upper = linear.Outward(row.Lower, row.Upper, e.decimals.Holds)
		dialect.Wrap(&definitions, identifier+": "+row.FormatWith(e.Format)+";")
	}
	e.out.WriteByte('\n')
	dialect.Declare(&e.out, "EQUATIONS", declared[false])
	dialect.Declare(&e.out, "RELAXATION_ONLY_EQUATIONS", declared[true])
	e.out.WriteString("\n" + definitions.String())
}
