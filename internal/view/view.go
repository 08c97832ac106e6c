// Package view is the one index of a presolved model, for rule files and sources written in Go alike: its rows as
// facts, its nonlinear terms, the balances among its flows, and the switches on them. Each part is built when first
// asked for.
package view

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
	unity    = symbolic.Constant(plusOne)
)

// View lists a model's rows as facts, and its nonlinear terms.
type View struct {
	derive.Prover
	// Rows holds a fact for each equality and for each side of an inequality.
	Rows []proof.Fact
	// Objective is to be minimised.
	Objective symbolic.Poly
	// Terms holds the monomials that are no variable and no constant, inside functions too, in order of appearance.
	Terms []symbolic.Mono

	// Brought holds the rows that a respelling has brought in variables of its own. Rows in those variables need them.
	Brought []proof.Fact

	// isDerived marks the rows that a source has added to the model's.
	isDerived    map[proof.Fact]bool
	isTerm       symbolic.Table[symbolic.Mono, bool]
	uses         symbolic.Table[symbolic.Atom, int]
	ownVariables int
	lazy
}

// lazy holds the parts that are built on first use, and dropped when the rows change.
type lazy struct {
	rowsWith *symbolic.Table[symbolic.Atom, []proof.Fact]
	// equalities holds the linear ones under true, and the others under false.
	equalities map[bool][]proof.Fact
	// balances holds the equalities by the flows on their From side, and surpluses the inequalities by those on their
	// To side.
	balances, surpluses map[symbolic.Mono][]Balance
	// shorteners holds a few equalities for each monomial.
	shorteners map[symbolic.Mono][]proof.Fact
	forms      *Forms
	respelt    *View
	isBalanced map[symbolic.Atom]bool
}

// New returns the view of some facts and an objective.
func New(l *proof.Ledger, rows []proof.Fact, objective symbolic.Poly) *View {
	v := &View{Prover: derive.New(l), Objective: objective, isDerived: map[proof.Fact]bool{}}
	v.ownVariables = v.Ring.NumVariables()
	v.ReplaceRows(rows)
	return v
}

// Of returns the view of a ledger's system as it was written.
func Of(l *proof.Ledger) *View {
	var rows []proof.Fact
	for i := range l.System().Rows {
		rows = append(rows, l.RowFacts(i)...)
	}
	return New(l, rows, l.System().Objective)
}

// With returns a view of the same model by other rows, less those whose proofs failed, and with further rows Brought.
func (v *View) With(rows []proof.Fact, brought ...proof.Fact) *View {
	if len(brought) == 0 && slices.Equal(rows, v.Rows) {
		return v
	}
	other := *v
	other.Brought = slices.Concat(v.Brought, brought)
	other.ReplaceRows(derive.Proved(rows...))
	return &other
}

// ReplaceRows makes some facts the model's rows. Those that hold an unexpanded sum are left out, because a row derived
// from them would not have the same canonical form when it is read back.
func (v *View) ReplaceRows(rows []proof.Fact) {
	v.Rows, v.Terms, v.lazy = nil, nil, lazy{}
	v.isTerm, v.uses = symbolic.Table[symbolic.Mono, bool]{}, symbolic.Table[symbolic.Atom, int]{}
	unexpanded := map[symbolic.Atom]bool{}
	isPlain := func(p symbolic.Poly) bool {
		return len(unexpanded) == 0 || !v.Ring.AnyAtom(p, func(a symbolic.Atom) bool { return unexpanded[a] })
	}
	for atom := range symbolic.Atom(v.Ring.NumAtoms()) {
		info := v.Ring.Info(atom)
		if info.Kind == symbolic.PowerAtom && info.Exponent.IsOne() || info.IsOpaque() ||
			len(unexpanded) > 0 && !isPlain(slices.Concat(info.Args...)) {
			unexpanded[atom] = true
		}
	}
	for _, f := range rows {
		if isPlain(v.Poly(f)) {
			v.Rows = append(v.Rows, f)
			v.AddTerms(v.Poly(f))
		}
	}
	if isPlain(v.Objective) {
		v.AddTerms(v.Objective)
	}
}

// AddRows makes facts count as the model's own rows from now on.
func (v *View) AddRows(facts ...proof.Fact) {
	v.lazy = lazy{}
	for _, f := range facts {
		v.Rows, v.isDerived[f] = append(v.Rows, f), true
		v.AddTerms(v.Poly(f))
	}
}

// Forget frees the parts that are built on first use.
func (v *View) Forget() { v.lazy = lazy{} }

// AddTerms adds p's nonlinear monomials to Terms.
func (v *View) AddTerms(p symbolic.Poly) {
	for _, t := range p {
		v.addTerm(t.Mono)
	}
}

