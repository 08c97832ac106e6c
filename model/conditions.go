package model

import (
	"cmp"
	"crypto/sha256"
	"strconv"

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

// SetName returns the name of the SOS set at a place, which is sos1, sos2, ... if it has none.
func (c Conditions) SetName(i int) string { return cmp.Or(c.Sets[i].Name, "sos"+strconv.Itoa(i+1)) }

// IndicatorName is SetName for an indicator row.
func (c Conditions) IndicatorName(i int) string {
	return cmp.Or(c.Indicators[i].Row.Name, "indicator"+strconv.Itoa(i+1))
}

// PartKind is a kind of part that is neither a variable, a row nor the objective. Its value names it in messages.
type PartKind string

// The kinds of part. The first four are those of Conditions.
const (
	SOSSets                 PartKind = "SOS sets"
	IndicatorRows           PartKind = "indicator rows"
	SemiContinuousVariables PartKind = "semi-continuous variables"
	Complementarities       PartKind = "complementarity conditions"
	LogicalRows             PartKind = "logical rows"
	ExternalFunctions       PartKind = "external functions"
	FurtherObjectives       PartKind = "further objectives"
)

// OpaquePart stands for all items of one kind whose meaning is unknown. Equal fingerprints mean equal items.
type OpaquePart struct {
	Kind        PartKind
	Fingerprint [sha256.Size]byte
}

// Kinds returns the kinds of condition that are present.
func (c Conditions) Kinds() (kinds []PartKind) {
	add := func(count int, kind PartKind) {
		if count > 0 {
			kinds = append(kinds, kind)
		}
	}
	add(len(c.Sets), SOSSets)
	add(len(c.Indicators), IndicatorRows)
	add(len(c.SemiContinuous), SemiContinuousVariables)
	add(len(c.Complements), Complementarities)
	return kinds
}

// Conditions returns the model's either-or parts. The caller must not change their slices.
func (m *Model) Conditions() Conditions { return m.conditions }

// SetConditions replaces the model's either-or parts.
func (m *Model) SetConditions(c Conditions) { m.conditions = c }

// SpecialParts returns the kinds of the model's conditions and opaque parts. Without any, the variables and rows are
// the whole problem.
func (m *Model) SpecialParts() []PartKind {
	kinds := m.conditions.Kinds()
	for _, part := range m.Opaque {
		kinds = append(kinds, part.Kind)
	}
	return kinds
}
