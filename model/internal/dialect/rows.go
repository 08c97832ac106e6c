package dialect

import (
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// Half is a row, or one side of a range, for languages that have no ranges.
type Half struct {
	Suffix string // for its name: "_lo" or "_up" for the sides of a range
	Op     string // "==", "<=", ">=", or "" for a free row
	Bound  symbolic.Rat
}

// Halves returns the one or two comparisons that a row's bounds make.
func Halves(lower, upper model.Bound) []Half {
	switch {
	case lower.Finite && lower.Equal(upper):
		return []Half{{"", "==", lower.Value}}
	case lower.Finite && upper.Finite:
		return []Half{{"_lo", ">=", lower.Value}, {"_up", "<=", upper.Value}}
	case lower.Finite:
		return []Half{{"", ">=", lower.Value}}
	case upper.Finite:
		return []Half{{"", "<=", upper.Value}}
	}
	return []Half{{}}
}

// BoundText returns a bound exactly, or the language's word for none.
func BoundText(b model.Bound, none string) string {
	if !b.Finite {
		return none
	}
	return b.Value.String()
}

// GAMSDefinition returns the statement that defines the equation called name.
func (p *Printer) GAMSDefinition(name string, body *symbolic.Expr, h Half) string {
	right := symbolic.Const(h.Bound)
	if body.Op == symbolic.OpSub && h.Bound.IsZero() && h.Suffix == "" {
		body, right = body.Args[0], body.Args[1]
	}
	relation := map[string]string{"==": "=E=", "<=": "=L=", ">=": "=G=", "": "=N="}[h.Op]
	return name + ".. " + p.Format(body) + " " + relation + " " + p.Format(right) + ";"
}

// RestoreNames gives a model that was read the names in its file's table, and joins the two halves of each range.
// A table can only rename: halves are joined only if their bodies are the same.
// It notes in spelling how the file spelled each name.
func RestoreNames(m *model.Model, table naming.Table, spelling *naming.Spelling) error {
	variableIDs, rowIDs := m.VariableNames(), naming.OfRows(m.Constraints)
	spelling.Taken = slices.Concat(spelling.Taken, variableIDs, rowIDs)
	spelling.Variables = table.Identifiers(naming.Variable, variableIDs)
	spelling.Rows = table.Identifiers(naming.Row, rowIDs)
	for i, v := range m.Variables {
		m.Variables[i].Name = table.Original(naming.Variable, v.Name)
	}
	rows, conditions := m.Constraints[:0], m.Conditions()
	place := make([]int, len(m.Constraints))
	for i, row := range m.Constraints {
		row.Name = table.Original(naming.Row, row.Name)
		if last := len(rows) - 1; last >= 0 && areHalves(rows[last], row) {
			rows[last].Upper = row.Upper
		} else {
			rows = append(rows, row)
		}
		place[i] = len(rows) - 1
	}
	for i, pair := range conditions.Complements {
		conditions.Complements[i].Row = place[pair.Row]
	}
	m.Constraints = rows
	for _, row := range rows {
		if err := source.Crossed(row.Lower, row.Upper); err != nil {
			return fmt.Errorf("row %.80q has %w", row.Name, err)
		}
	}
	return naming.CheckModel(m)
}

func areHalves(first, second model.Constraint) bool {
	return first.Name == second.Name && first.Redundant == second.Redundant && same(first.Body, second.Body) &&
		first.Lower.Finite && !first.Upper.Finite && !second.Lower.Finite && second.Upper.Finite
}

func same(a, b *symbolic.Expr) bool {
	isSameNode := a.Op == b.Op && a.Index == b.Index && a.Name == b.Name && a.Value.Equal(b.Value)
	return a == b || isSameNode && slices.EqualFunc(a.Args, b.Args, same)
}

// BeyondQuadratic is the Degree of whatever is not a polynomial of degree 2 at most.
const BeyondQuadratic = 3

// Degree returns the degree of e as it is written, up to BeyondQuadratic.
func Degree(e *symbolic.Expr) (degree int) {
	switch e.Op {
	case symbolic.OpVar:
		return 1
	case symbolic.OpCall:
		return BeyondQuadratic
	case symbolic.OpDiv:
		if divisor, ok := symbolic.ExactValue(e.Args[1]); ok && !divisor.IsZero() {
			return Degree(e.Args[0])
		}
		return BeyondQuadratic
	case symbolic.OpPow:
		if _, constant := symbolic.ExactValue(e); constant {
			return 0
		}
		exponent, ok := symbolic.ExactValue(e.Args[1])
		if n, whole := exponent.Int64(); ok && whole && n >= 1 && n <= 2 {
			return min(int(n)*Degree(e.Args[0]), BeyondQuadratic)
		}
		return BeyondQuadratic
	}
	for _, arg := range e.Args {
		if e.Op == symbolic.OpProduct {
			degree += Degree(arg)
		} else {
			degree = max(degree, Degree(arg))
		}
	}
	return min(degree, BeyondQuadratic)
}
