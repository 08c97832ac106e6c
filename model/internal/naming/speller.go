package naming

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model"
)

// Alphabet says what a language takes as an identifier: an ASCII letter, then letters, digits and underscores.
type Alphabet struct {
	Further     string // other characters allowed after the first
	MaxLength   int
	IgnoresCase bool
	Reserved    Set            // in lower case
	Misread     *regexp.Regexp // further names that some reader takes for something else; may be nil
}

// Words returns the set of the words in a text.
func Words(text string) Set {
	set := Set{}
	for word := range strings.FieldsSeq(text) {
		set[word] = true
	}
	return set
}

// IsLetter reports whether c is an ASCII letter.
func IsLetter(c rune) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

// IsWordPart reports whether c is an ASCII letter, a digit or an underscore.
func IsWordPart(c rune) bool { return IsLetter(c) || '0' <= c && c <= '9' || c == '_' }

func (a Alphabet) forbids(c rune) bool { return !IsWordPart(c) && !strings.ContainsRune(a.Further, c) }

// Allows reports whether name is an identifier.
func (a Alphabet) Allows(name string) bool {
	return name != "" && len(name) <= a.MaxLength && IsLetter(rune(name[0])) &&
		!strings.ContainsFunc(name, a.forbids) && !a.Reserved[strings.ToLower(name)] &&
		(a.Misread == nil || !a.Misread.MatchString(name))
}

// counterRoom is the length kept free for the number that tells similar names apart.
const counterRoom = 12

// nearest returns an identifier that recalls name.
func (a Alphabet) nearest(name string) string {
	if a.Allows(name) {
		return name
	}
	if strings.Contains(a.Further, "(") {
		name = strings.NewReplacer("[", "(", "]", ")", "'", "").Replace(name)
	}
	name = strings.Join(strings.FieldsFunc(name, a.forbids), "_")
	if name = name[:min(len(name), a.MaxLength-counterRoom)]; !a.Allows(name) {
		name = "n_" + name
	}
	return name
}

// Speller hands out distinct identifiers, and notes those that differ from the names that they stand for.
type Speller struct {
	Alphabet
	taken   Set
	counter int
	entries []string
}

// Spelling is how the file that a model came from spelled it.
type Spelling struct {
	Variables, Rows map[string]string // the identifier of each name
	Taken           []string          // everything that the file declares
}

// NewSpeller returns a speller that has claimed some identifiers.
func NewSpeller(a Alphabet, taken ...string) *Speller {
	s := &Speller{Alphabet: a, taken: Set{}}
	for _, identifier := range taken {
		s.Claim(identifier)
	}
	return s
}

// Claim takes an identifier, and reports whether it was free.
func (s *Speller) Claim(identifier string) bool {
	if s.IgnoresCase {
		identifier = strings.ToLower(identifier)
	}
	free := !s.taken[identifier]
	s.taken[identifier] = true
	return free
}

// Fresh takes an identifier that recalls wish.
func (s *Speller) Fresh(wish string) string {
	base := s.nearest(wish)
	identifier := base
	for !s.Claim(identifier) {
		s.counter++
		identifier = base[:min(len(base), s.MaxLength-counterRoom)] + "_" + strconv.Itoa(s.counter)
	}
	return identifier
}

// Spell returns an identifier for each name. One in known (which may be nil) has its way; it must be claimed
// already. Then come the names that are identifiers, so that no substitute displaces them.
func (s *Speller) Spell(names []string, known map[string]string) []string {
	identifiers := make([]string, len(names))
	for i, name := range names {
		if identifiers[i] = known[name]; identifiers[i] == "" && s.Allows(name) && s.Claim(name) {
			identifiers[i] = name
		}
	}
	for i, name := range names {
		if identifiers[i] == "" {
			identifiers[i] = s.Fresh(name)
		}
	}
	return identifiers
}

// SpellVariables is Spell for a model's variables, and notes each.
func (s *Speller) SpellVariables(m *model.Model, known map[string]string) []string {
	identifiers := s.Spell(m.VariableNames(), known)
	for i, v := range m.Variables {
		s.Note(Variable, identifiers[i], v.Name)
	}
	return identifiers
}

// Note records that an identifier stands for a name, if the two differ or the kind is Objective.
func (s *Speller) Note(kind Kind, identifier, name string) {
	if identifier != name || kind == Objective {
		s.entries = append(s.entries, tablePrefix+string(kind)+" "+identifier+" "+strconv.QuoteToASCII(name))
	}
}

// Comments returns what was noted, as lines that start with mark.
func (s *Speller) Comments(mark string) string {
	var out strings.Builder
	for _, entry := range s.entries {
		out.WriteString(mark + " " + entry + "\n")
	}
	return out.String()
}

// Kind is what an entry of a table names.
type Kind string

// The kinds of entry.
const (
	Variable  Kind = "variable"
	Row       Kind = "row"
	Objective Kind = "objective"
	Constant  Kind = "constant" // a variable that is fixed at 1, to carry a constant
)

const tablePrefix = "grcfind: "

// Table holds the original names that a file's comments give for its identifiers.
type Table map[Kind]map[string]string

// Read adds the entry in a comment, if it is one.
func (t Table) Read(comment string) {
	entry, isEntry := strings.CutPrefix(strings.TrimSpace(comment), tablePrefix)
	fields := strings.SplitN(entry, " ", 3)
	if !isEntry || len(fields) != 3 {
		return
	}
	if name, err := strconv.Unquote(fields[2]); err == nil {
		kind := Kind(fields[0])
		if t[kind] == nil {
			t[kind] = map[string]string{}
		}
		t[kind][fields[1]] = name
	}
}

// Original returns the name that an identifier stands for.
func (t Table) Original(kind Kind, identifier string) string {
	if name, renamed := t[kind][identifier]; renamed {
		return name
	}
	return identifier
}

// Identifiers returns the identifier of each name, given the identifiers of one kind in a file.
func (t Table) Identifiers(kind Kind, identifiers []string) map[string]string {
	byName := make(map[string]string, len(identifiers))
	for _, identifier := range identifiers {
		if !strings.Contains(identifier, " ") { // fixed MPS allows one, but no written file does
			byName[t.Original(kind, identifier)] = identifier
		}
	}
	return byName
}
