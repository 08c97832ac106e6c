package report

import (
	"fmt"
	"html"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// formulaDigits is the precision of a row that is meant for reading. JSON and written models hold every digit.
const formulaDigits = 5

// formula is a row or a definition as it is shown to a reader.
type formula struct {
	// Scope is the block that all its variables lie in, such as "fs.mixer", if they do. Text leaves it out of their names.
	Scope string
	Text  string
}

// printer writes expressions with short numbers, and with names that are neither quoted nor in full.
type printer struct {
	names []string
	scope string
	// mostTerms, if it is not zero, cuts a longer sum short.
	mostTerms int
}

func newPrinter(names []string, exprs ...*symbolic.Expr) printer {
	var used []string
	for _, variable := range symbolic.VariablesIn(exprs...) {
		used = append(used, names[variable])
	}
	return printer{names: names, scope: commonScope(used)}
}

func (p printer) name(variable int) string {
	if p.scope == "" {
		return p.names[variable]
	}
	return strings.TrimPrefix(p.names[variable], p.scope+".")
}

// text returns e as plain text.
func (p printer) text(e *symbolic.Expr) string {
	e, rest := p.shortened(e)
	return symbolic.Notation{Variable: p.name}.Format(symbolic.Rewriter(rounded)(e)) + rest
}

// shortened returns the first terms of a long sum, and words for the others.
func (p printer) shortened(e *symbolic.Expr) (*symbolic.Expr, string) {
	if e.Op == symbolic.OpSum && p.mostTerms > 0 && len(e.Args) > p.mostTerms+1 {
		return symbolic.Sum(e.Args[:p.mostTerms]...), fmt.Sprintf(" + (%d more terms)", len(e.Args)-p.mostTerms)
	}
	return e, ""
}

// The notation's signs become the printer's by replacement, so a name holds those characters as entities.
var (
	signs = strings.NewReplacer(
		"*", "·", "e-", "e-&NoBreak;", "-", "−", " <= ", " <b>≤</b> ", " >= ", " <b>≥</b> ", " == ", " <b>=</b> ",
	)
	entities = strings.NewReplacer("*", "&#42;", "-", "&#45;", "=", "&#61;")
)

// markupOf finishes what [printer.markup] has begun.
func markupOf(text string) template.HTML { return template.HTML(signs.Replace(text)) }

func inert(text string) string { return entities.Replace(html.EscapeString(text)) }

// markup returns e as HTML, but for its signs. It uses inline elements, not MathML, so that long rows wrap.
func (p printer) markup(e *symbolic.Expr) string {
	e, rest := p.shortened(e)
	var powers []string // each is printed as one more variable
	notation := symbolic.Notation{
		Variable: func(variable int) string {
			if variable >= len(p.names) {
				return powers[variable-len(p.names)]
			}
			return "<var>" + strings.ReplaceAll(inert(p.name(variable)), "].", "].<wbr>") + "</var>"
		},
		Function: func(name string) string { return strings.Replace(inert(name), "sqrt", "√", 1) },
	}
	raised := symbolic.Rewriter(func(e *symbolic.Expr) *symbolic.Expr {
		if e.Op != symbolic.OpPow {
			return rounded(e)
		}
		base := notation.Format(e.Args[0])
		if b := e.Args[0]; b.Op != symbolic.OpCall && (b.Op != symbolic.OpVar || b.Index >= len(p.names)) {
			base = "(" + base + ")"
		}
		powers = append(powers, base+"<sup>"+notation.Format(e.Args[1])+"</sup>")
		return symbolic.Var(len(p.names) + len(powers) - 1)
	})
	return notation.Format(raised(e)) + rest
}

// typeset is a formula in HTML.
type typeset struct {
	Scope string
	HTML  template.HTML
}

func typesetRow(row model.Constraint, text string, names []string) typeset {
	if row.Body == nil {
		return typeset{HTML: template.HTML(html.EscapeString(text))}
	}
	p := newPrinter(names, row.Body)
	return typeset{p.scope, markupOf(row.FormatWith(p.markup))}
}

func typesetDefinition(v grcfind.NewVariable, names []string) template.HTML {
	if v.Expr == nil {
		return template.HTML(html.EscapeString(v.Definition))
	}
	return markupOf(printer{names: names}.markup(v.Expr))
}

// rounded shortens a constant, unless it is as short already, as 1/3 is.
func rounded(e *symbolic.Expr) *symbolic.Expr {
	if e.Op != symbolic.OpConst {
		return e
	}
	if x := e.Value.Float(); x != 0 && !math.IsInf(x, 0) {
		if short := symbolic.Rounded(x, formulaDigits); len(short.String()) < len(e.Value.String()) {
			return symbolic.Const(short)
		}
	}
	return e
}

// commonScope returns what several names share up to a dot outside brackets, if that is long enough to be worth
// lifting.
func commonScope(names []string) (scope string) {
	const shortest = 6
	if len(names) < 2 {
		return ""
	}
	first, last, depth := slices.Min(names), slices.Max(names), 0
	for i := 0; i+1 < min(len(first), len(last)) && first[i] == last[i]; i++ {
		switch first[i] {
		case '[', '(':
			depth++
		case ']', ')':
			depth--
		case '.':
			if depth == 0 && i >= shortest {
				scope = first[:i]
			}
		}
	}
	return scope
}

// prose renders a sentence, with what it puts in backticks as code.
func prose(sentence string) template.HTML {
	var b strings.Builder
	parts := strings.Split(sentence, "`")
	for i, part := range parts {
		if part = html.EscapeString(part); i%2 == 1 && i < len(parts)-1 {
			part = "<code>" + part + "</code>"
		}
		b.WriteString(part)
	}
	return template.HTML(b.String())
}
