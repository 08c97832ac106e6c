package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/plain"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/indexed"
	"github.com/grcfind/grcfind/symbolic"
)

// rowFamily is the rows of one rule that differ only in their indices and numbers.
type rowFamily struct {
	indexed.Family
	// Rows are in the order of Members.
	Rows []grcfind.Candidate
	// Name is that of the first row in the stronger model.
	Name string
}

// gatherer finds the families of an analysis's rows.
type gatherer struct {
	indexed.Vocabulary
	// arrays holds the new variables that are shown over indices, under names that the stronger model does not have.
	arrays []indexed.Array
}

func newGatherer(a *grcfind.Analysis) gatherer {
	g := gatherer{Vocabulary: indexed.Vocabulary{Names: slices.Clone(a.Names), Own: len(a.Names), Underscores: true}}
	if a.Original == nil || a.Names == nil {
		return g
	}
	g.Own = len(a.Original.Variables)
	taken := map[string]bool{}
	for _, name := range a.Names[:g.Own] {
		stem, _, _ := strings.Cut(name, "[")
		taken[stem] = true
	}
	kept, _ := partition(a)
	g.arrays = g.IndexAdded(asWritten(kept), func(stem string, _ [][]string) (string, bool) {
		name := stem
		for n := 2; taken[name]; n++ {
			name = fmt.Sprint(stem, n)
		}
		taken[name] = true
		return name, true
	})
	return g
}

func asWritten(rows []grcfind.Candidate) []model.Constraint {
	written := make([]model.Constraint, len(rows))
	for i, c := range rows {
		written[i] = c.Row
	}
	return written
}

// glossary says which new variables stand behind each indexed name.
func (g gatherer) glossary(a *grcfind.Analysis) (lines []string) {
	definitions := map[string]*symbolic.Expr{}
	for _, v := range a.Variables {
		definitions[v.Name] = v.Expr
	}
	for _, array := range g.arrays {
		first := array.Variables[0]
		definition := printer{names: g.Names, mostTerms: shownTerms}.text(definitions[a.Names[first]])
		lines = append(lines, fmt.Sprintf("%s = %s, and %d more like it; the first is written as %s",
			g.Names[first], definition, len(array.Variables)-1, a.Names[first]))
	}
	return lines
}

// families gathers the rows of one rule, the largest family first. An analysis that was read from JSON has none.
func (g gatherer) families(rows []grcfind.Candidate) (families []rowFamily) {
	if rows[0].Row.Body == nil {
		return nil
	}
	for _, f := range indexed.Gather(asWritten(rows), g.Vocabulary) {
		family := rowFamily{Family: f, Name: rows[f.First()].Name}
		for _, member := range f.Members {
			family.Rows = append(family.Rows, rows[member.Row])
		}
		families = append(families, family)
	}
	slices.SortStableFunc(families, func(x, y rowFamily) int { return cmp.Compare(len(y.Rows), len(x.Rows)) })
	return families
}

// text returns the common form for a terminal.
func (f rowFamily) text() formula {
	p := f.printer()
	p.mostTerms = shownTerms
	return formula{p.scope, f.FormatWith(p.text)}
}

// Typeset returns the common form for the page.
func (f rowFamily) Typeset() typeset {
	p := f.printer()
	p.mostTerms = 2 * shownTerms
	return typeset{p.scope, markupOf(f.FormatWith(p.markup))}
}

func (f rowFamily) printer() printer {
	var variables []string
	names := f.Names()
	for i, slot := range f.Slots {
		if slot.Around != nil {
			variables = append(variables, names[i])
		}
	}
	return printer{names: names, scope: commonScope(variables)}
}

// Domain says what the indices and the numbers run over. It is empty for a family of one.
func (f rowFamily) Domain() string {
	const shownMembers, shownData = 3, 3
	if len(f.Members) == 1 {
		return ""
	}
	var keys, data []string
	for _, member := range f.Members {
		keys = append(keys, plain.Tuple(member.At...))
	}
	text := fmt.Sprintf("for %s = %s", plain.Tuple(f.Indices...), plain.Some(keys, shownMembers))
	if axes := f.Axes(); axes != nil {
		parts := make([]string, len(axes))
		for k, axis := range axes {
			if first, last, isRun := axis.Run(); isRun && len(axis) > 2 {
				parts[k] = fmt.Sprintf("%s = %d to %d", f.Indices[k], first, last)
				continue
			}
			if len(axis) > shownMembers+1 {
				axis = append(axis[:shownMembers-1:shownMembers-1], "...", axis[len(axis)-1])
			}
			parts[k] = fmt.Sprintf("%s in {%s}", f.Indices[k], strings.Join(axis, ", "))
		}
		text = "for " + strings.Join(parts, ", ")
	}
	for k, name := range f.Data {
		byValue := func(x, y indexed.Member) int { return x.Data[k].Cmp(y.Data[k]) }
		least := fmt.Sprintf("%.*g", formulaDigits, slices.MinFunc(f.Members, byValue).Data[k].Float())
		most := fmt.Sprintf("%.*g", formulaDigits, slices.MaxFunc(f.Members, byValue).Data[k].Float())
		if least == most {
			data = append(data, name+" near "+least)
		} else {
			data = append(data, name+" from "+least+" to "+most)
		}
	}
	if len(data) > 0 {
		text += ", with " + plain.Some(data, shownData)
	}
	return text
}

