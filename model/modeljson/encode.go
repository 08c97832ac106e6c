package modeljson

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// Encode writes a model with one variable or row a line. Every number is exact.
func Encode(m *model.Model) ([]byte, error) {
	if err := naming.CheckPortable(m, model.Conditions{}); err != nil {
		return nil, err
	}
	names := m.VariableNames()
	var unreadable error
	notation := symbolic.Notation{
		Variable: func(i int) string { return symbolic.QuoteName(names[i]) },
		Function: func(name string) string {
			if strings.Contains(name, ":") { // an imported function or a string
				return symbolic.QuoteName(name)
			}
			if !symbolic.IsWrittenFunction(name) {
				unreadable = fmt.Errorf("the JSON format has no function %.80q", name)
			}
			return name
		},
	}

	var out bytes.Buffer
	out.WriteString("{\n  \"name\": " + quote(m.Name))
	if m.Description != "" {
		out.WriteString(",\n  \"description\": " + quote(m.Description))
	}
	if len(m.Parameters) > 0 && !shadowsParameter(m) {
		notation.Parameter = symbolic.QuoteName
		writeSection(&out, "parameters", "{}", m.Parameters, func(p model.Parameter) string {
			return quote(p.Name) + ": " + numberText(p.Value)
		})
	}
	writeSection(&out, "variables", "[]", variablesOf(m), variableText)
	if m.Objective != nil {
		out.WriteString(",\n  \"objective\": {" + nameField(m.Objective.Name) + `"sense": "` + m.Sense() + `", "expr": `)
		out.WriteString(quote(notation.Format(m.Objective.Expr)) + "}")
	}
	writeSection(&out, "constraints", "[]", rowTexts(m, notation), func(line string) string { return line })
	if sets := m.Conditions().Sets; len(sets) > 0 {
		writeSection(&out, "sos", "[]", sets, func(set model.SOS) string { return setLine(set, names) })
	}
	out.WriteString("\n}\n")
	if unreadable != nil {
		return nil, unreadable
	}
	return out.Bytes(), nil
}

// variablesOf returns the variables with the types and bounds that the file gives them.
func variablesOf(m *model.Model) []model.Variable {
	variables, semi := source.Thresholds(m)
	semiType := map[model.Type]model.Type{model.Continuous: semiContinuous, model.Integer: semiInteger}
	for i := range semi {
		variables[i].Type = semiType[variables[i].Type]
	}
	return variables
}

// rowTexts returns the rows, and after them the indicator rows.
func rowTexts(m *model.Model, notation symbolic.Notation) (lines []string) {
	partners, taken := map[int]string{}, naming.Set{}
	for _, pair := range m.Conditions().Complements {
		partners[pair.Row] = m.Variables[pair.Variable].Name
	}
	for i, c := range m.Constraints {
		text := quote(c.FormatWith(notation.Format))
		if partner, paired := partners[i]; paired {
			text = quote(notation.Format(c.Body)) + `, "complements": ` + quote(partner)
		} else if c.IsFree() {
			text = quote(notation.Format(c.Body)) + `, "free": true`
		}
		if taken[c.Name] = true; c.Redundant {
			text += `, "redundant": true`
		}
		lines = append(lines, "{"+nameField(c.Name)+`"expr": `+text+"}")
	}
	for _, indicator := range m.Conditions().Indicators {
		row := indicator.Row
		if row.IsFree() {
			continue
		}
		if row.Name != "" {
			row.Name = taken.Fresh(row.Name)
		}
		when := fmt.Sprint(notation.Variable(indicator.Variable), " == ", source.SwitchValue(indicator))
		then := row.FormatWith(notation.Format)
		lines = append(lines, "{"+nameField(row.Name)+`"if": `+quote(when)+`, "expr": `+quote(then)+"}")
	}
	return lines
}

func setLine(set model.SOS, names []string) string {
	var members, weights []string
	for place, member := range set.Members {
		members, weights = append(members, quote(names[member])), append(weights, numberText(set.Weight(place)))
	}
	return fmt.Sprintf(`{%s"type": %d, "members": [%s], "weights": [%s]}`,
		nameField(set.Name), set.Type, strings.Join(members, ", "), strings.Join(weights, ", "))
}

// shadowsParameter reports whether an added variable took a parameter's name. Values are then written in place.
func shadowsParameter(m *model.Model) bool {
	taken := naming.Set{}
	for _, p := range m.Parameters {
		taken[p.Name] = true
	}
	return slices.ContainsFunc(m.Variables, func(v model.Variable) bool { return taken[v.Name] })
}

func writeSection[T any](out *bytes.Buffer, key, brackets string, items []T, line func(T) string) {
	out.WriteString(",\n  \"" + key + "\": " + brackets[:1])
	for i, item := range items {
		if i > 0 {
			out.WriteByte(',')
		}
		out.WriteString("\n    ")
		out.WriteString(line(item))
	}
	if len(items) > 0 {
		out.WriteString("\n  ")
	}
	out.WriteString(brackets[1:])
}

func nameField(name string) string {
	if name == "" {
		return ""
	}
	return `"name": ` + quote(name) + ", "
}

func variableText(v model.Variable) string {
	text := `{"name": ` + quote(v.Name)
	if v.Type != model.Continuous {
		text += `, "type": "` + typeNames[v.Type] + `"`
	}
	if v.Lower.Finite {
		text += `, "lower": ` + numberText(v.Lower.Value)
	}
	if v.Upper.Finite {
		text += `, "upper": ` + numberText(v.Upper.Value)
	}
	if start, ok := source.Start(v); ok {
		text += `, "start": ` + numberText(start)
	}
	return text + "}"
}

func numberText(value symbolic.Rat) string {
	if text, ok := value.DecimalString(); ok {
		return text
	}
	return quote(value.String())
}

func quote(text string) string {
	var quoted strings.Builder
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // a string always encodes
	return strings.TrimSuffix(quoted.String(), "\n")
}
