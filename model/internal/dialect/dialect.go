// Package dialect prints expressions and rows in other modelling languages.
package dialect

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/symbolic"
)

// Language is what a modelling language can say.
type Language struct {
	Name      string
	Power     string
	Functions map[string]string                   // its spelling of each function that it has
	Rewrite   func(*symbolic.Expr) *symbolic.Expr // restates one node, whose operands are restated already; may be nil
	// Recognize restates one node before its operands, if there is a Rewrite. It may be nil.
	Recognize func(*symbolic.Expr) *symbolic.Expr
}

// Functions builds a table from words that are "name", or "name:spelling" where the two differ.
func Functions(prefix, words string) map[string]string {
	table := map[string]string{}
	for word := range strings.FieldsSeq(words) {
		name, spelling, differs := strings.Cut(word, ":")
		if !differs {
			spelling = name
		}
		table[name] = prefix + spelling
	}
	return table
}

// Printer prints in one language, and remembers the first function that the language lacks.
type Printer struct {
	Language
	Variable func(index int) string
	Err      error
}

// Format returns e as text. Parameters print as their values.
func (p *Printer) Format(e *symbolic.Expr) string {
	if p.Err != nil {
		return ""
	}
	if p.Rewrite != nil {
		written := countNodes(e, math.MaxInt)
		if e = p.restate(e); countNodes(e, written+maxGrowth) > written+maxGrowth {
			p.Err = fmt.Errorf("an expression grows by more than the limit of %d terms in %s", maxGrowth, p.Name)
			return ""
		}
	}
	return symbolic.Notation{Variable: p.Variable, Power: p.Power, Function: p.function}.Format(e)
}

// maxGrowth limits what restating may add. It can repeat an operand, and nesting then doubles the text at each level.
const maxGrowth = 10_000_000

// countNodes returns the size of e written out, but stops counting once that passes limit.
func countNodes(e *symbolic.Expr, limit int) int {
	count := 1
	for _, arg := range e.Args {
		if count > limit {
			break
		}
		count += countNodes(arg, limit-count)
	}
	return count
}

func (p *Printer) function(name string) string {
	spelling, known := p.Functions[name]
	if !known && p.Err == nil {
		p.Err = fmt.Errorf("%s has no function %.80q", p.Name, name)
	}
	return spelling
}

func (p *Printer) restate(e *symbolic.Expr) *symbolic.Expr {
	if p.Recognize != nil {
		e = p.Recognize(e)
	}
	if len(e.Args) == 0 {
		return e
	}
	node := e
	for i, arg := range e.Args {
		if restated := p.restate(arg); restated != arg {
			if node == e {
				node = &symbolic.Expr{Op: e.Op, Name: e.Name, Args: slices.Clone(e.Args)}
			}
			node.Args[i] = restated
		}
	}
	return p.Rewrite(node)
}

// lineWidth is where long statements are broken; several languages limit the length of a line.
const lineWidth = 100

// Wrap writes a statement on as many lines as it needs, breaking before a sign where it can. Every further line is
// indented, so nothing lands in the first column, where GAMS and LP files give it a meaning.
func Wrap(out *strings.Builder, statement string) {
	for len(statement) > lineWidth {
		head := statement[:lineWidth]
		at := max(strings.LastIndex(head, " + "), strings.LastIndex(head, " - "))
		if at < lineWidth/4 {
			at = strings.IndexByte(statement[lineWidth-1:], ' ')
			if at < 0 {
				break
			}
			at += lineWidth - 1
		}
		out.WriteString(statement[:at])
		out.WriteString("\n   ")
		statement = statement[at:]
	}
	out.WriteString(statement)
	out.WriteByte('\n')
}

// Declare writes a keyword and a list of identifiers, unless that is empty.
func Declare(out *strings.Builder, keyword string, identifiers []string) {
	if len(identifiers) > 0 {
		Wrap(out, keyword+" "+strings.Join(identifiers, ", ")+";")
	}
}