// Reach says how far the family holds.
func (f rowFamily) Reach() string { return Reach(f.Rows) }

// reachOf returns what all of some rows rest on, and whether all hold for any data, as far as that is known.
func reachOf(rows []grcfind.Candidate) (basis grcfind.Basis, forAnyData *bool) {
	order := []grcfind.Basis{grcfind.BasisRows, grcfind.BasisSigns, grcfind.BasisBounds, ""}
	basis, forAnyData = rows[0].RestsOn, rows[0].ForAnyData
	for _, c := range rows {
		if slices.Index(order, c.RestsOn) > slices.Index(order, basis) {
			basis = c.RestsOn
		}
		if c.ForAnyData != nil && !*c.ForAnyData {
			forAnyData = c.ForAnyData
		}
	}
	return basis, forAnyData
}

// Reach says in a few words how far all of some rows hold, or nothing if [grcfind.Generalize] has not found out.
func Reach(rows []grcfind.Candidate) string {
	basis, forAnyData := reachOf(rows)
	words := map[grcfind.Basis]string{
		grcfind.BasisRows:   "needs no bounds",
		grcfind.BasisSigns:  "needs only the variables' signs",
		grcfind.BasisBounds: "rests on the variables' bounds",
	}[basis]
	switch {
	case forAnyData == nil:
		return words
	case *forAnyData:
		return words + "; holds whatever the mutable parameters are"
	}
	return words + "; rests on the present parameters or fixed values"
}

// familyJSON is a family of kept rows in the JSON result.
type familyJSON struct {
	Name       string        `json:"name"`
	Family     string        `json:"family"`
	Rule       string        `json:"rule"`
	Expr       string        `json:"expr"`
	Indices    []string      `json:"indices"`
	Data       []string      `json:"data"`
	RestsOn    grcfind.Basis `json:"rests_on,omitempty"`
	ForAnyData *bool         `json:"for_any_data,omitempty"`
	Members    []memberJSON  `json:"members"`
}

type memberJSON struct {
	Row  string    `json:"row"`
	At   []string  `json:"at"`
	Data []float64 `json:"data"`
}

func familiesJSON(a *grcfind.Analysis) []familyJSON {
	all := []familyJSON{}
	kept, _ := partition(a)
	g := newGatherer(a)
	for _, rows := range byRule(kept) {
		for _, f := range g.families(rows) {
			names := f.Names()
			notation := symbolic.Notation{Variable: func(slot int) string { return names[slot] }}
			entry := familyJSON{
				Name: f.Name, Family: rows[0].Family, Rule: rows[0].Rule, Expr: f.FormatWith(notation.Format),
				Indices: list(f.Indices), Data: list(f.Data),
			}
			entry.RestsOn, entry.ForAnyData = reachOf(f.Rows)
			for i, member := range f.Members {
				data := []float64{}
				for _, datum := range member.Data {
					data = append(data, datum.Float())
				}
				entry.Members = append(entry.Members, memberJSON{f.Rows[i].Name, list(member.At), data})
			}
			all = append(all, entry)
		}
	}
	return all
}

// rowFamilies shows each family once, up to a limit.
func (s *sheet) rowFamilies(families []rowFamily, most int) {
	rest := 0
	for i, f := range families {
		if i >= most {
			rest += len(f.Rows)
			continue
		}
		label, row := f.Name, f.text()
		if len(f.Rows) > 1 {
			label += fmt.Sprintf(" (%d rows)", len(f.Rows))
		}
		if row.Scope != "" {
			label += ", in " + row.Scope
		}
		s.line("    %s: %s", label, row.Text)
		if notes := slices.DeleteFunc([]string{f.Domain(), f.Reach()}, isEmpty); len(notes) > 0 {
			s.line("        %s", strings.Join(notes, "; "))
		}
	}
	if rest > 0 {
		s.line("    and %s", count(rest, "more row"))
	}
}

func isEmpty(text string) bool { return text == "" }
