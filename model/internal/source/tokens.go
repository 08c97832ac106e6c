package source

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"github.com/grcfind/grcfind/symbolic"
)

// Kind is the kind of a token.
type Kind uint8

// The kinds of token.
const (
	EndToken     Kind = iota
	NumberToken       // in LP files also a word for infinity
	NameToken         // also a keyword
	SymbolToken       // an operator or a bracket
	StringToken       // a text in quotes
	LabelToken        // a name with its colon
	HeadingToken      // the title of a section
)

// Tokens holds the current token of a text; the cursor stands just after it. After a fault it holds the end.
type Tokens struct {
	Cursor
	Kind               Kind
	Word               string // the token in its plain spelling
	Start, PreviousEnd int

	// SkipSpace passes spaces and comments, and Scan then reads a token into Kind and Word.
	SkipSpace, Scan func()
}

// Advance moves to the next token.
func (t *Tokens) Advance() {
	t.PreviousEnd = t.Pos
	t.SkipSpace()
	if t.Start, t.Kind, t.Word = t.Pos, EndToken, ""; !t.AtEnd() {
		t.Scan()
	}
}

// At reports whether the token is the given symbol or word.
func (t *Tokens) At(word string) bool {
	return t.Word == word && (t.Kind == SymbolToken || t.Kind == NameToken)
}

// Accept passes the token if it is the given symbol or word.
func (t *Tokens) Accept(word string) bool {
	found := t.At(word)
	if found {
		t.Advance()
	}
	return found
}

// Fail records a fault at the token.
func (t *Tokens) Fail(format string, args ...any) { t.FailAt(t.Start, format, args...) }

// FailAt records a fault at a byte offset.
func (t *Tokens) FailAt(offset int, format string, args ...any) {
	t.Cursor.FailAt(offset, format, args...)
	t.Kind, t.Word, t.Start = EndToken, "", t.Pos
}

// CheckAt records an error, if there is one, at a byte offset.
func (t *Tokens) CheckAt(offset int, err error) {
	if err != nil {
		t.FailAt(offset, "%v", err)
	}
}

// NumberAt reads a numeral that stands at a byte offset.
func (t *Tokens) NumberAt(offset int, text string) symbolic.Rat {
	value, err := Number(text)
	t.CheckAt(offset, err)
	return value
}

// Signs reads any signs, and reports whether their product is negative.
func (t *Tokens) Signs() (negative bool) {
	for ; t.At("+") || t.At("-"); t.Advance() {
		negative = negative != t.At("-")
	}
	return negative
}

// dashes are what word processors make of a minus sign.
const dashes = "‐‑‒–—"

// IsDash reports whether c is a typographic dash.
func IsDash(c rune) bool { return c > 0x7f && strings.ContainsRune(dashes, c) }

// RefuseDash fails if the text goes on with a typographic dash, and reports whether it did.
func (t *Tokens) RefuseDash() bool {
	c, _ := utf8.DecodeRuneInString(t.Rest())
	if IsDash(c) {
		what := map[rune]string{'–': "an en dash", '—': "an em dash"}[c]
		t.FailAt(t.Pos, "%s (%c) where a minus sign belongs; write -", cmp.Or(what, "a typographic hyphen"), c)
	}
	return IsDash(c)
}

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
