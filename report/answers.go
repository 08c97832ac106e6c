package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/plain"
)

// shownLines is how much of a table the text shows. JSON and HTML show all of it.
const shownLines = 30

// table is a part of an answer, for the text and for the page alike.
type table struct {
	Title, Lead string
	Header      []string
	Lines       [][]string
}

// answers returns what a solution says beyond its point.
func answers(s *grcfind.Solution) []table {
	return slices.Concat(conflictTables(s.Conflict), designTables(s), priceTables(s.Prices))
}

func conflictTables(c *grcfind.Conflict) []table {
	if c == nil {
		return nil
	}
	parts := table{Title: "Why it is infeasible"}
	for i, name := range c.Rows {
		text := ""
		if i < len(c.RowTexts) {
			text = withoutMiddle(strings.ReplaceAll(c.RowTexts[i], "`", ""))
		}
		parts.Lines = append(parts.Lines, []string{name, text})
	}
	for _, name := range c.Sets {
		parts.Lines = append(parts.Lines, []string{name, "an SOS set"})
	}
	for _, name := range c.SemiContinuous {
		parts.Lines = append(parts.Lines, []string{name, "is zero, or at least its threshold"})
	}
	parts.Lead = fmt.Sprintf("%s and %s cannot hold together. ",
		count(len(parts.Lines), "row"), count(len(c.Bounds), "bound"))
	if c.Irreducible {
		parts.Lead += "Each of them is needed for that."
	} else {
		parts.Lead += "Some of them may not be needed for that."
	}
	bounds := table{Title: "The bounds in the conflict"}
	for _, b := range c.Bounds {
		relation := map[string]string{"lower": ">= ", "upper": "<= "}[b.Side]
		bounds.Lines = append(bounds.Lines, []string{b.Variable, relation + Number(&b.Value)})
	}
	repairs := table{
		Title: "What would have to move", Lead: "Any one of these changes ends the conflict.",
		Header: []string{"", "from", "to", "and then"},
	}
	for _, r := range c.Repairs {
		what := fmt.Sprintf("the %s side of %s", r.Side, r.Row)
		if r.Row == "" {
			what = fmt.Sprintf("the %s bound of %s", r.Side, r.Variable)
		}
		outcome := map[bool]string{true: "the model is feasible", false: "another conflict may remain"}[r.Suffices]
		repairs.Lines = append(repairs.Lines, []string{what, Number(&r.Value), Number(&r.Needed), outcome})
	}
	return slices.Concat([]table{parts}, withLines(repairs, bounds))
}

// withoutMiddle shortens a long row, and keeps its side.
func withoutMiddle(text string) string {
	const head, tail = 70, 30
	if runes := []rune(text); len(runes) > head+tail+len(" ... ") {
		return string(runes[:head]) + " ... " + string(runes[len(runes)-tail:])
	}
	return text
}

func withLines(tables ...table) []table {
	return slices.DeleteFunc(tables, func(t table) bool { return len(t.Lines) == 0 })
}

func designTables(s *grcfind.Solution) []table {
	const shownChanges = 8
	t := table{Title: "The best designs", Header: []string{"", "objective", "unlike the first"}}
	switch {
	case slices.ContainsFunc(s.Solutions, func(d grcfind.Design) bool { return !d.Proved }):
		t.Lead = "The last search was stopped, so a better design may be missing."
	case s.NoOtherSolutions:
		t.Lead = "No other values of the integers are feasible."
	}
	for i, d := range s.Solutions {
		var changes []string
		for _, name := range d.Differs {
			changes = append(changes, name+" = "+Number(new(d.Values[name])))
		}
		t.Lines = append(t.Lines, []string{fmt.Sprint(i + 1), Number(&d.Objective), plain.Some(changes, shownChanges)})
	}
	return withLines(t)
}

func priceTables(p grcfind.Prices) []table {
	if p.NoDuals != "" {
		return []table{{Title: "Prices", Lead: "There are none, since " + p.NoDuals + "."}}
	}
	return withLines(table{
		Title: "Duals", Lines: nonzero(p.Duals),
		Lead: "The change of the objective per unit of a row's side, with the integers fixed. The others are 0.",
	}, table{
		Title: "Reduced costs", Lines: nonzero(p.ReducedCosts),
		Lead: "The change of the objective per unit of a variable's bound, or of an integer's value.",
	})
}

// values lists the best point in the given order of the variables, or by name if that is nil.
func values(s *grcfind.Solution, order []string) (lines [][]string) {
	if order == nil {
		order = slices.Sorted(maps.Keys(s.Values))
	}
	for _, name := range order {
		if value, ok := s.Values[name]; ok {
			lines = append(lines, []string{name, Number(&value)})
		}
	}
	return lines
}

// nonzero lists prices, the largest first.
func nonzero(prices map[string]float64) (lines [][]string) {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(prices)), func(name string) bool { return prices[name] == 0 })
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(math.Abs(prices[b]), math.Abs(prices[a])) })
	for _, name := range names {
		lines = append(lines, []string{name, fmt.Sprintf("%.6g", prices[name])})
	}
	return lines
}

func (s *sheet) tables(tables []table) {
	for _, t := range tables {
		s.heading("%s", strings.TrimSpace(t.Title+": "+t.Lead))
		lines := t.Lines[:min(len(t.Lines), shownLines)]
		if t.Header != nil {
			lines = append([][]string{t.Header}, lines...)
		}
		s.aligned(lines)
		if more := len(t.Lines) - shownLines; more > 0 {
			s.line("  and %d more, which --json and --html list", more)
		}
	}
}

// aligned writes lines of cells in columns.
func (s *sheet) aligned(lines [][]string) {
	const widestColumn = 50
	widths := map[int]int{}
	for _, cells := range lines {
		for k, cell := range cells {
			widths[k] = max(widths[k], min(utf8.RuneCountInString(cell), widestColumn))
		}
	}
	for _, cells := range lines {
		var line strings.Builder
		for k, cell := range cells {
			fmt.Fprintf(&line, "  %-*s", widths[k], cell)
		}
		s.line("%s", strings.TrimRight(line.String(), " "))
	}
}
