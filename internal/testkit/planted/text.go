package planted

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

var declaration = regexp.MustCompile(`^(\w+)(?::(binary|integer))?(?:\[(.*),(.*)\])?$`)

var types = map[string]model.Type{"binary": model.Binary, "integer": model.Integer}

// Written returns a small model for a test, and panics if it is malformed. Variables are declared as in
// "x[0,1] y[0,] free n:integer[-3,3]", and the objective as in "min x*y". An empty objective means none.
func Written(variables, objective string, rows ...string) *model.Model {
	m, places := &model.Model{Name: "written"}, map[string]int{}
	for j, word := range strings.Fields(variables) {
		parts := declaration.FindStringSubmatch(word)
		v := model.Variable{Name: parts[1], Type: types[parts[2]]}
		if parts[3] != "" {
			v.Lower = model.LowerBound(must(symbolic.ParseRat(parts[3])))
		}
		if parts[4] != "" {
			v.Upper = model.UpperBound(must(symbolic.ParseRat(parts[4])))
		}
		places[v.Name], m.Variables = j, append(m.Variables, v)
	}
	for i, row := range rows {
		m.Constraints = append(m.Constraints, must(model.ParseRow(fmt.Sprint("c", i+1), row, scope(places))))
	}
	if sense, text, found := strings.Cut(objective, " "); found {
		m.Objective = &model.Objective{Maximize: sense == "max", Expr: must(symbolic.Parse(text, scope(places)))}
	}
	return m
}

func scope(places map[string]int) symbolic.Scope {
	return func(name string) (*symbolic.Expr, bool) {
		j, ok := places[name]
		return symbolic.Var(j), ok
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
