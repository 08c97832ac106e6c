// Package modeltest compares and generates models for the tests of the formats.
package modeltest

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/dialect"
	"github.com/grcfind/grcfind/model/internal/linear"
	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// Same returns the first difference between two problems. It matches variables and rows by name, and compares
// exact polynomials, so it ignores order, spelling and on which side a constant stands.
func Same(want, got *model.Model) error {
	if len(want.Variables) != len(got.Variables) || len(want.Constraints) != len(got.Constraints) {
		return fmt.Errorf("%d variables and %d rows, want %d and %d",
			len(got.Variables), len(got.Constraints), len(want.Variables), len(want.Constraints))
	}
	if !slices.Equal(want.Opaque, got.Opaque) {
		return fmt.Errorf("opaque parts %v, want %v", got.Opaque, want.Opaque)
	}
	if a, b := DescribeConditions(want), DescribeConditions(got); a != b {
		return fmt.Errorf("conditions\n%swant\n%s", b, a)
	}
	index, err := matchVariables(want, got)
	if err != nil {
		return err
	}
	system, read := model.NewSystem(want), model.NewSystem(got)
	exprs := []*symbolic.Expr{read.ObjectiveSource}
	for _, row := range got.Constraints {
		exprs = append(exprs, row.Body)
	}
	polys := system.Ring.Canonical(symbolic.Renumber(exprs, index)...)
	if !polys[0].Equal(system.Objective) || want.Maximizes() != got.Maximizes() {
		return errors.New("the objective differs")
	}
	rows := map[string]model.Row{}
	for _, row := range system.Rows {
		rows[row.Name] = row
	}
	for i, row := range got.Constraints {
		was, found := rows[row.Name]
		body := polys[i+1]
		if !found || !sameSide(was.Body, body, was.Lower, row.Lower) || !sameSide(was.Body, body, was.Upper, row.Upper) {
			return fmt.Errorf("row %q differs: %.300s", row.Name, got.FormatRow(row))
		}
	}
	return nil
}

func sameSide(p, q symbolic.Poly, a, b model.Bound) bool {
	return a.Finite == b.Finite && (!a.Finite || p.Shift(a.Value.Neg()).Equal(q.Shift(b.Value.Neg())))
}

func matchVariables(want, got *model.Model) ([]int, error) {
	index := make([]int, len(got.Variables))
	places := map[string]int{}
	for i, v := range want.Variables {
		places[v.Name] = i
	}
	for i, v := range got.Variables {
		place, found := places[v.Name]
		was := want.Variables[place]
		lower, upper := v.Range()
		wasLower, wasUpper := was.Range()
		isSameType := (v.Type == model.Continuous) == (was.Type == model.Continuous)
		if !found || !lower.Equal(wasLower) || !upper.Equal(wasUpper) || !isSameType {
			return nil, fmt.Errorf("variable %q differs", v.Name)
		}
		index[i] = place
	}
	return index, nil
}

// DescribeConditions returns a line for each condition, in the variables' names and in alphabetical order.
func DescribeConditions(m *model.Model) string {
	var lines []string
	c, names := m.Conditions(), m.VariableNames()
	for _, set := range c.Sets {
		line := fmt.Sprint("sos", set.Type)
		for _, member := range set.Members {
			line += " " + names[member]
		}
		lines = append(lines, line+"\n")
	}
	for _, indicator := range c.Indicators {
		parts := linear.Split(indicator.Row.Body, nil)
		var terms []string
		for _, term := range parts.Terms {
			terms = append(terms, term.Coefficient.String()+"*"+names[term.Variable])
		}
		slices.Sort(terms)
		for _, half := range dialect.Halves(indicator.Row.Lower, indicator.Row.Upper) {
			lines = append(lines, fmt.Sprintln("if", names[indicator.Variable], "==", source.SwitchValue(indicator), "then",
				strings.Join(terms, " + "), half.Op, half.Bound.Sub(parts.Constant)))
		}
	}
	for _, semi := range c.SemiContinuous {
		lines = append(lines, fmt.Sprintln(names[semi.Variable], "is 0 or at least", semi.Threshold))
	}
	for _, pair := range c.Complements {
		lines = append(lines, fmt.Sprintln(m.Constraints[pair.Row].Name, "complements", names[pair.Variable]))
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}
