// Package source holds what all readers share: text, numbers, limits, and errors that name their place.
package source

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/grcfind/grcfind/internal/textfile"
)

// Text returns a file's content with lines that end in "\n".
func Text(data []byte) string {
	return strings.ReplaceAll(strings.ReplaceAll(string(textfile.Decode(data)), "\r\n", "\n"), "\r", "\n")
}

// Open returns a cursor at the start of a model file. It holds a fault at once if the file is too long.
func Open(data []byte) Cursor {
	text := Text(data)
	if isTooLong(text) {
		return Cursor{Err: ErrTooLong}
	}
	return Cursor{Text: text}
}

// Cursor is a place in a text. It remembers the first fault and then stands at the end, so that a reader's loops
// stop by themselves and one check of Err suffices.
type Cursor struct {
	Text string
	Pos  int
	Err  error

	items int // the variables and rows that were read
}

// FailAt records a fault at a byte offset.
func (c *Cursor) FailAt(offset int, format string, args ...any) {
	if c.Err == nil {
		before, message := c.Text[:min(offset, len(c.Text))], fmt.Sprintf(format, args...)
		start := strings.LastIndexByte(before, '\n') + 1
		line, _, _ := strings.Cut(c.Text[start:], "\n")
		if !textfile.IsText([]byte(line)) && !strings.HasSuffix(message, textfile.Advice) {
			message += "; this line " + textfile.Advice
		}
		column := utf8.RuneCountInString(before[start:]) + 1
		c.Err = fmt.Errorf("line %d, column %d: %s", strings.Count(before, "\n")+1, column, message)
	}
	c.Pos = len(c.Text)
}

// Fail records a fault at the current place.
func (c *Cursor) Fail(format string, args ...any) { c.FailAt(c.Pos, format, args...) }

// CheckAt records an error, if there is one, at a byte offset.
func (c *Cursor) CheckAt(offset int, err error) {
	if err != nil {
		c.FailAt(offset, "%v", err)
	}
}

// Rest returns the text that is not yet read.
func (c *Cursor) Rest() string { return c.Text[c.Pos:] }

// Peek returns the next byte, or 0 at the end.
func (c *Cursor) Peek() byte {
	if c.Pos < len(c.Text) {
		return c.Text[c.Pos]
	}
	return 0
}

// AtEnd reports whether all is read.
func (c *Cursor) AtEnd() bool { return c.Pos >= len(c.Text) }

// TakeWhile reads the longest run of characters that pass the test.
func (c *Cursor) TakeWhile(test func(rune) bool) string {
	rest := c.Rest()
	length := len(rest) - len(strings.TrimLeftFunc(rest, test))
	c.Pos += length
	return rest[:length]
}

// TakeLine reads up to the end of the line, but not the line break.
func (c *Cursor) TakeLine() string {
	line, _, _ := strings.Cut(c.Rest(), "\n")
	c.Pos += len(line)
	return line
}
