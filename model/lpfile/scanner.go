package lpfile

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
)

// scanner splits an LP file into tokens.
type scanner struct {
	source.Tokens
	section     section // of a heading
	firstOnLine bool

	spaced    bool // names end only at spaces
	byWords   bool // so does every token, as in formulas
	table     naming.Table
	variables map[string]int // by identifier
}

var sectionByHeading = func() map[string]section {
	table := map[string]section{}
	for s, spellings := range headings {
		for _, spelling := range spellings {
			table[strings.ToLower(spelling)] = s
		}
	}
	return table
}()

func (s *scanner) expected(what string) {
	switch {
	case s.Kind == source.EndToken:
		s.Fail("expected %s, but the file ends; it may be truncated", what)
	case s.At(","):
		s.Fail("a comma; decimals are written with a point")
	default:
		s.Fail("expected %s, found %.40q", what, s.Word)
	}
}

func (s *scanner) require(word string) {
	if !s.Accept(word) {
		s.expected(word)
	}
}

func (s *scanner) inSection() bool { return s.Kind != source.EndToken && s.Kind != source.HeadingToken }

func (s *scanner) isVariable(name string) bool {
	_, known := s.variables[name]
	return known
}

func isBlank(c rune) bool { return c == ' ' || c == '\t' }

func (s *scanner) skipSpace() {
	for s.firstOnLine = s.Pos == 0; !s.AtEnd(); {
		switch c := s.Peek(); {
		case c == '\\':
			comment := s.TakeLine()[1:]
			s.table.Read(comment)
			s.spaced = s.spaced || s.PreviousEnd == 0 && strings.HasPrefix(strings.TrimSpace(comment), spacedMark)
		case c <= ' ':
			s.firstOnLine = s.firstOnLine || c == '\n'
			s.Pos++
		default:
			return
		}
	}
}

func inWord(c rune) bool { return c > ' ' && c != '\\' }

// nextWord returns the text up to the next space.
func (s *scanner) nextWord() string {
	rest := s.Rest()
	return rest[:len(rest)-len(strings.TrimLeftFunc(rest, inWord))]
}

func (s *scanner) scan() {
	switch c := s.Peek(); {
	case s.RefuseDash():
	case s.firstOnLine && naming.IsLetter(rune(c)) && s.scanHeading():
	case s.byWords:
		s.scanWord()
	case (source.IsDigit(c) || c == '.') && (!s.spaced || isNumeral(s.nextWord())):
		s.Kind, s.Word = source.NumberToken, s.TakeNumeral()
	case (c == '+' || c == '-') && s.spaced && isSignedName(s.nextWord()):
		s.Fail("Gurobi reads %.40q as one name, and other solvers as a sign and a name; "+
			"put a space after the sign, or rename it", s.nextWord())
	case s.scanSymbol():
	default:
		s.scanName()
	}
}

func isNumeral(word string) bool {
	c := source.Cursor{Text: strings.TrimLeft(word, "+-")}
	return strings.ContainsAny(c.TakeNumeral(), "0123456789") && !strings.ContainsAny(c.Text[:1], "eE") && c.AtEnd()
}

func isSignedName(word string) bool {
	return len(word) > 1 && word != "->" && !isNumeral(word) && source.InfinitySign(word) == 0
}

// scanWord reads up to the next space.
func (s *scanner) scanWord() {
	s.Kind, s.Word = source.NameToken, s.TakeWhile(inWord)
	if label, found := strings.CutSuffix(s.Word, ":"); found && label != "" {
		s.Kind, s.Word = source.LabelToken, label
	} else if isNumeral(s.Word) {
		s.Kind = source.NumberToken
	} else if at := slices.IndexFunc(symbolSpellings, func(p [2]string) bool { return p[0] == s.Word }); at >= 0 {
		s.Kind, s.Word = source.SymbolToken, symbolSpellings[at][1]
	}
}

