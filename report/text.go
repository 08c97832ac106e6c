package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/plain"
	"github.com/grcfind/grcfind/symbolic"
)

// How much of a long list the text shows. JSON and HTML show all of it.
const (
	shownPremises = 12
	shownReasons  = 8
	shownDropped  = 4
)

// sheet collects lines of text. Each line is made safe for a terminal as a whole, so no field can be forgotten.
type sheet struct{ strings.Builder }

func (s *sheet) line(format string, args ...any) {
	s.WriteString(plain.Line(fmt.Sprintf(format, args...)) + "\n")
}

func (s *sheet) heading(format string, args ...any) {
	s.line("")
	s.line(format, args...)
}

func (s *sheet) send(w io.Writer) error {
	_, err := io.WriteString(w, s.String())
	return err
}

// AnalysisText writes the result of [grcfind.Analyze]: the bound before and after, then each kept row with its
// meaning and the rows that it follows from.
func AnalysisText(w io.Writer, a *grcfind.Analysis) error {
	var s sheet
	s.title(a)
	s.heading("Root bound before  %s", Number(a.RootBound.Before))
	s.line("Root bound after   %s", Number(a.RootBound.After))
	if a.Best != nil {
		s.line("Best point found   %s", Number(a.Best))
	}
	if a.GapClosed != nil {
		s.line("Root gap closed    %s", Percent(a.GapClosed))
	}
	kept, dropped := partition(a)
	switch {
	case len(kept) > 0:
		s.heading("Kept %s of %d proved:", count(len(kept), "row"), len(a.Constraints)+a.Omitted)
		s.candidates(kept)
	case len(dropped)+a.Omitted > 0:
		s.heading("No row was kept.")
	case a.Status != grcfind.StatusInfeasible:
		s.heading("No redundant row was found.")
	}
	s.variables(slices.DeleteFunc(slices.Clone(a.Variables), func(v grcfind.NewVariable) bool { return !v.Kept }))
	s.families(a.Families)
	s.dropped(dropped, a.Omitted)
	s.unproved(a.Unproved)
	s.heading("Took %.2f s, of which %.2f s to check proofs.", a.Seconds, a.ProofSeconds)
	return s.send(w)
}

// SuggestionsText writes the result of [grcfind.Suggest]: every candidate with its meaning.
func SuggestionsText(w io.Writer, a *grcfind.Analysis) error {
	var s sheet
	s.title(a)
	if len(a.Constraints) == 0 {
		s.heading("No redundant row was found.")
	} else {
		s.heading("Proved %s, not tested at the root:", count(len(a.Constraints)+a.Omitted, "row"))
		s.candidates(a.Constraints)
	}
	if a.Omitted > 0 {
		s.heading("  and %d more.", a.Omitted)
	}
	s.variables(a.Variables)
	s.unproved(a.Unproved)
	return s.send(w)
}

// RulesText lists rules by family.
func RulesText(w io.Writer, rules []grcfind.RuleInfo) error {
	var s sheet
	s.line("%s, all valid.", count(len(rules), "rule"))
	for _, family := range groups(rules, func(r grcfind.RuleInfo) string { return r.Family }) {
		s.heading("%s", family[0].Family)
		for _, r := range family {
			s.line("  %s (%s)", r.Name, r.File)
			s.line("      %s", strings.Join(strings.Fields(r.Meaning), " "))
		}
	}
	return s.send(w)
}

