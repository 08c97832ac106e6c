package planted

import (
	"encoding/json"
	"regexp"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
)

var declaration = regexp.MustCompile(`^(\w+)(?::(\w+))?(?:\[(.*),(.*)\])?$`)

// Written returns a small model for a test, and panics if it is malformed. Variables are declared as in
// "x[0,1] y[0,] free n:integer[-3,3]", and the objective as in "min x*y". An empty objective means none.
func Written(variables, objective string, rows ...string) *model.Model {
	declared, constraints := []any{}, []any{}
	for _, word := range strings.Fields(variables) {
		parts := declaration.FindStringSubmatch(word)
		v := map[string]any{"name": parts[1]}
		if parts[2] != "" {
			v["type"] = parts[2]
		}
		for i, side := range []string{"lower", "upper"} {
			if parts[3+i] != "" {
				v[side] = json.Number(parts[3+i])
			}
		}
		declared = append(declared, v)
	}
	for _, row := range rows {
		constraints = append(constraints, map[string]string{"expr": row})
	}
	document := map[string]any{"variables": declared, "constraints": constraints}
	if sense, expr, found := strings.Cut(objective, " "); found {
		document["objective"] = map[string]string{"sense": sense, "expr": expr}
	}
	text, err := json.Marshal(document)
	if err != nil {
		panic(err)
	}
	m, _, err := modelfile.Decode(modelfile.File{Path: "written.json", Data: text})
	if err != nil {
		panic(err)
	}
	return m
}
