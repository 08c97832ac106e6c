package network

import (
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/algebra"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
)

// View reads one model. Each part is found when it is first asked for.
type View struct {
	*proposal.Index
	// balances holds the equalities by the flows on their From side, and surpluses the inequalities by those on their To side.
	balances, surpluses map[symbolic.Mono][]Balance
	rowsWith            map[symbolic.Atom][]proof.Fact
	// inside holds the variables of each function.
	inside map[symbolic.Atom][]symbolic.Atom
}

// New returns a view that has read nothing yet.
func New(x *proposal.Index) *View {
	return &View{Index: x, inside: map[symbolic.Atom][]symbolic.Atom{}}
}

// Balance says that two sums of flows are equal. Either may hold a fixed flow.
type Balance struct {
	From, To symbolic.Poly
	// Lemma shows From - To == 0.
	algebra.Lemma
	// Surplus, if set, shows only From - To >= 0. The rest is a flow that has no variable.
	Surplus proof.Fact
}

// Balances returns the linear equalities between sums of flows that have the given flow on their From side.
func (v *View) Balances(flow symbolic.Mono) []Balance {
	if v.balances == nil {
		v.balances, v.surpluses = map[symbolic.Mono][]Balance{}, map[symbolic.Mono][]Balance{}
		for _, f := range v.Rows {
			row := algebra.Known(v.Ledger, f)
			if slices.ContainsFunc(row.Poly, func(t symbolic.Term) bool { return t.Mono != symbolic.One && !v.IsFlow(t.Mono) }) {
				continue
			}
			from, to := sides(row.Poly)
			switch {
			case len(from) == 0 || len(to) == 0:
			case v.Ledger.Claim(f).Equality:
				index(v.balances, from, Balance{From: from, To: to, Lemma: row})
				index(v.balances, to, Balance{From: to, To: from, Lemma: row.Scale(minusOne)})
			default:
				index(v.surpluses, to, Balance{From: from, To: to, Surplus: f})
			}
		}
	}
	return v.balances[flow]
}

func index(byFlow map[symbolic.Mono][]Balance, flows symbolic.Poly, b Balance) {
	for _, t := range flows {
		if t.Mono != symbolic.One {
			byFlow[t.Mono] = append(byFlow[t.Mono], b)
		}
	}
}

// IsFlow reports whether a monomial is a continuous variable that cannot be negative.
func (v *View) IsFlow(m symbolic.Mono) bool {
	atom, _ := v.Ring.AtomOf(m)
	if !v.Ring.IsVariable(m) || v.IsInteger(atom) {
		return false
	}
	lower, _ := v.Ledger.Bounds(atom)
	return lower.Below() >= 0
}

// sides returns the sums with positive coefficients whose difference is p.
func sides(p symbolic.Poly) (plus, minus symbolic.Poly) {
	for _, t := range p {
		if t.Coef.Sign() > 0 {
			plus = append(plus, t)
		} else {
			minus = append(minus, symbolic.Term{Mono: t.Mono, Coef: t.Coef.Neg()})
		}
	}
	return plus, minus
}

// ratio returns the number c for which p is c*q.
func ratio(p, q symbolic.Poly) (symbolic.Rat, bool) {
	if len(p) != len(q) || len(p) == 0 || p[0].Mono != q[0].Mono {
		return symbolic.Rat{}, false
	}
	c := p[0].Coef.Quo(q[0].Coef)
	return c, q.Scale(c).Equal(p)
}

func holds(p symbolic.Poly, m symbolic.Mono) bool { return !p.Coef(m).IsZero() }

func single(m symbolic.Mono) symbolic.Poly { return symbolic.Single(plusOne, m) }

// RowsWith returns the rows that hold a variable, inside functions too.
func (v *View) RowsWith(variable symbolic.Atom) []proof.Fact {
	if v.rowsWith == nil {
		v.rowsWith = map[symbolic.Atom][]proof.Fact{}
		for _, f := range v.Rows {
			for _, atom := range v.variablesOf(v.Poly(f)) {
				v.rowsWith[atom] = append(v.rowsWith[atom], f)
			}
		}
	}
	return v.rowsWith[variable]
}

// variablesOf returns the variables in p, inside functions too, rising.
func (v *View) variablesOf(p symbolic.Poly) []symbolic.Atom {
	var variables []symbolic.Atom
	for _, atom := range v.Ring.Atoms(p) {
		info := v.Ring.Info(atom)
		if info.Kind == symbolic.VariableAtom {
			variables = append(variables, atom)
			continue
		}
		if v.inside[atom] == nil {
			v.inside[atom] = v.variablesOf(slices.Concat(info.Args...))
		}
		variables = append(variables, v.inside[atom]...)
	}
	slices.Sort(variables)
	return slices.Compact(variables)
}

// mentions reports whether a monomial holds a variable, inside functions too.
func (v *View) mentions(m symbolic.Mono, variable symbolic.Atom) bool {
	return slices.ContainsFunc(v.Ring.Factors(m), func(f symbolic.Factor) bool {
		return f.Atom == variable || v.Ring.Info(f.Atom).Kind != symbolic.VariableAtom && slices.Contains(v.variablesOf(v.Ring.PolyOf(f.Atom)), variable)
	})
}

// PowersOf reads p as a product of powers.
func (v *View) PowersOf(p symbolic.Poly) *symbolic.Powers {
	return v.Ring.NewPowers().Times(p, plusOne)
}
