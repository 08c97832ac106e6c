// Package snippet prints the variables and rows that were added to a model, to paste into the model's source in
// Pyomo, GAMS, AMPL or JuMP. A name only ever appears as a checked identifier or inside an escaped string.
package snippet

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/indexed"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/naming"
)

// language is how one modelling language refers to a variable, and declares variables and rows.
type language struct {
	dialect.Language
	alphabet  naming.Alphabet
	comment   string
	preamble  string
	reference func(name string) (text string, ok bool)
	variable  func(s *snippet, name string, v model.Variable)
	row       func(s *snippet, name string, c model.Constraint)
	// indexing is nil for GAMS, where a variable takes only indices from the sets that it was declared over.
	indexing *indexing
	// symbolPrefix keeps an index apart from the model's own entities, where the language gives it no scope.
	symbolPrefix string
}

var languages = map[string]language{"pyomo": pyomo, "gams": gams, "ampl": ampl, "jump": jump}

// Languages returns the names that Format takes.
func Languages() []string { return slices.Sorted(maps.Keys(languages)) }

type snippet struct {
	dialect.Printer
	speller *naming.Speller
	out     strings.Builder
}

func (s *snippet) line(format string, args ...any) { fmt.Fprintf(&s.out, format+"\n", args...) }

// Format returns the variables and rows that stronger has beyond those of original, which it must begin with.
// Rows that differ only in their indices and numbers become one indexed constraint.
func Format(languageName string, original, stronger *model.Model) (string, error) {
	return Annotated(languageName, original, stronger, func([]string) string { return "" })
}

// Annotated is [Format] with comments. Given the names of a constraint's rows, note completes "Each of these".
func Annotated(languageName string, original, stronger *model.Model, note func(rows []string) string) (string, error) {
	lang, known := languages[strings.ToLower(languageName)]
	if !known {
		return "", fmt.Errorf("unknown language %q; expected one of %s", languageName, strings.Join(Languages(), ", "))
	}
	first, firstRow := len(original.Variables), len(original.Constraints)
	if first > len(stronger.Variables) || firstRow > len(stronger.Constraints) {
		return "", fmt.Errorf("the stronger model does not extend the original")
	}
	s := &snippet{speller: naming.NewSpeller(lang.alphabet)}
	for _, v := range original.Variables {
		s.speller.Claim(baseName(v.Name))
	}
	for _, c := range original.Constraints {
		s.speller.Claim(baseName(c.Name))
	}
	references := make([]string, len(stronger.Variables))
	s.Language, s.Variable = lang.Language, func(i int) string {
		if references[i] == "" {
			references[i] = s.refer(lang, stronger.Variables[i].Name)
		}
		return references[i]
	}
	rows := slices.DeleteFunc(slices.Clone(stronger.Constraints[firstRow:]), model.Constraint.IsFree)
	vocabulary := indexed.Vocabulary{Names: stronger.VariableNames(), Own: first}
	s.declare(lang, stronger.Variables, rows, vocabulary)
	for i := first; i < len(references); i++ {
		references[i], _ = lang.reference(vocabulary.Names[i])
	}
	s.families(lang, indexed.Gather(rows, vocabulary), rows, note)
	if s.Err != nil || s.out.Len() == 0 {
		return "", s.Err
	}
	return lang.preamble + s.speller.Comments(lang.comment) + s.out.String(), nil
}

// declare declares the added variables, and puts the names that they get into the vocabulary.
func (s *snippet) declare(lang language, variables []model.Variable, rows []model.Constraint, v indexed.Vocabulary) {
	declared := map[int]bool{}
	if x := lang.indexing; x != nil && x.array != nil {
		fresh := func(stem string, at [][]string) (string, bool) {
			if !x.canWrite(slices.Concat(at...)...) {
				return "", false
			}
			return s.speller.Fresh(stem), true
		}
		for _, array := range append(v.FlattenAdded(fresh), v.IndexAdded(rows, fresh)...) {
			x.array(s, x, array, variables)
			for _, place := range array.Variables {
				declared[place] = true
			}
		}
	}
	for i := v.Own; i < len(variables); i++ {
		if !declared[i] {
			v.Names[i] = s.speller.Fresh(variables[i].Name)
			lang.variable(s, v.Names[i], variables[i])
		}
	}
}

// families writes those that have the same note together, below it.
func (s *snippet) families(lang language, all []indexed.Family, rows []model.Constraint, note func([]string) string) {
	noted := map[string][]*indexed.Family{}
	for i, f := range all {
		var names []string
		for _, member := range f.Members {
			names = append(names, rows[member.Row].Name)
		}
		text := note(names)
		noted[text] = append(noted[text], &all[i])
	}
	for _, text := range slices.Sorted(maps.Keys(noted)) {
		if text != "" {
			s.line("%s Each of these %s.", lang.comment, text)
		}
		for _, f := range noted[text] {
			s.family(lang, f, rows)
		}
	}
}

// refer falls back on a substitute, explained in a comment, for a name that the language cannot have.
func (s *snippet) refer(lang language, name string) string {
	text, ok := lang.reference(name)
	if !ok {
		text = s.speller.Fresh(name)
		s.speller.Note(naming.Variable, text, name)
	}
	return text
}
