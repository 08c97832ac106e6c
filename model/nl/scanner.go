package nl

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// scanner reads the fields of either form of the file. After a fault every field reads as zero.
type scanner struct {
	source.Cursor
	order   binary.ByteOrder // nil in text
	field   int              // where the last field began
	numbers map[string]symbolic.Rat
}

func (s *scanner) fail(format string, args ...any) {
	if s.Err == nil && s.order != nil {
		s.Err = fmt.Errorf("byte %d: %s", s.field, fmt.Sprintf(format, args...))
	}
	s.FailAt(s.field, format, args...)
}

func (s *scanner) check(err error) {
	if err != nil {
		s.fail("%v", err)
	}
}

func (s *scanner) truncated() {
	s.field = len(s.Text)
	if s.order == nil && !strings.HasSuffix(s.Text, "\n") { // a number that was cut short would still read as one
		s.fail("the last line has no line break, so the file seems truncated; if it is whole, add one")
	}
	s.fail("the file ends too early; it is truncated")
}

// take reads n bytes, or none if the file is too short.
func (s *scanner) take(n int) string {
	if s.field = s.Pos; n < 0 || n > len(s.Text)-s.Pos {
		s.truncated()
		return ""
	}
	s.Pos += n
	return s.Text[s.field:s.Pos]
}

// bits reads a binary field of up to eight bytes.
func (s *scanner) bits(size int) (value uint64) {
	field := s.take(size)
	for i := range len(field) {
		if s.order == binary.LittleEndian {
			value |= uint64(field[i]) << (8 * i)
		} else {
			value = value<<8 | uint64(field[i])
		}
	}
	return value
}

func (s *scanner) skipBlanks() {
	for s.Peek() == ' ' || s.Peek() == '\t' || s.Peek() == '\r' {
		s.Pos++
	}
}

// atLineEnd reports whether only a comment is left on a line of text.
func (s *scanner) atLineEnd() bool {
	s.skipBlanks()
	return s.AtEnd() || s.Peek() == '\n' || s.Peek() == '#'
}

// finishLine reads the comment and the line break that end a line of text.
func (s *scanner) finishLine() {
	if !s.atLineEnd() {
		s.fail("unexpected %.20q", s.word()+s.TakeLine())
	}
	if s.Peek() != '\n' {
		s.TakeLine()
	}
	s.take(1)
}

// endLine ends a record, and skips blank lines.
func (s *scanner) endLine() {
	if s.order == nil {
		s.finishLine()
		s.skipBlankLines()
	}
}

func (s *scanner) skipBlankLines() {
	for !s.AtEnd() && s.atLineEnd() {
		if s.TakeLine(); !s.AtEnd() {
			s.Pos++
		}
	}
}

func (s *scanner) letter() byte { return byte(s.bits(1)) }

func (s *scanner) word() string {
	s.skipBlanks()
	s.field = s.Pos
	for s.Peek() > ' ' && s.Peek() != '#' {
		s.Pos++
	}
	word := s.Text[s.field:s.Pos]
	if s.AtEnd() {
		s.truncated()
	}
	return word
}

func (s *scanner) integer() int {
	if s.order != nil {
		return int(int32(s.bits(4)))
	}
	word := s.word()
	n, err := strconv.Atoi(word)
	if err != nil {
		s.fail("expected a whole number, found %.20q", word)
		return 0
	}
	return n
}

// index reads a number from 0 up to but excluding limit.
func (s *scanner) index(what string, limit int) int {
	n := s.integer()
	if n < 0 || n >= limit {
		s.fail("%s %d is out of range; the header declares %d", what, n, limit)
		return 0
	}
	return n
}

// count reads how many items follow. Each takes at least a byte, so a false count allocates nothing.
func (s *scanner) count() int {
	n := s.integer()
	if n < 0 || n > len(s.Text)-s.Pos {
		s.fail("%d items cannot follow; the file is truncated or damaged", n)
		return 0
	}
	return n
}

// numeral reads a number as text. A double counts as its shortest decimal.
func (s *scanner) numeral() string {
	if s.order == nil {
		return s.word()
	}
	return strconv.FormatFloat(math.Float64frombits(s.bits(8)), 'g', -1, 64)
}

func (s *scanner) number() symbolic.Rat {
	text := s.numeral()
	value, known := s.numbers[text]
	if !known {
		var err error
		value, err = source.Number(text)
		s.check(err)
		s.numbers[text] = value
	}
	return value
}

func (s *scanner) float() float64 {
	text := s.numeral()
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) {
		s.fail("expected a number, found %.20q", text)
	}
	return value
}

func (s *scanner) name() string {
	var name string
	if s.order != nil {
		name = s.take(s.integer())
	} else {
		name = s.word()
	}
	if !isWord(name) {
		s.fail("expected a name, found %.20q", name)
	}
	return name
}

func isWord(name string) bool {
	endsWord := func(c rune) bool { return c <= ' ' || c == '#' }
	return name != "" && utf8.ValidString(name) && !strings.ContainsFunc(name, endsWord)
}

// literal reads a string: its length, in text a colon, and its bytes.
func (s *scanner) literal() string {
	if s.order != nil {
		return s.take(s.integer())
	}
	length, err := strconv.Atoi(s.TakeWhile(func(c rune) bool { return '0' <= c && c <= '9' }))
	if s.letter() != ':' || err != nil {
		s.fail("expected a string's length and a colon")
	}
	return s.take(length)
}
