package view

import (
	"slices"

	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules/internal/lemma"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Row is a claim of the model, as written and in normal form.
type Row struct {
	*lemma.Lemma
	Normal symbolic.Poly
	// ID is the row's place in View.Rows, or -1.
	ID      int
	Degree  int
	derived bool // another form of the model's rows
}

// View is a model's rows and nonlinear terms in normal form.
type View struct {
	Ledger *proof.Ledger
	Ring   *symbolic.Ring
	// Budget pays for elimination. The caller replaces it for each task.
	Budget *work.Budget
	Rows   []*Row
	// Terms holds each nonlinear monomial, and each function and power within one.
	Terms []symbolic.Mono

	rewrites  table[symbolic.Atom, *rewrite]
	settled   table[symbolic.Atom, bool] // the functions whose rewrite is known
	aliases   int
	weight    map[symbolic.Atom]int // the heaviest of several aliases stands for them all
	linear    []*Row
	span      *span.Span
	arguments map[string]argument

	rowsByMono  table[symbolic.Mono, []*Row]
	termsByAtom table[symbolic.Atom, []symbolic.Mono]
	functionsOf map[symbolic.Atom][]symbolic.Atom     // by the atoms of their arguments
	functions   map[string][]symbolic.Atom            // by name
	spellings   table[symbolic.Mono, []symbolic.Poly] // the model's own terms that equal a term in normal form
	names       map[symbolic.Mono]*Row                // the row "variable == term"
	ownMonos    symbolic.Mono                         // those from here on may hold new variables
	ranges      map[symbolic.Mono]interval.Interval
}

// The weights of a variable for standing in a nonlinear term, and for being an integer.
const nonlinearWeight, integerWeight = 1 << 20, 1 << 40

// New returns the view of some rows and an objective.
func New(l *proof.Ledger, rows []proof.Fact, objective symbolic.Poly, budget *work.Budget) *View {
	v := &View{
		Ledger: l, Ring: l.System().Ring, Budget: budget,
		weight: map[symbolic.Atom]int{}, arguments: map[string]argument{},

		functionsOf: map[symbolic.Atom][]symbolic.Atom{}, functions: map[string][]symbolic.Atom{},
		names:  map[symbolic.Mono]*Row{},
		ranges: map[symbolic.Mono]interval.Interval{},
	}
	claims := make([]*lemma.Lemma, len(rows))
	for i, f := range rows {
		claims[i] = lemma.Known(l, f)
	}
	written := v.writtenTerms(claims, objective)
	linear := slices.DeleteFunc(slices.Clone(claims), func(m *lemma.Lemma) bool { return !m.Equality || !v.Ring.IsLinear(m.Poly) })
	v.findAliases(linear)
	for _, m := range linear {
		if normal := v.Normal(m.Poly); len(normal) > 0 {
			v.linear = append(v.linear, &Row{Lemma: m, Normal: normal})
		}
	}
	for _, m := range written {
		if !budget.Cancelled() {
			v.addTerm(m)
		}
	}
	for _, m := range claims {
		if !budget.Cancelled() {
			v.addRow(&Row{Lemma: m, Normal: v.Normal(m.Poly)})
		}
	}
	v.addJoinedRows()
	v.addClearedRows()
	v.ownMonos = symbolic.Mono(v.Ring.NumMonos())
	return v
}

// writtenTerms returns the nonlinear terms as the model writes them, inner ones first, and weighs the variables.
func (v *View) writtenTerms(claims []*lemma.Lemma, objective symbolic.Poly) []symbolic.Mono {
	var terms []symbolic.Mono
	seen := map[symbolic.Mono]bool{}
	var visit func(m symbolic.Mono, nested bool)
	visitAll := func(p symbolic.Poly, nested bool) {
		for _, t := range p {
			visit(t.Mono, nested)
		}
	}
	visit = func(m symbolic.Mono, nested bool) {
		atom, single := v.Ring.AtomOf(m)
		switch {
		case single && v.Ring.IsVariable(m):
			if nested {
				v.weight[atom] += nonlinearWeight
			}
			return
		case m == symbolic.One || seen[m]:
			return
		case single && !v.Ring.Info(atom).IsOpaque():
			for _, arg := range v.Ring.Info(atom).Args {
				visitAll(arg, true)
			}
		}
		seen[m] = true
		for _, f := range v.Ring.Factors(m) {
			visit(v.Ring.MonoOf(f.Atom), true)
			if f.Power > 1 {
				visit(v.Ring.Monomial([]symbolic.Factor{f}), true)
			}
		}
		terms = append(terms, m)
	}
	for _, m := range claims {
		visitAll(m.Poly, false)
	}
	visitAll(objective, false)
	for i, variable := range v.Ledger.System().Variables {
		if variable.Type != model.Continuous {
			v.weight[v.Ring.Variable(i)] += integerWeight
		}
	}
	return terms
}

func (v *View) addTerm(written symbolic.Mono) {
	normal := v.Normal(symbolic.Single(symbolic.Int(1), written))
	if len(normal) != 1 || v.Ring.IsLinear(normal) {
		return
	}
	m := normal[0].Mono
	push(&v.spellings, m, symbolic.Single(normal[0].Coef.Inv(), written))
	if len(v.spellings.get(m)) > 1 {
		return
	}
	v.Terms = append(v.Terms, m)
	for _, f := range v.Ring.Factors(m) {
		push(&v.termsByAtom, f.Atom, m)
	}
	if atom, ok := v.Ring.AtomOf(m); ok {
		info := v.Ring.Info(atom)
		v.functions[info.Name] = append(v.functions[info.Name], atom)
		for _, inner := range v.Ring.Atoms(slices.Concat(info.Args...)) {
			v.functionsOf[inner] = append(v.functionsOf[inner], atom)
		}
	}
}

func (v *View) addRow(row *Row) {
	_, rest := row.Normal.Split()
	if len(rest) == 0 {
		return
	}
	row.ID, row.Degree = len(v.Rows), v.Ring.PolyDegree(row.Normal)
	v.Rows = append(v.Rows, row)
	for _, t := range rest {
		push(&v.rowsByMono, t.Mono, row)
	}
	if p := row.Normal; row.Equality && len(p) == 2 && len(rest) == 2 && !row.derived {
		for i, t := range p {
			if !v.Ring.IsVariable(t.Mono) && v.Ring.IsVariable(p[1-i].Mono) && v.names[t.Mono] == nil {
				v.names[t.Mono] = row
			}
		}
	}
	if row.derived { // its products are not the model's own, but a search by atom must find them
		for _, t := range rest {
			if !v.Has(t.Mono) && len(v.rowsByMono.get(t.Mono)) == 1 {
				for _, f := range v.Ring.Factors(t.Mono) {
					push(&v.termsByAtom, f.Atom, t.Mono)
				}
			}
		}
	}
}

// Has reports whether a monomial in normal form is linear or one of Terms.
func (v *View) Has(m symbolic.Mono) bool {
	return m == symbolic.One || v.Ring.IsVariable(m) || len(v.spellings.get(m)) > 0
}

// Spellings returns the model's own terms that equal one of Terms.
func (v *View) Spellings(m symbolic.Mono) []symbolic.Poly { return v.spellings.get(m) }

// IsNonlinear reports whether an atom stands in a nonlinear term.
func (v *View) IsNonlinear(atom symbolic.Atom) bool {
	return len(v.TermsWith(atom)) > 0 || len(v.functionsOf[atom]) > 0
}

// RowsWith returns the rows in which a monomial stands.
func (v *View) RowsWith(m symbolic.Mono) []*Row { return v.rowsByMono.get(m) }

// TermsWith returns the nonlinear monomials of which an atom is a factor.
func (v *View) TermsWith(atom symbolic.Atom) []symbolic.Mono { return v.termsByAtom.get(atom) }

// FunctionsOf returns the function atoms whose arguments hold an atom.
func (v *View) FunctionsOf(atom symbolic.Atom) []symbolic.Atom { return v.functionsOf[atom] }

// Functions returns the atoms that call a function. Powers have the empty name.
func (v *View) Functions(name string) []symbolic.Atom { return v.functions[name] }

// Find returns a row that states a claim in normal form, up to scale, or nil.
func (v *View) Find(claim proof.Claim) *Row {
	_, rest := claim.Poly.Split()
	if len(rest) == 0 {
		return nil
	}
	rarest := slices.MinFunc(rest, func(a, b symbolic.Term) int { return len(v.RowsWith(a.Mono)) - len(v.RowsWith(b.Mono)) })
	for _, row := range v.RowsWith(rarest.Mono) {
		if !v.Budget.Spend(1) {
			break
		}
		if len(row.Normal) == len(claim.Poly) {
			ratio := rarest.Coef.Quo(row.Normal.Coef(rarest.Mono))
			if (row.Equality || !claim.Equality && ratio.Sign() > 0) && row.Normal.Scale(ratio).Equal(claim.Poly) {
				return row
			}
		}
	}
	return nil
}

// Range encloses p. It is quick for a single term.
func (v *View) Range(p symbolic.Poly) interval.Interval {
	if value, constant := p.AsConstant(); constant {
		return value.Interval()
	}
	if len(p) > 1 {
		v.Budget.Spend(8 * len(p))
		return v.Ledger.Range(p)
	}
	known, found := v.ranges[p[0].Mono]
	if !found {
		known = v.Ledger.Range(symbolic.Single(symbolic.Int(1), p[0].Mono))
		if p[0].Mono < v.ownMonos {
			v.ranges[p[0].Mono] = known // not for a new variable, whose range is still narrowing
		}
	}
	switch {
	case p[0].Coef.IsOne():
		return known
	case p[0].Coef.Neg().IsOne():
		return known.Neg()
	}
	return known.Mul(p[0].Coef.Interval())
}
