package gams

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
)

const convertAdvice = "only scalar GAMS is read. Run `gams yourmodel.gms minlp=convert` " +
	"(nlp=convert for an NLP, and so on), and read the gams.gms that it writes"

// scanner splits GAMS into tokens, and carries out its dollar control lines.
type scanner struct {
	source.Tokens // a word is in lower case

	macros      map[string]string
	lineComment string
	hasWidth    bool     // whether $maxCol was given
	standing    []string // the dollar control lines that bear on all later text
	table       naming.Table
}

func (s *scanner) expected(what string) {
	switch {
	case s.Kind == source.EndToken:
		s.Fail("expected %s, but the file ends", what)
	case s.At(",") && source.IsDigit(s.Peek()):
		s.Fail("a decimal comma; decimals are written with a point")
	case s.At("$"):
		s.Fail("a dollar condition; %s", convertAdvice)
	default:
		s.Fail("expected %s, found %.40q", what, s.written())
	}
}

// written returns the token as the file spells it.
func (s *scanner) written() string { return s.Text[s.Start:s.Pos] }

func (s *scanner) require(text string) {
	if !s.Accept(text) {
		s.expected(text)
	}
}

func (s *scanner) skipSpace() {
	for !s.AtEnd() {
		firstColumn := s.Pos == 0 || s.Text[s.Pos-1] == '\n'
		switch c := s.Peek(); {
		case c == ' ' || c == '\n' || c == '\t' || c == '\f' || c == '\x1a':
			s.Pos++
		case firstColumn && c == '*':
			s.table.Read(s.TakeLine()[1:])
		case firstColumn && c == '$':
			s.directive()
		case s.lineComment != "" && strings.HasPrefix(s.Rest(), s.lineComment):
			s.TakeLine()
		default:
			return
		}
	}
}

func (s *scanner) scan() {
	switch rest, c := s.Rest(), s.Peek(); {
	case s.RefuseDash():
	case naming.IsLetter(rune(c)) || c == '_':
		s.Kind, s.Word = source.NameToken, strings.ToLower(s.TakeWhile(naming.IsWordPart))
	case source.IsDigit(c) || c == '.' && len(rest) > 1 && source.IsDigit(rest[1]):
		s.Kind, s.Word = source.NumberToken, s.TakeNumeral()
	case c == '\'' || c == '"':
		s.scanString(rest)
	default:
		s.scanSymbol(rest)
	}
}

func (s *scanner) scanString(rest string) {
	length := strings.IndexAny(rest[1:], rest[:1]+"\n") + 1
	if length == 0 || rest[length] == '\n' {
		s.Fail("this quote is not closed on its line")
		return
	}
	s.Kind, s.Word = source.StringToken, rest[1:length]
	s.Pos += length + 1
}

var symbolSpellings = map[string]string{"[": "(", "{": "(", "]": ")", "}": ")", "≤": "=l=", "≥": "=g="}

func (s *scanner) scanSymbol(rest string) {
	_, length := utf8.DecodeRuneInString(rest)
	switch {
	case len(rest) >= 2 && slices.Contains([]string{"**", "..", "<=", ">=", "<>"}, rest[:2]):
		length = 2
	case len(rest) > 2 && rest[0] == '=' && rest[2] == '=' && naming.IsLetter(rune(rest[1])):
		length = 3
	}
	s.Kind, s.Word = source.SymbolToken, strings.ToLower(rest[:length])
	if plain, ok := symbolSpellings[s.Word]; ok {
		s.Word = plain
	}
	s.Pos += length
}