// SolutionText writes the result of [grcfind.Solve]. order holds the variables' names as the model lists them; with
// nil they are sorted.
func SolutionText(w io.Writer, solution *grcfind.Solution, order []string) error {
	var s sheet
	outcome := string(solution.Status)
	if reason := string(solution.Reason); reason != "" && reason != outcome && solution.Reason != grcfind.ReasonProved {
		outcome = "stopped (" + reason + ")"
	}
	s.line("%s: %s", solution.Model, strings.ReplaceAll(outcome, "_", " "))
	s.heading("Objective   %s", Number(solution.Objective))
	s.line("Bound       %s", Number(solution.Bound))
	s.line("Gap         %s", Percent(solution.Gap))
	s.line("Root bound  %s", Number(solution.RootBound))
	s.line("Rows added  %d", solution.Rows)
	s.line("Nodes       %d", solution.Nodes)
	s.line("Time        %.2f s", solution.Seconds)
	if len(solution.Values) == 0 {
		return s.send(w)
	}
	if order == nil {
		order = slices.Sorted(maps.Keys(solution.Values))
	}
	const widestColumn = 40
	width := 0
	for _, name := range order {
		width = max(width, min(utf8.RuneCountInString(name), widestColumn))
	}
	s.heading("Solution:")
	for _, name := range order {
		if value, ok := solution.Values[name]; ok {
			s.line("  %-*s  %s", width, name, Number(&value))
		}
	}
	return s.send(w)
}

func (s *sheet) title(a *grcfind.Analysis) {
	s.line("%s: %s", a.Model, size(a))
	if text := outcome(a); text != "" {
		s.line("%s", text)
	}
}

// candidates states each meaning and reason once, above the rows that share them.
func (s *sheet) candidates(rows []grcfind.Candidate) {
	for _, group := range groups(rows, func(c grcfind.Candidate) string { return c.Rule + "\x00" + c.Meaning + "\x00" + c.Reason }) {
		s.heading("  %s (%s)", strings.Join(strings.Fields(group[0].Meaning), " "), origin(group[0]))
		if group[0].Kept && group[0].Reason != "" {
			s.line("  Kept: %s", group[0].Reason)
		}
		for _, c := range group {
			s.line("    %s: %s", c.Name, c.Expr)
			if len(c.From) > 0 {
				s.line("        from %s", some(c.From, shownPremises))
			}
			for _, step := range c.Derivation {
				s.line("        %s", step)
			}
		}
	}
}

func origin(c grcfind.Candidate) string {
	if c.Rule == "" || c.Rule == c.Family {
		return c.Family
	}
	return c.Family + ", " + c.Rule
}

func (s *sheet) variables(variables []grcfind.NewVariable) {
	if len(variables) > 0 {
		s.heading("New variables:")
	}
	for _, v := range variables {
		s.line("  %s = %s, %s", symbolic.QuoteName(v.Name), v.Definition, domain(v))
	}
}

func (s *sheet) families(families []grcfind.FamilyGain) {
	if families = gainful(families); len(families) < 2 {
		return
	}
	s.heading("Share of the gain:")
	for _, f := range families {
		s.line("  %-14s %6s  %s", f.Family, Percent(&f.Share), count(f.Kept, "row"))
	}
}

func gainful(families []grcfind.FamilyGain) []grcfind.FamilyGain {
	return slices.DeleteFunc(slices.Clone(families), func(f grcfind.FamilyGain) bool { return f.Kept == 0 })
}

func (s *sheet) dropped(rows []grcfind.Candidate, omitted int) {
	if len(rows)+omitted == 0 {
		return
	}
	s.heading("Dropped %s:", count(len(rows)+omitted, "row"))
	for i, group := range groups(rows, func(c grcfind.Candidate) string { return c.Reason }) {
		if i >= shownReasons {
			omitted += len(group)
			continue
		}
		names := make([]string, len(group))
		for j, c := range group {
			names[j] = c.Name
		}
		s.line("  %s: %s", some(names, shownDropped), group[0].Reason)
	}
	if omitted > 0 {
		s.line("  %d not listed here", omitted)
	}
}

func (s *sheet) unproved(rules []string) {
	if len(rules) > 0 {
		s.heading("Matched but unproved, so not used: %s", strings.Join(rules, ", "))
	}
}

// groups gathers the items that share a key, in the order of first appearance.
func groups[T any](items []T, key func(T) string) [][]T {
	var all [][]T
	place := map[string]int{}
	for _, item := range items {
		k := key(item)
		if _, ok := place[k]; !ok {
			place[k] = len(all)
			all = append(all, nil)
		}
		all[place[k]] = append(all[place[k]], item)
	}
	return all
}
