package source

import (
	"errors"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/symbolic"
)

// Member is a variable of an SOS set, with its weight.
type Member struct {
	Variable int
	Weight   symbolic.Rat
}

// OrderedSet returns the members by rising weight. Equal weights leave them as they are listed, and are not kept.
func OrderedSet(name string, kind int, members []Member) (model.SOS, error) {
	slices.SortStableFunc(members, func(a, b Member) int { return a.Weight.Cmp(b.Weight) })
	set, seen, tied := model.SOS{Name: name, Type: kind}, map[int]bool{}, false
	for i, member := range members {
		if seen[member.Variable] {
			return set, errors.New("this SOS set holds a variable twice")
		}
		seen[member.Variable], tied = true, tied || i > 0 && member.Weight.Equal(members[i-1].Weight)
		set.Members, set.Weights = append(set.Members, member.Variable), append(set.Weights, member.Weight)
	}
	if tied {
		set.Weights = nil
	}
	return set, naming.CheckIfGiven(name)
}

// InDoubles returns a set whose weights stay distinct in a solver.
func InDoubles(set model.SOS) model.SOS {
	if slices.ContainsFunc(set.Weights, func(weight symbolic.Rat) bool { return !weight.IsShortDecimal() }) {
		set.Weights = nil
	}
	return set
}

// AllowZero makes variable i semi-continuous: zero, or within its present bounds. That is no condition if they hold
// zero.
func AllowZero(c *model.Conditions, variables []model.Variable, i int) error {
	v := &variables[i]
	if v.Upper.Finite && v.Upper.Value.Sign() < 0 { // solvers disagree on what that means
		return fmt.Errorf("the semi-continuous variable %.80q has a negative upper bound", v.Name)
	}
	if Crossed(v.Lower, v.Upper) != nil { // only zero is left
		v.Lower, v.Upper = model.At(symbolic.Rat{}), model.At(symbolic.Rat{})
	}
	if v.Lower.Finite && v.Lower.Value.Sign() > 0 {
		c.SemiContinuous = append(c.SemiContinuous, model.SemiContinuous{Variable: i, Threshold: v.Lower.Value})
		v.Lower = model.At(symbolic.Rat{})
	}
	return nil
}

// Thresholds undoes AllowZero, for a writer: it returns the variables with each threshold as the lower bound, and
// which of them are semi-continuous.
func Thresholds(m *model.Model) (variables []model.Variable, semi map[int]bool) {
	variables, semi = slices.Clone(m.Variables), map[int]bool{}
	for _, s := range m.Conditions().SemiContinuous {
		v := &variables[s.Variable]
		_, v.Upper = v.Range()
		if v.Lower, semi[s.Variable] = model.At(s.Threshold), true; v.Type == model.Binary {
			v.Type = model.Integer
		}
	}
	return variables, semi
}

// Switch reads the row "b == 0" or "b == 1" as the condition of an indicator row.
func Switch(row model.Constraint) (indicator model.Indicator, ok bool) {
	value := row.Lower.Value
	return model.Indicator{Variable: row.Body.Index, Negated: value.IsZero()},
		row.Body.Op == symbolic.OpVar && row.IsEquality() && (value.IsZero() || value.IsOne())
}

// SwitchValue returns the value at which an indicator's variable turns its row on.
func SwitchValue(indicator model.Indicator) int64 {
	if indicator.Negated {
		return 0
	}
	return 1
}
