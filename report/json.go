package report

import (
	"encoding/json"
	"io"
	"slices"

	"github.com/grcfind/grcfind"
)

// AnalysisJSON writes an analysis as one JSON object. An empty list is [], never null.
func AnalysisJSON(w io.Writer, analysis *grcfind.Analysis) error {
	a := *analysis
	a.Variables, a.Families = list(a.Variables), list(a.Families)
	a.Unproved, a.Warnings = list(a.Unproved), list(a.Warnings)
	a.Constraints = list(slices.Clone(a.Constraints))
	for i := range a.Constraints {
		a.Constraints[i].From = list(a.Constraints[i].From)
	}
	return writeJSON(w, struct {
		grcfind.Analysis
		RowFamilies []familyJSON `json:"row_families"`
	}{a, familiesJSON(analysis)})
}

// SolutionJSON writes a solution as one JSON object. An empty list or map is [] or {}, never null.
func SolutionJSON(w io.Writer, solution *grcfind.Solution) error {
	s := *solution
	s.Warnings = list(s.Warnings)
	if s.Values == nil {
		s.Values = map[string]float64{}
	}
	return writeJSON(w, s)
}

// IncumbentJSON writes a point as one JSON object, whose field "solution" is that of [SolutionJSON].
func IncumbentJSON(w io.Writer, point grcfind.Incumbent) error { return writeJSON(w, point) }

// RulesJSON writes a list of rules as one JSON object.
func RulesJSON(w io.Writer, rules []grcfind.RuleInfo) error {
	return writeJSON(w, map[string]any{"version": grcfind.ResultVersion, "rules": list(rules)})
}

func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
