package model

import (
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// System is a model in canonical form, always minimised. Variables[i] belongs to Ring.Variable(i).
type System struct {
	Ring      *symbolic.Ring
	Variables []Variable
	Rows      []Row
	// Objective is negated if the model maximises, and zero if it has none.
	Objective symbolic.Poly
	// ObjectiveSource is Objective as it was written, negation included. It may be nil.
	ObjectiveSource *symbolic.Expr
}

// Row is the constraint Lower <= Body <= Upper. Body may have a constant term.
type Row struct {
	Name         string
	Body         symbolic.Poly
	Lower, Upper Bound
	// Source is Body as it was written. It is nil for a derived row.
	Source *symbolic.Expr
}

// IsEquality reports whether both bounds are the same number.
func (r Row) IsEquality() bool { return r.Lower.Finite && r.Lower.Equal(r.Upper) }

// NewSystem returns the canonical form of m in a new ring. Rows[i] is m.Constraints[i].
func NewSystem(m *Model) *System {
	s := &System{Ring: symbolic.NewRing(len(m.Variables)), Variables: slices.Clone(m.Variables)}
	s.ObjectiveSource = m.Minimand()
	exprs := make([]*symbolic.Expr, 0, len(m.Constraints)+1)
	for _, c := range m.Constraints {
		exprs = append(exprs, c.Body)
	}
	polys := s.Ring.Canonical(append(exprs, s.ObjectiveSource)...)
	s.Rows = make([]Row, len(m.Constraints))
	for i, c := range m.Constraints {
		s.Rows[i] = Row{Name: c.Name, Body: polys[i], Lower: c.Lower, Upper: c.Upper, Source: c.Body}
	}
	s.Objective = polys[len(m.Constraints)]
	return s
}

// With returns a system that shares s's ring and has further rows.
func (s *System) With(rows ...Row) *System {
	extended := *s
	extended.Rows = slices.Concat(s.Rows, rows)
	return &extended
}

// IsInteger reports whether an atom is an integer or binary variable.
func (s *System) IsInteger(atom symbolic.Atom) bool {
	info := s.Ring.Info(atom)
	return info.Kind == symbolic.VariableAtom && s.Variables[info.Var].Type != Continuous
}
