// Package plain makes a user's text safe to show, so that it stays text on a terminal and in a spreadsheet.
// It also joins lists for reading.
package plain

import (
	"fmt"
	"strings"
	"unicode"
)

// Line spells out whatever could move a terminal's cursor, start an escape sequence or reorder the line.
func Line(text string) string {
	var b strings.Builder
	for _, r := range text { // invalid bytes become U+FFFD
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// Cell returns text that no spreadsheet takes for a formula.
func Cell(text string) string {
	text = Line(text)
	if strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 {
		return "'" + text
	}
	return text
}

// Some joins the first few names, and counts the rest.
func Some(names []string, limit int) string {
	if len(names) <= limit {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:limit], ", "), len(names)-limit)
}

// Tuple returns one item as it is, and several in parentheses.
func Tuple(items ...string) string {
	if len(items) == 1 {
		return items[0]
	}
	return "(" + strings.Join(items, ", ") + ")"
}
