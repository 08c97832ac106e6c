package pattern

import (
	"slices"

	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/symbolic"
)

// outline holds what can be told of a rule's matches in advance. It lets most candidates be refused at a glance.
type outline struct {
	// nonlinear marks the names that some pattern puts into a nonlinear term.
	nonlinear []bool
	shapes    map[*syntax.Pattern]shape
}

// shape holds what a pattern asks of any row or term that fits it.
type shape struct {
	degree int  // at least
	linear bool // every term is
	// intertwined says that every variable also stands in a nonlinear term.
	intertwined bool
	// spellings counts the labels that the rule puts on the term.
	spellings int
	// callsNothing says that it holds only numbers, variables and their powers.
	callsNothing bool
}

func outlineOf(rule *syntax.Rule) outline {
	o := outline{make([]bool, len(rule.Names)), map[*syntax.Pattern]shape{}}
	for _, p := range rule.Match {
		for _, t := range summands(p.Form) {
			for j, f := range t.Factors {
				if f.Slot != syntax.None && (f.Power > 1 || leastDegree(rule, without(t.Factors, j)) > 0) {
					o.nonlinear[f.Slot] = true
				}
			}
		}
	}
	for i := range rule.Match {
		o.shapes[&rule.Match[i]] = o.shapeOf(rule, &rule.Match[i])
	}
	return o
}

func (o outline) shapeOf(rule *syntax.Rule, p *syntax.Pattern) shape {
	s := shape{linear: true, intertwined: true, callsNothing: true}
	p.Walk(func(f *syntax.Factor) bool {
		isPlain := f.Call == syntax.PowCall
		if f.Slot != syntax.None {
			kind := rule.Names[f.Slot].Kind
			isPlain = kind == syntax.Variable || kind == syntax.Continuous || kind == syntax.Constant
		}
		s.callsNothing = s.callsNothing && isPlain
		return true
	})
	for _, t := range summands(p.Form) {
		s.degree = max(s.degree, leastDegree(rule, t.Factors))
		if len(t.Factors) == 0 {
			continue
		}
		f := t.Factors[0]
		if len(t.Factors) > 1 || f.Slot == syntax.None || f.Power > 1 {
			s.linear, s.intertwined = false, false
			continue
		}
		kind := rule.Names[f.Slot].Kind
		s.linear = s.linear && kind != syntax.TermKind && kind != syntax.Atom && kind != syntax.Sum
		s.intertwined = s.intertwined && o.nonlinear[f.Slot] && kind != syntax.Sum
	}
	for _, other := range rule.Match {
		if other.Label != syntax.None && p.Label != syntax.None &&
			(other.Label == p.Label || p.Lone() != syntax.None && other.Lone() == p.Lone()) {
			s.spellings++
		}
	}
	return s
}

// summands returns a form's terms, with those inside a sum in its place.
func summands(form *syntax.Form) []syntax.Term {
	var terms []syntax.Term
	for _, t := range form.Terms {
		if sum := t.Sum(); sum != nil {
			terms = append(terms, sum.Args[0].Terms...)
		} else {
			terms = append(terms, t)
		}
	}
	return terms
}

func (m *matcher) resembles(row *view.Row, s shape) bool {
	if row.Degree < s.degree || s.linear && !m.Ring.IsLinear(row.Normal) {
		return false
	}
	_, rest := row.Normal.Split()
	return !s.intertwined || !slices.ContainsFunc(rest, func(t symbolic.Term) bool {
		return !m.IsNonlinear(m.Ring.FirstAtom(t.Mono))
	})
}

// leastDegree counts the factors that cannot be numbers.
func leastDegree(rule *syntax.Rule, factors []syntax.Factor) (degree int) {
	for _, f := range factors {
		if f.Slot != syntax.None && rule.Names[f.Slot].Kind.IsSingle() {
			degree += f.Power
		}
	}
	return degree
}

// admits reports whether a name could take a multiple of a monomial.
func (m *matcher) admits(slot int, mono symbolic.Mono) bool {
	factors, kind := m.Ring.Factors(mono), m.rule.Names[slot].Kind
	switch {
	case len(factors) == 0:
		return !kind.IsSingle()
	case m.numbersOnly || kind == syntax.Constant || kind.IsSingle() && (len(factors) > 1 || factors[0].Power > 1):
		return false
	}
	return !m.nonlinear[slot] || m.IsNonlinear(factors[0].Atom)
}

// mostAtoms returns the most atoms in a monomial that fits a term whose names have no values yet.
func (m *matcher) mostAtoms(t *syntax.Term) int {
	if slices.ContainsFunc(t.Factors, func(f syntax.Factor) bool {
		return m.known(f.Slots) || f.Slot != syntax.None && !m.rule.Names[f.Slot].Kind.IsSingle()
	}) {
		return unlimited
	}
	return len(t.Factors)
}

func (m *matcher) isCall(atom symbolic.Atom) bool {
	info := m.Ring.Info(atom)
	return info.Kind == symbolic.CallAtom && info.Name != syntax.PowCall
}
