// Package textfile turns the bytes of a user's file into text.
package textfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Advice ends the message about bytes that are no text.
const Advice = "is not UTF-8; save the file as UTF-8"

// Decode returns data as UTF-8. It must be that already, or begin with the byte-order mark of UTF-16. Stray bytes stay
// as they are: replacing them could make two names one.
func Decode(data []byte) []byte {
	text, _, _ := transform.Bytes(unicode.BOMOverride(transform.Nop), data) // neither transformer fails
	return text
}

// IsText reports whether a line is UTF-8, and has none of the zero bytes of UTF-16.
func IsText(line []byte) bool { return utf8.Valid(line) && !bytes.Contains(line, []byte{0}) }

// JSON reads a file's content into value. An error gives the line, in words that name no Go type.
func JSON(data []byte, value any) error {
	text, number := Decode(data), 0
	for line := range bytes.Lines(text) {
		if number++; !IsText(line) {
			return fmt.Errorf("line %d %s", number, Advice)
		}
	}
	lineAt := func(offset int64) int { return 1 + bytes.Count(text[:max(offset-1, 0)], []byte("\n")) }
	err := json.Unmarshal(text, value)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d: %w", lineAt(syntax.Offset), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		field := cmp.Or(wrong.Field, "the whole")
		return fmt.Errorf("line %d: unexpected %s for %s", lineAt(wrong.Offset), wrong.Value, field)
	}
	return err
}
