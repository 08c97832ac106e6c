// Package reach finds out how far added rows hold, by checking their proof again on a model with less in it.
package reach

import (
	"context"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Rows returns the added rows that are proved for the weaker model, with the bounds of their new variables.
func Rows(ctx context.Context, weaker, stronger *model.Model, c *proof.Certificate) (map[string]bool, error) {
	ledger, rows, err := proof.Surviving(ctx, weaker, c)
	if err != nil {
		return nil, err
	}
	lost := map[int]bool{}
	for i := len(weaker.Variables); i < len(stronger.Variables); i++ {
		v := stronger.Variables[i]
		atom, isDefined := ledger.Variable(v.Name)
		if lost[i] = !isDefined; isDefined {
			x := ledger.System().Ring.PolyOf(atom)
			lost[i] = v.Lower.Finite && !ledger.IsNonnegative(x.Shift(v.Lower.Value.Neg())) ||
				v.Upper.Finite && !ledger.IsNonnegative(x.Neg().Shift(v.Upper.Value))
		}
	}
	isLost := func(e *symbolic.Expr) bool { return e.Op == symbolic.OpVar && lost[e.Index] }
	for _, row := range stronger.Constraints {
		if rows[row.Name] && row.Body.Contains(isLost) {
			rows[row.Name] = false
		}
	}
	return rows, nil
}

// WithoutBounds returns m with no bound on any variable but the binary ones.
func WithoutBounds(m *model.Model) *model.Model { return withBounds(m, noBounds) }

// WithSignsOnly returns m with each bound widened to zero, or removed.
func WithSignsOnly(m *model.Model) *model.Model { return withBounds(m, signsOnly) }

// withBounds returns m with each variable changed, but for the binary ones.
func withBounds(m *model.Model, change func(*model.Variable)) *model.Model {
	changed := m.Clone()
	for i := range changed.Variables {
		v := &changed.Variables[i]
		if v.IsBinary() {
			v.Type, v.Lower, v.Upper = model.Binary, model.Bound{}, model.Bound{}
		}
		change(v)
	}
	return changed
}

func noBounds(v *model.Variable) { v.Lower, v.Upper = model.Bound{}, model.Bound{} }

func signsOnly(v *model.Variable) {
	isNonnegative, isNonpositive := v.Lower.Below() >= 0, v.Upper.Above() <= 0
	if noBounds(v); isNonnegative {
		v.Lower = model.At(symbolic.Int(0))
	} else if isNonpositive {
		v.Upper = model.At(symbolic.Int(0))
	}
}

// Without returns m with nothing in the place of the named rows, lower bounds and upper bounds, and no objective.
func Without(m *model.Model, rowNames, lowerNames, upperNames []string) *model.Model {
	set := func(names []string) map[string]bool {
		members := map[string]bool{}
		for _, name := range names {
			members[name] = true
		}
		return members
	}
	rows, lower, upper := set(rowNames), set(lowerNames), set(upperNames)
	rest := m.Clone()
	rest.Objective = nil
	for i, row := range m.Constraints {
		if rows[row.Name] {
			rest.Constraints[i] = model.Constraint{Name: row.Name, Body: symbolic.Sum()}
		}
	}
	for i, v := range m.Variables {
		if lower[v.Name] {
			rest.Variables[i].Lower = model.Bound{}
		}
		if upper[v.Name] {
			rest.Variables[i].Upper = model.Bound{}
		}
	}
	return rest
}
