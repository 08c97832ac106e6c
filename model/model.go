// Package model holds an optimisation problem as the user wrote it ([Model]) and in canonical form ([System]).
// Its subfolders read and write the file formats.
package model

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// Model is a mixed-integer nonlinear program. Expressions refer to variables by their place in Variables.
// Readers give every variable and row a name that is unique among its kind.
type Model struct {
	Name        string
	Description string
	Parameters  []Parameter
	Variables   []Variable
	Objective   *Objective // nil for a feasibility problem
	Constraints []Constraint

	// Opaque lists the parts that restrict the feasible set, but that only Extras holds. Ignoring them relaxes the
	// problem: bounds stay valid, but a solver must refuse the model.
	Opaque []OpaquePart
	// Extras is what the format that was read must write back (suffixes, header options, opaque parts).
	// It refers to variables and rows by place, so a model that keeps it may only append to them.
	Extras any

	conditions Conditions
}

// Parameter is a named constant.
type Parameter struct {
	Name  string
	Value symbolic.Rat
}

// Type is the domain of a variable.
type Type uint8

// The types of variable. A binary variable lies in [0, 1] whatever its declared bounds.
const (
	Continuous Type = iota
	Binary
	Integer
)

// Bound is one end of a range. The zero value is no bound.
type Bound struct {
	Value  symbolic.Rat
	Finite bool
}

// At returns the finite bound value.
func At(value symbolic.Rat) Bound { return Bound{Value: value, Finite: true} }

// Equal reports whether two bounds are the same.
func (b Bound) Equal(other Bound) bool {
	return b.Finite == other.Finite && (!b.Finite || b.Value.Equal(other.Value))
}

// Below returns a double that is at most b, read as a lower bound.
func (b Bound) Below() float64 {
	if !b.Finite {
		return math.Inf(-1)
	}
	lower, _ := b.Value.Enclose()
	return lower
}

// Above returns a double that is at least b, read as an upper bound.
func (b Bound) Above() float64 {
	if !b.Finite {
		return math.Inf(1)
	}
	_, upper := b.Value.Enclose()
	return upper
}

// Variable is a decision variable.
type Variable struct {
	Name         string
	Type         Type
	Lower, Upper Bound
	Start        *float64
}

// Range returns the variable's bounds, narrowed to [0, 1] if it is binary.
func (v Variable) Range() (lower, upper Bound) {
	lower, upper = v.Lower, v.Upper
	if v.Type == Binary {
		if !lower.Finite || lower.Value.Sign() < 0 {
			lower = At(symbolic.Int(0))
		}
		if !upper.Finite || upper.Value.Cmp(symbolic.Int(1)) > 0 {
			upper = At(symbolic.Int(1))
		}
	}
	return lower, upper
}

// IsBinary reports whether the variable can be only 0 or 1, whatever its type is called.
func (v Variable) IsBinary() bool {
	lower, upper := v.Range()
	return v.Type != Continuous && lower.Below() >= 0 && upper.Above() <= 1
}

// Objective is the function to optimise.
type Objective struct {
	Name     string
	Maximize bool
	Expr     *symbolic.Expr
}

// Constraint is the row Lower <= Body <= Upper. The row "a <= b" has the body symbolic.Sub(a, b) and the bound 0.
type Constraint struct {
	Name         string
	Body         *symbolic.Expr
	Lower, Upper Bound
	// Redundant marks a row that the other rows imply, for formats that can say so.
	Redundant bool
}

// IsEquality reports whether both bounds are the same number.
func (c Constraint) IsEquality() bool { return c.Lower.Finite && c.Lower.Equal(c.Upper) }

// IsFree reports whether the row has no bound.
func (c Constraint) IsFree() bool { return !c.Lower.Finite && !c.Upper.Finite }

// IsRange reports whether the row has two bounds that differ.
func (c Constraint) IsRange() bool { return c.Lower.Finite && c.Upper.Finite && !c.IsEquality() }

// Clone returns a copy whose variables, rows and objective may be changed.
func (m *Model) Clone() *Model {
	clone := *m
	clone.Variables, clone.Constraints = slices.Clone(m.Variables), slices.Clone(m.Constraints)
	if m.Objective != nil {
		clone.Objective = new(*m.Objective)
	}
	return &clone
}

// VariableNames returns the names of the variables, in order.
func (m *Model) VariableNames() []string {
	names := make([]string, len(m.Variables))
	for i, v := range m.Variables {
		names[i] = v.Name
	}
	return names
}

// Minimand returns the objective, negated if the model maximises, or zero if it has none.
func (m *Model) Minimand() *symbolic.Expr {
	switch {
	case m.Objective == nil:
		return symbolic.Sum()
	case m.Objective.Maximize:
		return symbolic.Neg(m.Objective.Expr)
	}
	return m.Objective.Expr
}

// Maximizes reports whether the model has an objective, and maximises it.
func (m *Model) Maximizes() bool { return m.Objective != nil && m.Objective.Maximize }

// Sense returns "min" or "max".
func (m *Model) Sense() string {
	if m.Maximizes() {
		return "max"
	}
	return "min"
}

// ByName returns the values that a point gives the variables, or nil for no point.
func (m *Model) ByName(point []float64) map[string]float64 {
	if point == nil {
		return nil
	}
	values := make(map[string]float64, len(m.Variables))
	for j, v := range m.Variables {
		values[v.Name] = point[j]
	}
	return values
}

// InOrder undoes ByName. A variable without a value gets NaN.
func (m *Model) InOrder(values map[string]float64) []float64 {
	point := make([]float64, len(m.Variables))
	for j, v := range m.Variables {
		value, given := values[v.Name]
		if point[j] = value; !given {
			point[j] = math.NaN()
		}
	}
	return point
}

// Expressions returns the bodies of the rows, and last the Minimand.
func (m *Model) Expressions() []*symbolic.Expr {
	exprs := make([]*symbolic.Expr, 0, len(m.Constraints)+1)
	for _, c := range m.Constraints {
		exprs = append(exprs, c.Body)
	}
	return append(exprs, m.Minimand())
}
