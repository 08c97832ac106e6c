package source

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/model"
)

// IsDigit reports whether c is an ASCII digit.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// TakeNumeral reads digits and points, and an exponent if one follows.
func (c *Cursor) TakeNumeral() string {
	start := c.Pos
	for IsDigit(c.Peek()) || c.Peek() == '.' {
		c.Pos++
	}
	if end := c.Pos; c.Peek() == 'e' || c.Peek() == 'E' {
		if c.Pos++; c.Peek() == '+' || c.Peek() == '-' {
			c.Pos++
		}
		if c.TakeWhile(func(c rune) bool { return '0' <= c && c <= '9' }) == "" {
			c.Pos = end
		}
	}
	return c.Text[start:c.Pos]
}

// Symbols turns typographic signs and spaces into the plain ones. It is for languages that have them in no name.
var Symbols = strings.NewReplacer("−", "-", "×", "*", "\u00a0", " ", "\u202f", " ")

// Unsupported describes a part of a model that no row expresses. The description ends in a fingerprint of the
// part's items, in any order, so that two models' descriptions agree only if the parts do.
func Unsupported(what string, items []string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", slices.Sorted(slices.Values(items))))
	return fmt.Sprintf("%s%s%x", what, model.FingerprintMark, sum[:8])
}
