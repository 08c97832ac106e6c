package model

import (
	"errors"
	"fmt"

	"github.com/grcfind/grcfind/symbolic"
)

// infinity is the size from which solvers, and the files written for them, mean "no bound". That holds for variables,
// and for the rows of LP and MPS files.
var infinity = symbolic.Decimal(1e20)

// UpperBound returns the upper bound that a file means by value: none from 1e20 up.
func UpperBound(value symbolic.Rat) Bound {
	if _, _, small := value.Parts(); !small && value.Cmp(infinity) >= 0 {
		return Bound{}
	}
	return At(value)
}

// LowerBound returns the lower bound that a file means by value: none from -1e20 down.
func LowerBound(value symbolic.Rat) Bound {
	if !UpperBound(value.Neg()).Finite {
		return Bound{}
	}
	return At(value)
}

// ParseRow reads a relation such as "x*y <= z" or "1 <= x + y <= 2".
func ParseRow(name, text string, scope symbolic.Scope) (Constraint, error) {
	sides, ops, err := symbolic.ParseRelation(text, scope)
	if err != nil {
		return Constraint{}, err
	}
	return RowFromRelation(name, sides, ops)
}

// RowFromRelation returns the row that [symbolic.ParseRelation] has read. A plain number on the right becomes the
// bound, however large. The ends of a range must be rational constants.
func RowFromRelation(name string, sides []*symbolic.Expr, ops []string) (Constraint, error) {
	if len(sides) == 3 && len(ops) == 2 {
		if ops[0] == ">=" {
			return rangeRow(name, sides[2], sides[1], sides[0])
		}
		return rangeRow(name, sides[0], sides[1], sides[2])
	}
	if len(sides) != 2 || len(ops) != 1 {
		return Constraint{}, errors.New("a row has two or three sides")
	}
	row, bound := Constraint{Name: name, Body: sides[0]}, symbolic.Rat{}
	if right := sides[1]; right.Op == symbolic.OpConst && right.Name == "" {
		bound = right.Value
	} else {
		row.Body = symbolic.Sub(sides[0], right)
	}
	switch ops[0] {
	case "<=":
		row.Upper = At(bound)
	case ">=":
		row.Lower = At(bound)
	default:
		row.Lower, row.Upper = At(bound), At(bound)
	}
	return row, nil
}

func rangeRow(name string, low, body, high *symbolic.Expr) (Constraint, error) {
	lower, lowerOK := symbolic.ExactValue(low)
	upper, upperOK := symbolic.ExactValue(high)
	if !lowerOK || !upperOK {
		return Constraint{}, errors.New("the ends of a range must be numbers; write two rows instead")
	}
	if lower.Cmp(upper) > 0 {
		return Constraint{}, fmt.Errorf("the range's lower end %s is above its upper end %s", lower, upper)
	}
	return Constraint{Name: name, Body: body, Lower: At(lower), Upper: At(upper)}, nil
}

// FormatRow returns a row as text in the model's names. For many rows, use [Constraint.Format].
func (m *Model) FormatRow(c Constraint) string { return c.Format(m.VariableNames()) }

// Format returns the row as text, such as "x*y <= z" or "1 <= x + y <= 2". names holds the variables' names.
func (c Constraint) Format(names []string) string {
	return c.FormatWith(func(e *symbolic.Expr) string { return symbolic.Format(e, names) })
}

// FormatWith is Format with the given printer for the sides. A free row reads "body <= 1e+20".
func (c Constraint) FormatWith(format func(*symbolic.Expr) string) string {
	op, bound := "<=", infinity
	switch {
	case c.IsEquality():
		op, bound = "==", c.Lower.Value
	case c.IsRange():
		lower, upper := symbolic.Const(c.Lower.Value), symbolic.Const(c.Upper.Value)
		return format(lower) + " <= " + format(c.Body) + " <= " + format(upper)
	case c.Lower.Finite:
		op, bound = ">=", c.Lower.Value
	case c.Upper.Finite:
		bound = c.Upper.Value
	}
	left, right := c.Body, symbolic.Const(bound)
	if c.Body.Op == symbolic.OpSub && bound.IsZero() {
		left, right = c.Body.Args[0], c.Body.Args[1]
	}
	return format(left) + " " + op + " " + format(right)
}
