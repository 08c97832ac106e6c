package modeljson

import (
	"encoding/json"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/grcfind/grcfind/model/internal/source"
)

// syntax walks JSON without building a tree. A general decoder would lose what the messages need: the place of
// each value, repeated keys, and the digits of a number.
type syntax struct{ source.Cursor }

// scalar is a string or a bare word such as 1.5 or null.
type scalar struct {
	text    string
	offset  int
	quoted  bool
	escaped bool // the text differs from its spelling in the file
}

func (s scalar) isNull() bool { return !s.quoted && s.text == "null" }

// next skips spaces and comments, and returns the byte that follows.
func (s *syntax) next() byte {
	for {
		s.TakeWhile(unicode.IsSpace)
		switch rest := s.Rest(); {
		case strings.HasPrefix(rest, "//"), strings.HasPrefix(rest, "#"):
			s.TakeLine()
		case strings.HasPrefix(rest, "/*"):
			comment, _, closed := strings.Cut(rest[2:], "*/")
			if !closed {
				s.Fail("this comment is never closed")
				return 0
			}
			s.Pos += len(comment) + len("/**/")
		default:
			return s.Peek()
		}
	}
}

func (s *syntax) accept(symbol byte) bool {
	found := s.next() == symbol
	if found {
		s.Pos++
	}
	return found
}

func (s *syntax) expected(what string) {
	if s.AtEnd() {
		s.Fail("expected %s, but the file ends", what)
	} else {
		s.Fail("expected %s, found %.1q", what, s.Rest())
	}
}

// acceptNull reads a null if one comes next.
func (s *syntax) acceptNull() bool {
	found := s.next() == 'n' && strings.HasPrefix(s.Rest(), "null")
	if found {
		s.Pos += len("null")
	}
	return found
}

// sequence reads items between brackets. A comma may follow the last.
func (s *syntax) sequence(open, closing byte, item func()) {
	if !s.accept(open) {
		s.expected(string(open))
	}
	for s.Err == nil && !s.accept(closing) {
		item()
		if !s.accept(',') && s.Peek() != closing {
			s.expected("a comma or " + string(closing))
		}
	}
}

func (s *syntax) list(item func()) {
	if !s.acceptNull() {
		s.sequence('[', ']', item)
	}
}

// object calls member with each key; member reads the value.
func (s *syntax) object(member func(key scalar)) {
	s.sequence('{', '}', func() {
		switch c := s.next(); {
		case '0' <= c && c <= '9' && s.Text[s.Pos-1] == ',':
			s.FailAt(s.Pos-1, "a decimal comma; decimals are written with a point")
		case c != '"':
			s.expected("a key in double quotes")
		}
		key := s.scalar()
		if !s.accept(':') {
			s.expected("a colon")
		}
		if s.Err == nil {
			member(key)
		}
	})
}

func (s *syntax) scalar() scalar {
	if s.next() == '"' {
		return s.quoted()
	}
	word := scalar{offset: s.Pos}
	word.text = s.TakeWhile(func(c rune) bool { return !unicode.IsSpace(c) && !strings.ContainsRune(`,:{}[]"/#`, c) })
	if word.text == "" {
		s.expected("a string or a number")
	}
	return word
}

func (s *syntax) quoted() scalar {
	value, rest := scalar{offset: s.Pos, quoted: true}, s.Rest()
	for i := 1; i < len(rest) && rest[i] != '\n'; i++ {
		switch rest[i] {
		case '\\':
			value.escaped = true
			i++
		case '"':
			s.Pos += i + 1
			value.text = rest[1:i]
			if value.escaped && utf8.ValidString(value.text) { // the decoder would hide stray bytes
				var text string
				if json.Unmarshal([]byte(rest[:i+1]), &text) != nil {
					s.FailAt(value.offset, `this string has a bad escape; a backslash is written \\`)
				}
				value.text = text
			}
			return value
		}
	}
	s.Fail("this string is not closed on its line")
	return value
}
