package conflict

import (
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// Kind is what a part is, and so what its Index counts.
type Kind uint8

// The kinds of part.
const (
	Row            Kind = iota // a row, with its complementarity condition if it has one
	Indicator                  // an indicator row
	Set                        // an SOS set
	SemiContinuous             // a semi-continuous variable's threshold
	Objective                  // the domain of the objective
	Lower                      // a variable's lower bound
	Upper                      // a variable's upper bound
)

// Part is one restriction of a model.
type Part struct {
	Kind  Kind
	Index int
}

// IsBound reports whether the part is a variable's bound.
func (p Part) IsBound() bool { return p.Kind == Lower || p.Kind == Upper }

// whole is a model taken apart.
type whole struct {
	*model.Model
	parts []Part
	// partners gives the variable that each row of a complementarity condition is paired with.
	partners map[int]int
	// binary marks the variables that stay within [0, 1] whatever bounds are dropped.
	binary []bool
}

func newWhole(m *model.Model) *whole {
	c := m.Conditions()
	w := &whole{Model: m, partners: map[int]int{}, binary: make([]bool, len(m.Variables))}
	for kind, count := range []int{len(m.Constraints), len(c.Indicators), len(c.Sets), len(c.SemiContinuous)} {
		for i := range count {
			w.parts = append(w.parts, Part{Kind(kind), i})
		}
	}
	if mayBeUndefined(m.Minimand()) {
		w.parts = append(w.parts, Part{Kind: Objective})
	}
	for _, pair := range c.Complements {
		w.partners[pair.Row] = pair.Variable
	}
	for _, indicator := range c.Indicators {
		w.binary[indicator.Variable] = true
	}
	for j, v := range m.Variables {
		w.binary[j] = w.binary[j] || v.Type == model.Binary
		lower, upper := v.Range()
		if lower.Finite && (!w.binary[j] || lower.Value.Sign() > 0) {
			w.parts = append(w.parts, Part{Lower, j})
		}
		if upper.Finite && (!w.binary[j] || !upper.Value.IsOne()) {
			w.parts = append(w.parts, Part{Upper, j})
		}
	}
	return w
}

// mayBeUndefined reports whether e is more than a polynomial.
func mayBeUndefined(e *symbolic.Expr) bool {
	if e.Op == symbolic.OpPow || e.Op == symbolic.OpDiv {
		value, constant := symbolic.ExactValue(e.Args[1])
		if !constant || value.Sign() <= 0 || e.Op == symbolic.OpPow && !value.IsInt() {
			return true
		}
	}
	return e.Op == symbolic.OpCall || slices.ContainsFunc(e.Args, mayBeUndefined)
}

// hasNoValue reports whether a variable's bounds and type are a conflict by themselves.
func hasNoValue(v model.Variable) bool {
	lower, upper := v.Range()
	if v.Type != model.Continuous {
		lower.Value, upper.Value = lower.Value.Ceil(), upper.Value.Floor()
	}
	return lower.Finite && upper.Finite && lower.Value.Cmp(upper.Value) > 0
}

// variablesOf marks the variables that the parts other than bounds hold, and those that have no value.
func (w *whole) variablesOf(parts []Part) []bool {
	used := make([]bool, len(w.Variables))
	for j, v := range w.Variables {
		used[j] = hasNoValue(v)
	}
	var exprs []*symbolic.Expr
	c := w.Conditions()
	for _, p := range parts {
		switch p.Kind {
		case Row:
			exprs = append(exprs, w.Constraints[p.Index].Body)
			if partner, paired := w.partners[p.Index]; paired {
				used[partner] = true
			}
		case Indicator:
			exprs = append(exprs, c.Indicators[p.Index].Row.Body)
			used[c.Indicators[p.Index].Variable] = true
		case Set:
			for _, member := range c.Sets[p.Index].Members {
				used[member] = true
			}
		case SemiContinuous:
			used[c.SemiContinuous[p.Index].Variable] = true
		case Objective:
			exprs = append(exprs, w.Minimand())
		}
	}
	for _, j := range symbolic.VariablesIn(exprs...) {
		used[j] = true
	}
	return used
}

// relevant returns the parts without the bounds on variables that no other part holds.
func (w *whole) relevant(parts []Part) []Part {
	used := w.variablesOf(parts)
	return slices.DeleteFunc(slices.Clone(parts), func(p Part) bool { return p.IsBound() && !used[p.Index] })
}

// restricted returns the model of the given parts alone, without an objective and without the variables that they lack.
func (w *whole) restricted(parts []Part) *model.Model {
	m, _ := w.restrictedWithPlaces(parts)
	return m
}

// guided is restricted with the objective, if that restricts nothing further. The rows that discovery keeps, and the
// branching, go by the objective, so the first proof may be hard to repeat without it.
func (w *whole) guided(parts []Part) *model.Model {
	objective := Part{Kind: Objective}
	if mayBeUndefined(w.Minimand()) && !slices.Contains(parts, objective) {
		return w.restricted(parts)
	}
	m := w.restricted(append(without(parts, objective), objective))
	last := len(m.Constraints) - 1
	m.Objective, m.Constraints = &model.Objective{Expr: m.Constraints[last].Body}, m.Constraints[:last]
	return m
}

// restrictedWithPlaces also returns the place in the result of each variable that it has.
func (w *whole) restrictedWithPlaces(parts []Part) (*model.Model, []int) {
	m, place := &model.Model{Name: w.Name}, make([]int, len(w.Variables))
	used := w.variablesOf(parts)
	for j, v := range w.Variables {
		if !used[j] {
			continue
		}
		if w.binary[j] {
			v.Type = model.Binary
		}
		place[j] = len(m.Variables)
		m.Variables = append(m.Variables, model.Variable{Name: v.Name, Type: v.Type, Start: v.Start})
	}
	renumbered := func(row model.Constraint) model.Constraint {
		row.Body, row.Redundant = symbolic.Renumber([]*symbolic.Expr{row.Body}, place)[0], false
		return row
	}
	var kept model.Conditions
	given := w.Conditions()
	for _, p := range parts {
		switch i := p.Index; {
		case p.Kind == Row:
			if j, paired := w.partners[i]; paired { // the condition's meaning depends on the bounds
				pair := model.Complement{Row: len(m.Constraints), Variable: place[j]}
				kept.Complements = append(kept.Complements, pair)
				m.Variables[place[j]] = w.Variables[j]
			}
			m.Constraints = append(m.Constraints, renumbered(w.Constraints[i]))
		case p.Kind == Indicator:
			indicator := given.Indicators[i]
			indicator.Variable, indicator.Row = place[indicator.Variable], renumbered(indicator.Row)
			kept.Indicators = append(kept.Indicators, indicator)
		case p.Kind == Set:
			set := model.SOS{Type: given.Sets[i].Type}
			for _, member := range given.Sets[i].Members {
				set.Members = append(set.Members, place[member])
			}
			kept.Sets = append(kept.Sets, set)
		case p.Kind == SemiContinuous:
			semi := given.SemiContinuous[i]
			semi.Variable = place[semi.Variable]
			kept.SemiContinuous = append(kept.SemiContinuous, semi)
		case p.Kind == Objective:
			m.Constraints = append(m.Constraints, renumbered(model.Constraint{Name: " objective", Body: w.Minimand()}))
		case p.Kind == Lower && used[i]:
			m.Variables[place[i]].Lower = w.Variables[i].Lower
		case p.Kind == Upper && used[i]:
			m.Variables[place[i]].Upper = w.Variables[i].Upper
		}
	}
	m.SetConditions(kept)
	return m, place
}