// match reads what a pattern matches from the start of the token, and returns its groups, or nil.
func (s *scanner) match(pattern *regexp.Regexp) []string {
	groups := pattern.FindStringSubmatch(s.Text[s.Start:])
	if groups != nil {
		s.Pos = s.Start + len(strings.TrimRight(groups[0], " \t\n\\"))
		s.Advance()
	}
	return groups
}

// symbolSpellings has longer spellings before their prefixes.
var symbolSpellings = [][2]string{
	{"->", "->"}, {"<=", "<="}, {"=<", "<="}, {">=", ">="}, {"=>", ">="}, {"==", "=="},
	{"=", "=="}, {"<", "<="}, {">", ">="}, {"≤", "<="}, {"≥", ">="},
}

func (s *scanner) scanSymbol() bool {
	rest := s.Rest()
	if naming.IsLetter(rune(rest[0])) {
		return false
	}
	for _, spelling := range symbolSpellings {
		if strings.HasPrefix(rest, spelling[0]) {
			s.Kind, s.Word, s.Pos = source.SymbolToken, spelling[1], s.Pos+len(spelling[0])
			return true
		}
	}
	if !strings.Contains("+-*^/[]:,", rest[:1]) && (rest[0] != '{' || s.nextWord() != "{") {
		return false
	}
	s.Kind, s.Word, s.Pos = source.SymbolToken, rest[:1], s.Pos+1
	return true
}

// scanHeading reads a section's keyword of one or two words. A label is none, nor is a word of which two things
// hold: it is indented, it shares its line, it names a variable.
func (s *scanner) scanHeading() bool {
	indented := s.Start > 0 && s.Text[s.Start-1] != '\n'
	first := s.TakeWhile(inWord)
	afterFirst := s.Pos
	s.TakeWhile(isBlank)
	found := noSection
	if naming.IsLetter(rune(s.Peek())) {
		found = sectionByHeading[strings.ToLower(first+" "+s.TakeWhile(inWord))]
	}
	if found == noSection {
		found, s.Pos = sectionByHeading[strings.ToLower(first)], afterFirst
	}
	text := s.Text[s.Start:s.Pos]
	s.TakeWhile(isBlank)
	shares := inWord(rune(s.Peek())) && s.PreviousEnd > 0
	isOtherWord := shares && s.isVariable(text) || indented && (s.isVariable(text) || shares || s.spaced)
	if found == noSection || s.Peek() == ':' || isOtherWord {
		s.Pos = s.Start
		return false
	}
	s.Kind, s.Word, s.section = source.HeadingToken, text, found
	return true
}

func (s *scanner) scanName() {
	s.Kind, s.Word = source.NameToken, s.Rest()[:s.nameLength()]
	s.Pos += len(s.Word)
	afterName := s.Pos
	if s.TakeWhile(isBlank); s.Peek() == ':' {
		s.Kind, s.Pos = source.LabelToken, s.Pos+1
		return
	}
	if s.Pos = afterName; source.InfinitySign(s.Word) != 0 {
		s.Kind = source.NumberToken
	}
}

// nameLength ends a name at a space or, outside brackets of its own as in x[a-1], at an operator.
func (s *scanner) nameLength() int {
	rest, open := s.Rest(), 0
	_, first := utf8.DecodeRuneInString(rest)
	for i, c := range rest[first:] {
		i += first
		switch {
		case c <= ' ' || c == '\\':
			return i
		case s.spaced:
			if c == ':' && (i+1 == len(rest) || rest[i+1] <= ' ') {
				return i
			}
		case c == '[':
			open++
		case c == ']' && open > 0:
			open--
		case open == 0 && (strings.ContainsRune("+-*^<>=:]≤≥", c) || source.IsDash(c)):
			return i
		}
	}
	return len(rest)
}

// linesFrom returns the text from an offset to the end of the previous token, without comments and blank lines.
func (s *scanner) linesFrom(start int) string {
	var lines []string
	for line := range strings.Lines(s.Text[start:max(start, s.PreviousEnd)]) {
		line, _, _ = strings.Cut(line, `\`)
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return strings.Join(lines, "\n")
}
