package snippet

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/indexed"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	// word matches an index that is certainly a string, in quotes or not.
	word = regexp.MustCompile(`^(?:'[^']*'|"[^"]*"|[\pL_][\pL\pN_ .+-]*)$`)
	// notWords are what Python prints for other things than strings.
	notWords = []string{"None", "True", "False", "inf", "nan"}
	// The forms that a variable's name may have once its indices are rubbed out.
	subscriptedForm = regexp.MustCompile(`^[A-Za-z]\w*(\[,*\])?$`)
	pathForm        = regexp.MustCompile(`^[A-Za-z]\w*(\[,*\])?(\.[A-Za-z]\w*(\[,*\])?)*$`)
)

// indexing is how a language writes a family of rows as one constraint.
type indexing struct {
	// form matches the names of the variables that it can index.
	form *regexp.Regexp
	// quote writes a string. It is nil if a name does not tell how.
	quote func(string) string
	// added refers to a new variable by an expression for its name. It is nil if the language has no such means.
	added func(name string) string
	// own refers to a variable of the model, given as code.
	own   func(name string) string
	write func(s *snippet, name string, f family)
}

// family is a family of rows in a language's spelling.
type family struct {
	*indexed.Family
	// keys holds the values of each member's indices, and data its numbers.
	keys, data [][]string
	// variables spells the slots that are variables.
	variables []string
	literal   func(index string) string
}

func (f family) list(axis indexed.Axis) string {
	values := make([]string, len(axis))
	for i, value := range axis {
		values[i] = f.literal(value)
	}
	return strings.Join(values, ", ")
}

// spell returns false if the language cannot index the family's variables.
func (x *indexing) spell(f *indexed.Family, allows func(identifier string) bool) (spelt family, ok bool) {
	spelt, ok = family{Family: f, variables: make([]string, len(f.Slots))}, true
	literal := func(index string) string {
		if number.MatchString(index) {
			return index
		}
		if x.quote == nil || !word.MatchString(index) || slices.Contains(notWords, index) {
			ok = false
			return ""
		}
		if index[0] == '\'' || index[0] == '"' {
			index = index[1 : len(index)-1]
		}
		return x.quote(index)
	}
	spelt.literal = literal
	for i, slot := range f.Slots {
		switch form := strings.Join(slot.Around, ""); {
		case slot.Around == nil:
		case slot.IsAdded() && slot.Subscripts[0].Literal != "":
			spelt.variables[i] = x.own(slot.Subscripts[0].Literal)
		case slot.IsAdded() && x.added != nil:
			spelt.variables[i] = x.added(f.Indices[slot.Subscripts[0].Index])
		case x.form.MatchString(form) && !slices.ContainsFunc(strings.Split(form, "."), func(part string) bool {
			return !allows(baseName(part))
		}):
			spelt.variables[i] = x.own(slot.Name(f.Indices, literal))
		default:
			ok = false
		}
	}
	for _, member := range f.Members {
		var key, data []string
		for _, index := range member.At {
			key = append(key, literal(index))
		}
		for _, datum := range member.Data {
			data = append(data, datum.String())
		}
		spelt.keys, spelt.data = append(spelt.keys, key), append(spelt.data, data)
	}
	return spelt, ok
}

// printer returns one for the family's slots, given how to refer to a number.
func (f family) printer(s *snippet, datum func(place int) string) func(*symbolic.Expr) string {
	p := s.Printer
	p.Variable = func(slot int) string {
		if f.Slots[slot].Around == nil {
			return datum(f.Slots[slot].Datum)
		}
		return f.variables[slot]
	}
	return func(e *symbolic.Expr) string {
		text := p.Format(e)
		s.Err = p.Err
		return text
	}
}

func tuple(items ...string) string {
	if len(items) == 1 {
		return items[0]
	}
	return "(" + strings.Join(items, ", ") + ")"
}

