package nl

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/symbolic"
)

// extras is what an .nl file holds beyond a model. Variables and rows are numbered as in the model.
type extras struct {
	options     []int
	tolerance   float64
	flags       int
	functions   []function
	suffixes    []suffix
	duals       []entry
	defined     map[*symbolic.Expr]bool
	complements map[int]complement // by row; such a row is free in the model
	logical     []model.Constraint // only Name and Body are set
	objectives  []model.Objective  // all but the first
	rowsRead    int                // row suffixes number the logical rows from here
}

type function struct {
	name        string
	kind, arity int
}

type entry struct {
	index int
	value float64
}

type suffix struct {
	name    string
	kind    int
	entries []entry
}

// The bits of a suffix's kind.
const (
	onVariables = 0
	onRows      = 1
	onProblem   = 3
	onMask      = 3
	realValued  = 4
)

type complement struct{ flags, variable int }

// withTolerance, as the second option, says that a tolerance on bounds follows the options.
const withTolerance = 3

func extrasOf(m *model.Model) *extras {
	if x, ok := m.Extras.(*extras); ok {
		return x
	}
	return &extras{options: []int{1, 1, 0}, flags: 1}
}

// Options returns the options on the first line of the file that m came from, which a .sol file must echo.
// The tolerance counts only if the second option is 3.
func Options(m *model.Model) (options []int, tolerance float64) {
	x := extrasOf(m)
	return slices.Clone(x.options), x.tolerance
}

// sosSuffixes are the suffixes that declare SOS sets, and the others that belong to them.
var sosSuffixes = map[string]bool{"sosno": true, "sos": true, "ref": false, "sosref": false}

// sosMembers lists the nonzero values of the SOS suffixes, or nothing if they declare no set.
func (x *extras) sosMembers(names []string) (members []string) {
	declared := false
	for _, s := range x.suffixes {
		if declares, belongs := sosSuffixes[s.name]; belongs && s.kind&onMask == onVariables {
			for _, e := range s.entries {
				if e.value != 0 {
					declared = declared || declares
					members = append(members, fmt.Sprint(s.name, " ", e.value, " ", names[e.index]))
				}
			}
		}
	}
	if !declared {
		return nil
	}
	return members
}

// opaque takes the fingerprints of the parts by name, since a written file may number things differently.
func (x *extras) opaque(m *model.Model) (parts []model.OpaquePart) {
	names := m.VariableNames()
	add := func(kind model.PartKind, items []string) {
		if len(items) > 0 {
			slices.Sort(items)
			sum := sha256.Sum256(fmt.Appendf(nil, "%q", items))
			parts = append(parts, model.OpaquePart{Kind: kind, Fingerprint: sum})
		}
	}
	var complements, logical, functions, objectives []string
	for row, c := range x.complements {
		body := textOf(m.Constraints[row].Body, names)
		complements = append(complements, fmt.Sprintf("%q %d %s", names[c.variable], c.flags, body))
	}
	for _, row := range x.logical {
		logical = append(logical, symbolic.Format(row.Body, names))
	}
	for _, f := range x.functions {
		functions = append(functions, f.name)
	}
	for i, objective := range x.objectives {
		objectives = append(objectives, fmt.Sprint(i, objective.Maximize, textOf(objective.Expr, names)))
	}
	add(model.SOSSets, x.sosMembers(names))
	add(model.Complementarities, complements)
	add(model.LogicalRows, logical)
	add(model.ExternalFunctions, functions)
	add(model.FurtherObjectives, objectives)
	return parts
}

// textOf returns a function as text that does not depend on the order of the variables.
func textOf(e *symbolic.Expr, names []string) string {
	parts := linear.Split(e, nil)
	var terms []string
	for _, term := range parts.Terms {
		terms = append(terms, term.Coefficient.String()+"*"+names[term.Variable])
	}
	slices.Sort(terms)
	return fmt.Sprintf("%q %s %s", terms, parts.Constant, symbolic.Format(cmp.Or(parts.Rest, symbolic.Sum()), names))
}

// Advice describes the suffixes' values, for the comparison of two models. It leaves out those on the variables and
// rows that fail the tests.
func (x *extras) Advice(m *model.Model, variable, row func(name string) bool) (advice []string) {
	for _, s := range x.suffixes {
		for _, e := range s.entries {
			on, concerned := fmt.Sprint("objective ", e.index+1), true
			switch {
			case s.kind&onMask == onVariables:
				on, concerned = fmt.Sprintf("variable %q", m.Variables[e.index].Name), variable(m.Variables[e.index].Name)
			case s.kind&onMask == onRows && e.index < x.rowsRead:
				on, concerned = fmt.Sprintf("row %q", m.Constraints[e.index].Name), row(m.Constraints[e.index].Name)
			case s.kind&onMask == onRows:
				on = fmt.Sprint("logical row ", e.index-x.rowsRead+1)
			case s.kind&onMask == onProblem:
				on = "the problem"
			}
			if concerned {
				advice = append(advice, fmt.Sprintf("the suffix %s = %g on %s", s.name, e.value, on))
			}
		}
	}
	return advice
}

// Hints names the advice to solvers that only this format keeps.
func (x *extras) Hints() (hints []string) {
	if len(x.suffixes) > 0 {
		hints = append(hints, "suffixes")
	}
	if len(x.duals) > 0 {
		hints = append(hints, "dual start values")
	}
	return hints
}

// Extension names the format.
func (*extras) Extension() string { return ".nl" }

// WithRowSuffix returns a copy of m in which the given rows have a value of a whole-number suffix.
func WithRowSuffix(m *model.Model, name string, rows []int, value int) *model.Model {
	if _, fromNL := m.Extras.(*extras); !fromNL && len(m.Opaque) > 0 {
		return m // only its own extras hold those parts, and Encode refuses them
	}
	x, marked := *extrasOf(m), suffix{name: name, kind: onRows}
	x.suffixes = nil
	for _, s := range extrasOf(m).suffixes {
		s.entries = slices.Clone(s.entries)
		for i, e := range s.entries {
			if s.kind&onMask == onRows && e.index >= x.rowsRead { // a logical row, which comes after all others
				s.entries[i].index += len(m.Constraints) - x.rowsRead
			}
		}
		if s.name == name && s.kind&onMask == onRows {
			marked = s
		} else {
			x.suffixes = append(x.suffixes, s)
		}
	}
	for _, row := range rows {
		marked.entries = append(marked.entries, entry{row, float64(value)})
	}
	x.suffixes, x.rowsRead = append(x.suffixes, marked), len(m.Constraints)
	copied := *m
	copied.Extras = &x
	return &copied
}
