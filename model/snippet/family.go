package snippet

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/internal/plain"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/indexed"
	"github.com/grcfind/grcfind/model/internal/dialect"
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
	// array declares new variables over indices. It is nil where they are declared one by one.
	array func(s *snippet, x *indexing, array indexed.Array, variables []model.Variable)
	// own refers to a variable of the model, given as code.
	own   func(name string) string
	write func(s *snippet, name string, f family)
}

// family is a family of rows in a language's spelling.
type family struct {
	*indexed.Family
	*indexing
	// variables spells the slots that are variables.
	variables []string
}

// canWrite reports whether the language has a literal for each index.
func (x *indexing) canWrite(indices ...string) bool {
	return !slices.ContainsFunc(indices, func(index string) bool {
		isString := x.quote != nil && word.MatchString(index) && !slices.Contains(notWords, index)
		return !isString && !number.MatchString(index)
	})
}

func (x *indexing) literal(index string) string {
	if number.MatchString(index) {
		return index
	}
	if index[0] == '\'' || index[0] == '"' {
		index = index[1 : len(index)-1]
	}
	return x.quote(index)
}

func (x *indexing) literals(indices []string) []string {
	literals := make([]string, len(indices))
	for i, index := range indices {
		literals[i] = x.literal(index)
	}
	return literals
}

// spell returns false if the language cannot index the family's variables.
func (x *indexing) spell(f *indexed.Family, allows func(identifier string) bool) (family, bool) {
	spelt := family{f, x, make([]string, len(f.Slots))}
	isReserved := func(part string) bool { return !allows(baseName(part)) }
	isUnwritable := func(s indexed.Subscript) bool { return s.Literal != "" && !x.canWrite(s.Literal) }
	for i, slot := range f.Slots {
		switch form := strings.Join(slot.Around, ""); {
		case slot.Around == nil:
		case slot.IsAdded() && slot.Subscripts[0].Literal != "":
			spelt.variables[i] = x.own(slot.Subscripts[0].Literal)
		case slot.IsAdded() && x.added != nil:
			spelt.variables[i] = x.added(f.Indices[slot.Subscripts[0].Index])
		case !x.form.MatchString(form), slices.ContainsFunc(strings.Split(form, "."), isReserved),
			slices.ContainsFunc(slot.Subscripts, isUnwritable):
			return spelt, false
		default:
			spelt.variables[i] = x.own(slot.Name(f.Indices, x.literal))
		}
	}
	return spelt, x.canWrite(slices.Concat(f.Keys()...)...)
}

func numbers(member indexed.Member) (texts []string) {
	for _, datum := range member.Data {
		texts = append(texts, datum.String())
	}
	return texts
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

// overTuples returns the symbols, and the set that they run over, with the numbers as further indices.
func (f family) overTuples(run, set string) string {
	if axes := f.Axes(); axes != nil && len(f.Data) == 0 {
		parts := make([]string, len(axes))
		for k, axis := range axes {
			parts[k] = f.Indices[k] + " in " + fmt.Sprintf(set, strings.Join(f.literals(axis), ", "))
			if first, last, isRun := axis.Run(); isRun {
				parts[k] = f.Indices[k] + " in " + fmt.Sprintf(run, first, last)
			}
		}
		return strings.Join(parts, ", ")
	}
	members := make([]string, len(f.Members))
	for i, member := range f.Members {
		members[i] = plain.Tuple(slices.Concat(f.literals(member.At), numbers(member))...)
	}
	return plain.Tuple(slices.Concat(f.Indices, f.Data)...) + " in " + fmt.Sprintf(set, strings.Join(members, ", "))
}

// pyomoSets returns the sets whose product is the keys.
func pyomoSets(x *indexing, keys [][]string) string {
	var sets, tuples []string
	for _, axis := range indexed.AxesOf(keys) {
		set := "[" + strings.Join(x.literals(axis), ", ") + "]"
		if first, last, isRun := axis.Run(); isRun {
			set = fmt.Sprintf("range(%d, %d)", first, last+1)
		}
		sets = append(sets, set)
	}
	if sets != nil {
		return strings.Join(sets, ", ")
	}
	for _, key := range keys {
		tuples = append(tuples, plain.Tuple(x.literals(key)...))
	}
	return "[" + strings.Join(tuples, ", ") + "]"
}

// pyomoArray declares added variables, which are all continuous, as one.
func pyomoArray(s *snippet, x *indexing, array indexed.Array, variables []model.Variable) {
	var bounds, entries []string
	for i, place := range array.Variables {
		v := variables[place]
		bounds = append(bounds, plain.Tuple(dialect.BoundText(v.Lower, "None"), dialect.BoundText(v.Upper, "None")))
		entries = append(entries, plain.Tuple(x.literals(array.At[i])...)+": "+bounds[i])
	}
	if bounds = slices.Compact(bounds); len(bounds) > 1 {
		bounds[0] = "{" + strings.Join(entries, ", ") + "}"
	}
	s.line("model.%s = pyo.Var(%s, bounds=%s)", array.Name, pyomoSets(x, array.At), bounds[0])
}

var pyomoIndexing = &indexing{
	form: pathForm, quote: strconv.Quote, array: pyomoArray,
	added: func(name string) string { return "model.component(" + name + ")" },
	own:   func(name string) string { return "model." + name },
	write: func(s *snippet, name string, f family) {
		sets, table := pyomoSets(f.indexing, f.Keys()), ""
		if len(f.Data) > 0 {
			entries := make([]string, len(f.Members))
			for i, member := range f.Members {
				entries[i] = plain.Tuple(f.literals(member.At)...) + ": " + plain.Tuple(numbers(member)...)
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
			rule = plain.Tuple(format(f.Lower), format(f.Row.Body), format(f.Upper))
		}
		indices := strings.Join(f.Indices, ", ")
		s.line("model.%s = pyo.Constraint(%s, rule=lambda model, %s: %s)", name, sets, indices, rule)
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
