package source

import "fmt"

// The limits on a model. They allow about a million nonzeros.
const (
	// MaxWords limits the names, numbers and keywords of a file. A nonzero takes from two to ten.
	MaxWords = 10_000_000
	// MaxItems limits the variables and rows together.
	MaxItems = 1_000_000
	// MaxUnlisted limits those that a file declares by a count or a range, without listing them.
	MaxUnlisted = 100_000
)

// ErrTooLong refuses a file of more than MaxWords.
var ErrTooLong = fmt.Errorf("the file has more than the limit of %d million names and numbers", MaxWords/1_000_000)

var isWordPart = func() (table [256]bool) {
	for c := range table {
		table[c] = c >= 0x80 || c == '_' || c == '.' || IsDigit(byte(c)) || 'a' <= c|0x20 && c|0x20 <= 'z'
	}
	return table
}()

// isTooLong counts the runs of letters and digits, which costs far less than reading them.
func isTooLong(text string) bool {
	words := 0
	for i := 1; i < len(text) && words <= MaxWords; i++ {
		if isWordPart[text[i]] && !isWordPart[text[i-1]] {
			words++
		}
	}
	return words > MaxWords
}

// CountItem notes one more variable or row.
func (c *Cursor) CountItem() {
	if c.items++; c.items > MaxItems {
		c.Fail("the model has more than the limit of %d variables and rows", MaxItems)
	}
}
