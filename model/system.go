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
	exprs := m.Expressions()
	s.ObjectiveSource = exprs[len(m.Constraints)]
	polys := s.Ring.Canonical(exprs...)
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

// WithConditions returns a system that also has what m's either-or parts say in algebra. s must be m's canonical form.
func (s *System) WithConditions(m *Model) *System { return s.withIndicators(m).withChoices(m) }

// withChoices makes binary each variable that an SOS set of type 1 and an equality leave only 0 and 1. If an equality
// holds only members of the set, then where one is not zero all the others are, and the row gives that one's value.
func (s *System) withChoices(m *Model) *System {
	setOf := map[symbolic.Mono]int{}
	for i, set := range m.conditions.Sets {
		for _, member := range set.Members {
			if set.Type == 1 {
				setOf[s.Ring.MonoOf(s.Ring.Variable(member))] = i + 1
			}
		}
	}
	if len(setOf) == 0 {
		return s
	}
	chosen := *s
	chosen.Variables = slices.Clone(s.Variables)
	for _, row := range s.Rows {
		constant, terms := row.Body.Split()
		isOutside := func(t symbolic.Term) bool { return setOf[t.Mono] == 0 || setOf[t.Mono] != setOf[terms[0].Mono] }
		if !row.IsEquality() || slices.ContainsFunc(terms, isOutside) {
			continue
		}
		for _, t := range terms {
			if t.Coef.Equal(row.Lower.Value.Sub(constant)) {
				chosen.Variables[s.Ring.Info(s.Ring.FirstAtom(t.Mono)).Var].Type = Binary
			}
		}
	}
	return &chosen
}

// withIndicators adds each of m's indicator rows, as its slack times the binary or one minus it.
func (s *System) withIndicators(m *Model) *System {
	if len(m.conditions.Indicators) == 0 {
		return s
	}
	taken := map[string]bool{}
	for _, row := range s.Rows {
		taken[row.Name] = true
	}
	var rows []Row
	for i, indicator := range m.conditions.Indicators {
		on := choice{binaries: []int{indicator.Variable}, negated: indicator.Negated}
		given := indicator.Row
		add := func(side symbolic.Rat, lower, upper Bound) {
			name := m.conditions.IndicatorName(i)
			for taken[name] {
				name += "_"
			}
			source := symbolic.Product(on.expr(), symbolic.Sub(given.Body, symbolic.Const(side)))
			taken[name], rows = true, append(rows, Row{name, s.Ring.Canonical(source)[0], lower, upper, source})
		}
		if given.IsEquality() {
			add(given.Lower.Value, zero, zero)
			continue
		}
		if given.Lower.Finite {
			add(given.Lower.Value, zero, Bound{})
		}
		if given.Upper.Finite {
			add(given.Upper.Value, Bound{}, zero)
		}
	}
	return s.With(rows...)
}
