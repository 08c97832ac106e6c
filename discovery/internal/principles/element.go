package principles

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// element is a law flow == size*curve(effort), with a linear effort and a size that is never negative: a bar's force is
// its area times its stress, a reaction's rate saturates with its affinity, a demand falls with the price.
type element struct {
	flow, effort, size symbolic.Poly
	curve              symbolic.Univariate
	// law shows flow - size*curve(effort) == 0. It is empty where the model has no name for the flow. A law
	// that is only a limit shows size*curve(effort) - flow >= 0.
	law derive.Lemma
}

// longestFlow is the number of variables beyond which the linear part of a row is a balance, and no name for a flow.
const longestFlow = 2

func (e *element) isLinear() bool { return e.curve.Ring.IsLinear(e.curve.Poly) }

func (e *element) isNamed() bool { return len(e.law.Terms) > 0 }

// isDirect reports whether the law times the effort bounds flow times effort by a function of the effort alone.
func (e *element) isDirect(v *view.View) bool {
	return e.size.Equal(unity) && v.IsPolynomial(e.curve.Poly) && len(e.effort) == 1 &&
		(!e.law.Inequality || v.Ledger.Range(e.effort).Lo >= 0)
}

// elementsIn returns the model's elements. Any product may be read as a flow that has no name, so such readings count
// only in a row where one of them leaves for another row, and has an effort that is no mere variable.
func elementsIn(v *view.View, budget *work.Budget) (elements []*element) {
	var byRow [][]*element
	rowsWith := map[string]int{}
	for _, row := range slices.Concat(v.Rows, solvedRows(v, false), withoutLosses(v)) {
		size := len(v.Poly(row))
		if size <= view.MaxLocalTerms && !v.Ring.IsLinear(v.Poly(row)) && budget.Spend(size*size) {
			byRow = append(byRow, elementsOf(v, row))
			for _, e := range byRow[len(byRow)-1] {
				rowsWith[e.flow.Monic().Key()+e.size.Key()]++
			}
		}
	}
	for _, readings := range byRow {
		if slices.ContainsFunc(readings, func(e *element) bool {
			return e.isNamed() || len(e.effort.Varying()) > 1 && rowsWith[e.flow.Monic().Key()+e.size.Key()] > 1
		}) {
			elements = append(elements, readings...)
		}
	}
	return elements
}

// elementsOf returns each way to read an equality as one law, or else as a balance of flows that have no names.
func elementsOf(v *view.View, row proof.Fact) (elements []*element) {
	p := v.Poly(row)
	var unnamed []*element
	seen := map[string]bool{}
	for _, t := range v.Ring.Nonlinear(p) {
		for _, e := range readings(v, p, t.Mono) {
			key, rest := e.size.Key()+"|"+e.effort.Key(), e.flow.Sub(p)
			// A short rest of the row names the flow. A constant does if the law still ties two things together.
			count := len(rest.Varying())
			isName := v.Ring.IsLinear(rest) && count > 0 && count <= longestFlow
			isFixed := len(rest) == 1 && count == 0 && !e.isLinear() && len(e.size.Varying()) > 0
			switch {
			case seen[key]:
			case !v.IsEquality(row):
				e.flow, e.law = rest, v.Known(row)
				if isName && !e.isLinear() && (e.isDirect(v) || !v.Ledger.Range(at(e.curve, e.effort)).Contains(0)) {
					elements = append(elements, e)
				}
			case isName || isFixed:
				e.flow, e.law = rest, v.Known(row).Neg()
				elements = append(elements, e)
			default:
				unnamed = append(unnamed, e)
			}
			seen[key] = true
		}
	}
	if len(elements) > 0 {
		return elements
	}
	return unnamed
}

// readings returns the elements whose flow is a part of p that holds a given term.
func readings(v *view.View, p symbolic.Poly, m symbolic.Mono) (elements []*element) {
	r := v.Ring
	for _, form := range formsIn(r, m.Term()) {
		variables := r.Variables(form)
		size := r.Monomial(slices.DeleteFunc(slices.Clone(r.Factors(m)), func(f symbolic.Factor) bool {
			return isWithin(r, r.MonoOf(f.Atom), variables)
		}))
		if size == m || v.Ledger.Range(size.Term()).Lo < 0 || v.ContinuousIn(form) == 0 {
			continue
		}
		cofactor, _ := r.Divide(p, size)
		if r.IsLinear(cofactor) {
			form = cofactor
		} else {
			cofactor = cofactor.Without(func(t symbolic.Term) bool {
				return !isWithin(r, t.Mono, variables) || size == symbolic.One && t.Mono == symbolic.One
			})
		}
		if curve, ok := functionOf(r, cofactor, form); ok && (size != symbolic.One || !r.IsLinear(cofactor)) {
			if r.IsLinear(cofactor) {
				form, curve = cofactor, curve.With(placeholder(curve))
			}
			flow := r.Mul(size.Term(), cofactor)
			elements = append(elements, &element{flow: flow, effort: form, size: size.Term(), curve: curve})
		}
	}
	return elements
}
