package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/plain"
	"github.com/grcfind/grcfind/symbolic"
)

// How much of a long list the text shows. JSON and HTML show all of it.
const (
	shownRows     = 3
	shownFamilies = 4
	shownTerms    = 4
	shownPremises = 12
	shownReasons  = 3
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

// TextOptions shape the text of an analysis.
type TextOptions struct {
	// Brief shows a few rows of each rule, with short numbers. Otherwise every kept row is exact, and has its premises.
	Brief bool
	// Next holds what the reader can do next, a line each.
	Next []string
}

// Write writes the result of [grcfind.Analyze]: the verdict, the bound before and after, then each kept row under its
// rule's meaning, with the rows that it follows from.
func (o TextOptions) Write(w io.Writer, a *grcfind.Analysis) error {
	var s sheet
	s.title(a)
	if text := verdict(a); text != "" {
		s.heading("%s", text)
	}
	for _, step := range o.Next {
		s.line("  %s", step)
	}
	s.heading("Root bound before  %s", Number(a.RootBound.Before))
	s.line("Root bound after   %s", Number(a.RootBound.After))
	if a.Best != nil {
		s.line("Best point found   %s", Number(a.Best))
	}
	if a.GapClosed != nil {
		s.line("Root gap closed    %s", Percent(a.GapClosed))
	}
	kept, dropped := partition(a)
	added := slices.DeleteFunc(slices.Clone(a.Variables), func(v grcfind.NewVariable) bool { return !v.Kept })
	if len(kept) > 0 {
		s.heading("Kept %s of %d proved:", count(len(kept), "row"), len(a.Constraints)+a.Omitted)
	}
	if o.Brief {
		s.samples(a, kept, added)
		s.families(a.Families)
		if len(a.Constraints) > 0 {
			s.heading("--all lists every kept row exactly, and says why each row was kept or dropped.")
		}
	} else {
		s.candidates(a, kept)
		s.variables(added)
		s.families(a.Families)
		s.dropped(dropped, a.Omitted)
	}
	s.tables(conflictTables(a.Conflict))
	s.advice(whatToTry(a))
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
		s.candidates(a, a.Constraints)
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
	s.line("%s: %s", solution.Model, ending(solution))
	s.heading("Objective   %s", Number(solution.Objective))
	s.line("Bound       %s", Number(solution.Bound))
	s.line("Gap         %s", Percent(solution.Gap))
	s.line("Root bound  %s", Number(solution.RootBound))
	if solution.FoundBy != "" {
		s.line("Found by    %s", solution.FoundBy)
	}
	s.line("Rows added  %d", solution.Rows)
	s.line("Nodes       %d", solution.Nodes)
	s.line("Time        %.2f s", solution.Seconds)
	s.tables(answers(solution))
	if len(solution.Values) > 0 {
		s.heading("Solution:")
		s.aligned(values(solution, order))
	}
	return s.send(w)
}

func (s *sheet) title(a *grcfind.Analysis) {
	s.line("%s: %s", a.Model, size(a))
	if text := outcome(a); text != "" {
		s.line("%s", text)
	}
}

// rule states a rule's meaning once, above its rows.
func (s *sheet) rule(rows []grcfind.Candidate) {
	s.heading("  %s (%s)", origin(rows[0]), count(len(rows), "row"))
	s.line("  %s", meaningOf(rows))
}

// samples shows the largest families of each rule, and a few of the new variables.
func (s *sheet) samples(a *grcfind.Analysis, rows []grcfind.Candidate, added []grcfind.NewVariable) {
	g := newGatherer(a)
	for _, group := range byRule(rows) {
		s.rule(group)
		if families := g.families(group); families != nil {
			s.rowFamilies(families, shownFamilies)
			continue
		}
		for _, c := range group[:min(len(group), shownRows)] {
			s.line("    %s: %s", c.Name, c.Expr)
		}
		s.more(len(group))
	}
	if len(added) > 0 {
		s.heading("New variables:")
	}
	inArray := map[string]bool{}
	for i, line := range g.glossary(a)[:min(len(g.arrays), shownRows)] {
		s.line("    %s", line)
		for _, variable := range g.arrays[i].Variables {
			inArray[a.Names[variable]] = true
		}
	}
	added = slices.DeleteFunc(added, func(v grcfind.NewVariable) bool { return inArray[v.Name] })
	for _, v := range added[:min(len(added), shownRows)] {
		if v.Expr != nil {
			v.Definition = printer{names: a.Names, mostTerms: shownTerms}.text(v.Expr)
		}
		s.line("    %s = %s", v.Name, v.Definition)
	}
	s.more(len(added))
}

func (s *sheet) more(total int) {
	if total > shownRows {
		s.line("    and %d more", total-shownRows)
	}
}

// candidates lists rows exactly, and gives a reason once for a run of rows that share it.
func (s *sheet) candidates(a *grcfind.Analysis, rows []grcfind.Candidate) {
	g := newGatherer(a)
	for _, group := range byRule(rows) {
		s.rule(group)
		families := slices.DeleteFunc(g.families(group), func(f rowFamily) bool { return len(f.Rows) == 1 })
		if len(families) > 0 {
			s.rowFamilies(families, len(families))
			s.line("  One by one:")
		}
		for i, c := range group {
			if c.Kept && c.Reason != "" && (i == 0 || c.Reason != group[i-1].Reason) {
				s.line("  Kept: %s", c.Reason)
			}
			s.line("    %s: %s", c.Name, c.Expr)
			if c.Meaning != group[len(group)/2].Meaning {
				s.line("        %s", strings.Join(strings.Fields(c.Meaning), " "))
			}
			if len(c.From) > 0 {
				s.line("        from %s", plain.Some(c.From, shownPremises))
			}
			if reach := Reach(group[i : i+1]); reach != "" {
				s.line("        %s", reach)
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
	for _, ofRule := range groups(rows, origin) { // every rule is named, so that users find their own
		s.line("  %s (%s)", origin(ofRule[0]), count(len(ofRule), "row"))
		for i, group := range groups(ofRule, func(c grcfind.Candidate) string { return c.Reason }) {
			if i >= shownReasons {
				omitted += len(group)
				continue
			}
			names := make([]string, len(group))
			for j, c := range group {
				names[j] = c.Name
			}
			s.line("    %s: %s", plain.Some(names, shownDropped), group[0].Reason)
		}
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