func (v *View) addTerm(m symbolic.Mono) {
	if v.Has(m) {
		return
	}
	*v.isTerm.At(m), v.Terms = true, append(v.Terms, m)
	atom, single := v.Ring.AtomOf(m)
	if !single {
		for _, f := range v.Ring.Factors(m) {
			*v.uses.At(f.Atom)++
			v.addTerm(v.Ring.MonoOf(f.Atom))
		}
		return
	}
	for _, arg := range v.Ring.Info(atom).Args {
		v.AddTerms(arg)
		for _, inner := range v.Ring.Atoms(arg) {
			*v.uses.At(inner)++
		}
	}
}

// Size counts the terms of the rows.
func (v *View) Size() (terms int) {
	for _, f := range v.Rows {
		terms += len(v.Poly(f))
	}
	return terms
}

// Has reports whether m is 1, a variable or one of Terms, so that a row with it brings no new term.
func (v *View) Has(m symbolic.Mono) bool {
	return m == symbolic.One || v.Ring.IsVariable(m) || v.isTerm.Get(m)
}

// Uses counts the terms that an atom is a factor or an argument of.
func (v *View) Uses(atom symbolic.Atom) int { return v.uses.Get(atom) }

// RowsWith returns the rows that hold a variable, inside functions too.
func (v *View) RowsWith(variable symbolic.Atom) []proof.Fact {
	if v.rowsWith == nil {
		v.rowsWith = &symbolic.Table[symbolic.Atom, []proof.Fact]{}
		for _, f := range v.Rows {
			for _, atom := range v.Ring.Variables(v.Poly(f)) {
				symbolic.Push(v.rowsWith, atom, f)
			}
		}
	}
	return v.rowsWith.Get(variable)
}

// Equalities returns the rows that are equalities, and linear or not as asked.
func (v *View) Equalities(linear bool) []proof.Fact {
	if v.equalities == nil {
		v.equalities = map[bool][]proof.Fact{}
		for _, f := range v.Rows {
			if isLinear := v.Ring.IsLinear(v.Poly(f)); v.IsEquality(f) {
				v.equalities[isLinear] = append(v.equalities[isLinear], f)
			}
		}
	}
	return slices.Clone(v.equalities[linear])
}

// Directions returns what a fact shows to be nonnegative: its polynomial, and for an equality the negative too.
func (v *View) Directions(f proof.Fact) []derive.Lemma {
	if v.IsEquality(f) {
		return []derive.Lemma{v.Known(f), v.Known(f).Neg()}
	}
	return []derive.Lemma{v.Known(f)}
}

// IsPolynomial reports whether p holds no function.
func (v *View) IsPolynomial(p symbolic.Poly) bool { return !v.Ring.AnyAtom(p, v.Ring.IsFunction) }

// Mentions reports whether a monomial holds a variable, inside functions too.
func (v *View) Mentions(m symbolic.Mono, variable symbolic.Atom) bool {
	return v.Ring.AnyAtom(m.Term(), func(x symbolic.Atom) bool {
		return x == variable || v.Ring.IsFunction(x) && slices.Contains(v.Ring.Variables(v.Ring.PolyOf(x)), variable)
	})
}

// Variable returns the variable that an atom is, if it is one. One that presolve has made has the name of the user's.
func (v *View) Variable(atom symbolic.Atom) (model.Variable, bool) {
	info := v.Ring.Info(atom)
	if info.Kind != symbolic.VariableAtom {
		return model.Variable{}, false
	}
	variable := v.Ledger.System().Variables[info.Var]
	if definition, defined := v.Ledger.Definition(atom); defined && info.Var < v.ownVariables {
		own, _ := v.Variable(v.Ring.Atoms(definition.Numerator)[0])
		variable.Name = own.Name
	}
	return variable, true
}

// NameAfter returns a name for a new variable: a stem, and the names of some of the model's variables.
func (v *View) NameAfter(stem string, atoms ...symbolic.Atom) string {
	for _, atom := range atoms {
		variable, _ := v.Variable(atom)
		stem += "_" + variable.Name
	}
	return stem
}

// DefineAfter makes a variable for a value, named after a stem and one of the model's, and gives it the value's range.
// A multiple of a variable needs none.
func (v *View) DefineAfter(stem string, after symbolic.Atom, value symbolic.Poly) derive.Definition {
	if len(value) == 1 && v.Ring.IsLinear(value) {
		return derive.Itself(value)
	}
	d := v.Define(v.NameAfter(stem, after), value)
	v.Bound(d)
	return d
}

// BringsTerms reports whether p holds a monomial that the model lacks, or a variable that a source has defined.
func (v *View) BringsTerms(p symbolic.Poly) bool {
	return slices.ContainsFunc(p, func(t symbolic.Term) bool { return !v.Has(t.Mono) }) ||
		v.Ring.NumVariables() > v.ownVariables && slices.ContainsFunc(v.Ring.Variables(p), v.isAdded)
}

func (v *View) isAdded(variable symbolic.Atom) bool {
	return v.Ring.Info(variable).Var >= v.ownVariables
}
