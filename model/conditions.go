package model

import (
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// Conditions are the either-or parts of a model, whatever format stated them. They refer to variables and rows by
// place. The variables and rows alone are a relaxation; [Model.Algebraic] is the same problem without conditions.
type Conditions struct {
	Sets           []SOS
	Indicators     []Indicator
	SemiContinuous []SemiContinuous
	Complements    []Complement
}

// SOS is a special ordered set: all its members are zero but Type (1 or 2) adjacent ones.
type SOS struct {
	Name    string // may be empty
	Type    int
	Members []int // distinct variables, in order
	// Weights rise strictly, one for each member. They only guide a solver's branching, and may be nil.
	Weights []symbolic.Rat
}

// Weight returns the weight of the member at a place, which is 1, 2, ... if the set has no Weights.
func (s SOS) Weight(place int) symbolic.Rat {
	if s.Weights == nil {
		return symbolic.Int(int64(place + 1))
	}
	return s.Weights[place]
}

// Indicator is a row that must hold where a binary variable is 1 or, if Negated, where it is 0. Its body must be
// defined in either case. Its name may be empty.
type Indicator struct {
	Variable int
	Negated  bool
	Row      Constraint
}

// SemiContinuous makes a variable zero, or at least a positive threshold. The variable's own lower bound is zero.
type SemiContinuous struct {
	Variable  int
	Threshold symbolic.Rat
}

// Complement pairs a row without bounds with a variable. The row's body may be positive only where the variable is at
// its lower bound, and negative only where it is at its upper bound.
type Complement struct{ Row, Variable int }

// Kinds names the kinds of condition that are present, such as "SOS sets".
func (c Conditions) Kinds() (kinds []string) {
	add := func(count int, kind string) {
		if count > 0 {
			kinds = append(kinds, kind)
		}
	}
	add(len(c.Sets), "SOS sets")
	add(len(c.Indicators), "indicator rows")
	add(len(c.SemiContinuous), "semi-continuous variables")
	add(len(c.Complements), "complementarity conditions")
	return kinds
}

// Conditions returns the model's either-or parts. The caller must not change their slices.
func (m *Model) Conditions() Conditions { return m.conditions }

// SetConditions replaces the model's either-or parts, and lists their kinds in Unsupported.
func (m *Model) SetConditions(c Conditions) {
	m.Unsupported, m.conditions = append(c.Kinds(), m.OpaqueParts()...), c
}

// OpaqueParts returns the entries of Unsupported that are not among the Conditions. Only Extras holds those parts.
func (m *Model) OpaqueParts() []string {
	kinds := m.conditions.Kinds()
	return slices.DeleteFunc(slices.Clone(m.Unsupported), func(part string) bool { return slices.Contains(kinds, part) })
}
