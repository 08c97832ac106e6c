package proposal

import (
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Index lists a model's rows as facts, and its nonlinear terms.
type Index struct {
	Ledger *proof.Ledger
	Ring   *symbolic.Ring
	// Rows holds a fact for each equality and for each side of an inequality.
	Rows []proof.Fact
	// Objective is to be minimised.
	Objective symbolic.Poly
	// Terms holds the monomials that are no variable and no constant, inside functions too, in order of appearance.
	Terms []symbolic.Mono

	// Failures counts the proposals that Prove saw refused.
	Failures int

	isTerm       map[symbolic.Mono]bool
	ownVariables int
	uses         map[symbolic.Atom]int
}

// NewIndex indexes the ledger's system as it stands.
func NewIndex(l *proof.Ledger) *Index {
	var rows []proof.Fact
	for i := range l.System().Rows {
		rows = append(rows, l.RowFacts(i)...)
	}
	return IndexOf(l, rows, l.System().Objective)
}

// IndexOf indexes some facts and an objective. Rows that hold an unexpanded sum are left out, because a row derived from
// them would not have the same canonical form when it is read back.
func IndexOf(l *proof.Ledger, rows []proof.Fact, objective symbolic.Poly) *Index {
	ring := l.System().Ring
	x := &Index{Ledger: l, Ring: ring, Objective: objective, ownVariables: ring.NumVariables()}
	x.ReplaceRows(rows)
	return x
}

// ReplaceRows makes some facts the model's rows.
func (x *Index) ReplaceRows(rows []proof.Fact) {
	x.Rows, x.Terms, x.isTerm, x.uses = nil, nil, map[symbolic.Mono]bool{}, map[symbolic.Atom]int{}
	unexpanded := map[symbolic.Atom]bool{}
	for atom := range symbolic.Atom(x.Ring.NumAtoms()) {
		info := x.Ring.Info(atom)
		found := info.Kind == symbolic.PowerAtom && info.Exponent.IsOne() || info.IsOpaque()
		for _, arg := range info.Args {
			found = found || x.mentions(arg, unexpanded)
		}
		if found {
			unexpanded[atom] = true
		}
	}
	for _, f := range rows {
		if !x.mentions(x.Poly(f), unexpanded) {
			x.AddRows(f)
		}
	}
	if !x.mentions(x.Objective, unexpanded) {
		x.AddTerms(x.Objective)
	}
}

// AddRows makes facts count as the model's own rows from now on.
func (x *Index) AddRows(facts ...proof.Fact) {
	for _, f := range facts {
		x.Rows = append(x.Rows, f)
		x.AddTerms(x.Poly(f))
	}
}

func (x *Index) mentions(p symbolic.Poly, atoms map[symbolic.Atom]bool) bool {
	found := false
	if len(atoms) > 0 {
		x.Ring.Walk(p, func(atom symbolic.Atom) bool {
			found = found || atoms[atom]
			return false
		})
	}
	return found
}

// AddTerms adds p's nonlinear monomials to Terms.
func (x *Index) AddTerms(p symbolic.Poly) {
	for _, t := range p {
		x.addTerm(t.Mono)
	}
}

func (x *Index) addTerm(m symbolic.Mono) {
	if m == symbolic.One || x.Ring.IsVariable(m) || x.isTerm[m] {
		return
	}
	x.isTerm[m], x.Terms = true, append(x.Terms, m)
	atom, single := x.Ring.AtomOf(m)
	if !single {
		for _, f := range x.Ring.Factors(m) {
			x.uses[f.Atom]++
			x.addTerm(x.Ring.MonoOf(f.Atom))
		}
		return
	}
	for _, arg := range x.Ring.Info(atom).Args {
		x.AddTerms(arg)
		for _, inner := range x.Ring.Atoms(arg) {
			x.uses[inner]++
		}
	}
}

// Has reports whether m is 1, a variable or one of Terms, so that a row with it brings no new term.
func (x *Index) Has(m symbolic.Mono) bool {
	return m == symbolic.One || x.Ring.IsVariable(m) || x.isTerm[m]
}

// Uses counts the terms that an atom is a factor or an argument of.
func (x *Index) Uses(atom symbolic.Atom) int { return x.uses[atom] }

// Poly returns the polynomial of a fact.
func (x *Index) Poly(f proof.Fact) symbolic.Poly { return x.Ledger.Claim(f).Poly }

// Equalities returns the rows that are equalities, and linear or not as asked.
func (x *Index) Equalities(linear bool) []proof.Fact {
	var facts []proof.Fact
	for _, f := range x.Rows {
		if claim := x.Ledger.Claim(f); claim.Equality && x.Ring.IsLinear(claim.Poly) == linear {
			facts = append(facts, f)
		}
	}
	return facts
}

// IsPolynomial reports whether p holds no function.
func (x *Index) IsPolynomial(p symbolic.Poly) bool {
	return !slices.ContainsFunc(x.Ring.Atoms(p), func(atom symbolic.Atom) bool { return !x.Ring.IsVariable(x.Ring.MonoOf(atom)) })
}

// Variable returns the variable that an atom is, if it is one. One that presolve has made has the name of the user's.
func (x *Index) Variable(atom symbolic.Atom) (model.Variable, bool) {
	info := x.Ring.Info(atom)
	if info.Kind != symbolic.VariableAtom {
		return model.Variable{}, false
	}
	v := x.Ledger.System().Variables[info.Var]
	if definition, defined := x.Ledger.Definition(atom); defined && info.Var < x.ownVariables {
		own, _ := x.Variable(x.Ring.Atoms(definition.Numerator)[0])
		v.Name = own.Name
	}
	return v, true
}

// IsInteger reports whether an atom is an integer or binary variable.
func (x *Index) IsInteger(atom symbolic.Atom) bool { return x.Ledger.System().IsInteger(atom) }

// IsBinary reports whether an atom is an integer variable known to lie in [0, 1].
func (x *Index) IsBinary(atom symbolic.Atom) bool {
	lower, upper := x.Ledger.Bounds(atom)
	return x.IsInteger(atom) && lower.Below() >= 0 && upper.Above() <= 1
}

// Prove adds a step that the caller expects to hold. If the ledger refuses it, Prove counts a failure and returns the
// zero Fact. Every step that uses that fails too, so a long derivation needs checking only at its end.
func (x *Index) Prove(step proof.Step) proof.Fact { return x.ProveIn(x.Ledger, step) }

// ProveIn is Prove in the ledger of a case.
func (x *Index) ProveIn(l *proof.Ledger, step proof.Step) proof.Fact {
	fact, err := l.Add(step)
	if err != nil && !slices.Contains(step.Uses(), 0) {
		x.Failures++
	}
	return fact
}

// Combine is Prove for a sum of terms.
func (x *Index) Combine(claim proof.Claim, terms ...proof.Term) proof.Fact {
	return x.Prove(proof.Step{Kind: proof.Sum, Claim: claim, Terms: terms})
}

// BringsTerms reports whether p holds a monomial that the model lacks, or a variable that a source has defined.
func (x *Index) BringsTerms(p symbolic.Poly) bool {
	return slices.ContainsFunc(p, func(t symbolic.Term) bool {
		return !x.Has(t.Mono) || slices.ContainsFunc(x.Ring.Factors(t.Mono), func(f symbolic.Factor) bool { return x.isAdded(f.Atom) })
	})
}

// isAdded reports whether an atom is, or has in its arguments, a variable that a source has defined.
func (x *Index) isAdded(atom symbolic.Atom) bool {
	info := x.Ring.Info(atom)
	if info.Kind == symbolic.VariableAtom {
		return info.Var >= x.ownVariables
	}
	return x.Ring.NumVariables() > x.ownVariables && atom > x.Ring.Variable(x.ownVariables) &&
		slices.ContainsFunc(x.Ring.Atoms(slices.Concat(info.Args...)), x.isAdded)
}