// overTuples returns the symbols, and the set that they run over, with the numbers as further indices.
func (f family) overTuples(run, set string) string {
	if axes := f.Axes(); axes != nil && len(f.Data) == 0 {
		parts := make([]string, len(axes))
		for k, axis := range axes {
			parts[k] = f.Indices[k] + " in " + fmt.Sprintf(set, f.list(axis))
			if first, last, isRun := axis.Run(); isRun {
				parts[k] = f.Indices[k] + " in " + fmt.Sprintf(run, first, last)
			}
		}
		return strings.Join(parts, ", ")
	}
	members := make([]string, len(f.keys))
	for i := range members {
		members[i] = tuple(slices.Concat(f.keys[i], f.data[i])...)
	}
	return tuple(slices.Concat(f.Indices, f.Data)...) + " in " + fmt.Sprintf(set, strings.Join(members, ", "))
}

func pyomoSets(f family) string {
	var sets, keys []string
	for _, axis := range f.Axes() {
		set := "[" + f.list(axis) + "]"
		if first, last, isRun := axis.Run(); isRun {
			set = fmt.Sprintf("range(%d, %d)", first, last+1)
		}
		sets = append(sets, set)
	}
	if sets != nil {
		return strings.Join(sets, ", ")
	}
	for _, key := range f.keys {
		keys = append(keys, tuple(key...))
	}
	return "[" + strings.Join(keys, ", ") + "]"
}

var pyomoIndexing = &indexing{
	form: pathForm, quote: strconv.Quote,
	added: func(name string) string { return "model.component(" + name + ")" },
	own:   func(name string) string { return "model." + name },
	write: func(s *snippet, name string, f family) {
		sets, table := pyomoSets(f), ""
		if len(f.Data) > 0 {
			entries := make([]string, len(f.keys))
			for i, key := range f.keys {
				entries[i] = tuple(key...) + ": " + tuple(f.data[i]...)
			}
			table = s.speller.Fresh(name + "_data")
			s.line("%s = {%s}", table, strings.Join(entries, ", "))
			sets = "list(" + table + ")"
		}
		format := f.printer(s, func(place int) string {
			entry := table + "[" + strings.Join(f.Indices, ",") + "]"
			if len(f.Data) > 1 {
				entry += fmt.Sprintf("[%d]", place)
			}
			return entry
		})
		rule := f.FormatWith(format)
		if f.Lower != nil {
			rule = tuple(format(f.Lower), format(f.Row.Body), format(f.Upper))
		}
		s.line("model.%s = pyo.Constraint(%s, rule=lambda model, %s: %s)", name, sets, strings.Join(f.Indices, ", "), rule)
	},
}

var amplIndexing = &indexing{
	form:  subscriptedForm,
	quote: func(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" },
	own:   func(name string) string { return name },
	write: func(s *snippet, name string, f family) {
		format := f.printer(s, func(place int) string { return f.Data[place] })
		s.line("subject to %s {%s}: %s;", name, f.overTuples("%d..%d", "{%s}"), f.FormatWith(format))
	},
}

// jumpIndexing takes only numbers: a name does not tell a string from a symbol.
var jumpIndexing = &indexing{
	form: subscriptedForm,
	own:  func(name string) string { return "model[:" + baseName(name) + "]" + name[len(baseName(name)):] },
	write: func(s *snippet, name string, f family) {
		format := f.printer(s, func(place int) string { return f.Data[place] })
		s.line("@constraint(model, %s[%s], %s)", name, f.overTuples("%d:%d", "Any[%s]"), f.FormatWith(format))
	},
}

// family writes the rows of a family: as one constraint if the language can, and else one by one.
func (s *snippet) family(lang language, f *indexed.Family, rows []model.Constraint) {
	if lang.indexing != nil && len(f.Members) > 1 {
		for _, symbols := range [][]string{f.Indices, f.Data} {
			for i := range symbols {
				symbols[i] = lang.symbolPrefix + symbols[i]
			}
		}
		if spelt, ok := lang.indexing.spell(f, lang.alphabet.Allows); ok {
			lang.indexing.write(s, s.speller.Fresh(rows[f.First()].Name), spelt)
			return
		}
	}
	for _, member := range f.Members {
		lang.row(s, s.speller.Fresh(rows[member.Row].Name), rows[member.Row])
	}
}
