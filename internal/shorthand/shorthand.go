// Package shorthand reads the small models of rule examples and tests, a row to a line.
package shorthand

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Builder collects a model. Each name is a variable, and a row on one variable gives its bounds.
type Builder struct {
	Model model.Model
	index map[string]int
}

// sharedBounds is the shorthand "0 <= x, y <= 1".
var sharedBounds = regexp.MustCompile(`^([^,<]+<=)([^()<]+,[^()<]+)(<=[^,<]+)$`)

// Scope resolves a name, and declares it if it is new.
func (b *Builder) Scope(name string) (*symbolic.Expr, bool) {
	if b.index == nil {
		b.index = map[string]int{}
	}
	if _, found := b.index[name]; !found {
		b.index[name], b.Model.Variables = len(b.Model.Variables), append(b.Model.Variables, model.Variable{Name: name})
	}
	return symbolic.Var(b.index[name]), true
}

// MakeInteger marks a variable as integer, and reports whether there is one of that name.
func (b *Builder) MakeInteger(name string) bool {
	i, found := b.index[name]
	if found {
		b.Model.Variables[i].Type = model.Integer
	}
	return found
}

// Add reads one line. Rows are named c1, c2 and so on.
func (b *Builder) Add(line string) error {
	texts := []string{line}
	if parts := sharedBounds.FindStringSubmatch(line); parts != nil {
		texts = nil
		for name := range strings.SplitSeq(parts[2], ",") {
			texts = append(texts, parts[1]+name+parts[3])
		}
	}
	for _, text := range texts {
		row, err := model.ParseRow(fmt.Sprintf("c%d", len(b.Model.Constraints)+1), text, b.Scope)
		if err != nil {
			return fmt.Errorf("in %.80q: %w", text, err)
		}
		if row.Body.Op != symbolic.OpVar {
			b.Model.Constraints = append(b.Model.Constraints, row)
			continue
		}
		variable := &b.Model.Variables[row.Body.Index]
		if row.Lower.Finite {
			variable.Lower = row.Lower
		}
		if row.Upper.Finite {
			variable.Upper = row.Upper
		}
	}
	return nil
}

// Claim reads a relation among a ledger's variables.
func Claim(l *proof.Ledger, text string) (proof.Claim, error) {
	ring := l.System().Ring
	row, err := model.ParseRow("", text, func(name string) (*symbolic.Expr, bool) {
		atom, found := l.Variable(name)
		if !found {
			return nil, false
		}
		return symbolic.Var(ring.Info(atom).Var), true
	})
	if err != nil {
		return proof.Claim{}, err
	}
	body := ring.Canonical(row.Body)[0]
	if !row.Lower.Finite {
		return proof.Nonnegative(body.Neg().Shift(row.Upper.Value)), nil
	}
	return proof.Claim{Poly: body.Shift(row.Lower.Value.Neg()), Equality: row.IsEquality()}, nil
}

// States reports whether one of the facts is the claim, up to scale.
func States(l *proof.Ledger, facts []proof.Fact, wanted proof.Claim) bool {
	return slices.ContainsFunc(facts, func(f proof.Fact) bool { return l.Claim(f).Key() == wanted.Key() })
}

// maxDescribed limits the rows that a message lists.
const maxDescribed = 12

// Describe writes the first few facts for a message.
func Describe(l *proof.Ledger, facts []proof.Fact) string {
	if len(facts) == 0 {
		return "nothing"
	}
	var texts []string
	for _, f := range facts[:min(len(facts), maxDescribed)] {
		op := " >= 0"
		if l.Claim(f).Equality {
			op = " == 0"
		}
		texts = append(texts, l.Text(l.Claim(f).Poly)+op)
	}
	return strings.Join(texts, "; ")
}
