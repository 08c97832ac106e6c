package view

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Row is a row of the model, or another reading of some, as written and in normal form.
type Row struct {
	derive.Lemma
	Normal symbolic.Poly
	// ID is the row's place in Forms.Rows, or -1.
	ID        int
	Degree    int
	isReading bool
}

// Forms is the view as a pattern sees it: each reading of each row, and each term, in a normal form.
//
// In normal form, variables that a row makes proportional are one variable, a fixed variable is a number, and function
// arguments that the linear equalities tie together are written in one way. Every such change can be justified
// ([Forms.Justify]) and undone ([Forms.Express]).
type Forms struct {
	// Prover is that of the whole model, except during [Forms.Within].
	derive.Prover
	whole derive.Prover
	View  *View
	// Budget pays for elimination. The caller replaces it for each task.
	Budget *work.Budget
	Rows   []*Row
	// Terms holds each nonlinear monomial, and each function and power within one.
	Terms []symbolic.Mono

	rewrites  symbolic.Table[symbolic.Atom, *rewrite]
	settled   symbolic.Table[symbolic.Atom, bool] // the functions whose rewrite is known
	aliases   int
	weight    map[symbolic.Atom]int // the heaviest of several aliases stands for them all
	linear    []*Row
	span      *span.Span
	arguments map[string]argument

	rowsByMono  symbolic.Table[symbolic.Mono, []*Row]
	termsByAtom symbolic.Table[symbolic.Atom, []symbolic.Mono]
	functionsOf map[symbolic.Atom][]symbolic.Atom              // by the atoms of their arguments
	functions   map[string][]symbolic.Atom                     // by name
	spellings   symbolic.Table[symbolic.Mono, []symbolic.Poly] // the model's own terms that equal a term in normal form
	names       map[symbolic.Mono]*Row                         // the row "variable == term"
	named       map[symbolic.Atom]derive.Lemma                 // variable - term == 0
	ownTerms    map[symbolic.Mono]symbolic.Mono                // for each product that is written out
	reciprocals map[symbolic.Atom]derive.Lemma
	ownMonos    symbolic.Mono // those from here on may hold new variables
	ranges      map[symbolic.Mono]interval.Interval
}

// The weights of a variable for standing in a nonlinear term, and for being an integer.
const nonlinearWeight, integerWeight = 1 << 20, 1 << 40

// Forms returns the normal forms. If the context ends while they are made, they lack some rows.
func (v *View) Forms(ctx context.Context) *Forms {
	if v.forms == nil {
		p := derive.New(v.Ledger) // a pattern's failures are its rule's, and not those of the source that runs it
		v.forms = &Forms{
			Prover: p, whole: p, View: v, Budget: work.NewBudget(ctx, v.Steps()),
			weight:      map[symbolic.Atom]int{},
			arguments:   map[string]argument{},
			functionsOf: map[symbolic.Atom][]symbolic.Atom{},
			functions:   map[string][]symbolic.Atom{},
			names:       map[symbolic.Mono]*Row{},
			named:       map[symbolic.Atom]derive.Lemma{},
			ownTerms:    map[symbolic.Mono]symbolic.Mono{},
			reciprocals: map[symbolic.Atom]derive.Lemma{},
			ranges:      map[symbolic.Mono]interval.Interval{},
		}
		v.forms.build(v.Respelt(ctx).rowsBeyond(v))
	}
	return v.forms
}

func (v *Forms) build(respelt []proof.Fact) {
	linear := v.View.Equalities(true)
	v.findAliases(linear)
	for _, f := range linear {
		if normal := v.Normal(v.Poly(f)); len(normal) > 0 {
			v.linear = append(v.linear, &Row{Lemma: v.Known(f), Normal: normal})
		}
	}
	seen := map[symbolic.Mono]bool{}
	for _, m := range v.View.Terms {
		if !v.Budget.Cancelled() {
			v.addWithParts(m, seen)
		}
	}
	for _, f := range v.View.Rows {
		if !v.Budget.Cancelled() {
			v.addRow(v.Known(f), false)
		}
	}
	for _, f := range respelt {
		if !slices.ContainsFunc(v.Ring.Variables(v.Poly(f)), v.View.isAdded) {
			v.addRow(v.Known(f), true)
		}
	}
	v.findNames()
	v.addJoinedRows()
	v.addClearedRows()
	v.ownMonos = symbolic.Mono(v.Ring.NumMonos())
}

// Steps returns the work that one search of the forms may take. A step takes some tens of nanoseconds.
func (v *View) Steps() int {
	const baseSteps, stepsPerTerm = 2_000_000, 40
	return baseSteps + stepsPerTerm*(len(v.Objective)+v.Size())
}

// Within runs do with the ranges and the prover of a case.
func (v *Forms) Within(c *derive.Case, do func()) {
	ranges := v.ranges
	v.Ledger, v.ranges = c.Ledger, map[symbolic.Mono]interval.Interval{}
	do()
	v.Ledger, v.ranges = v.whole.Ledger, ranges
}

// addWithParts adds a term, after the functions and powers that are its factors.
func (v *Forms) addWithParts(m symbolic.Mono, seen map[symbolic.Mono]bool) {
	if seen[m] || v.Ring.IsVariable(m) {
		return
	}
	seen[m] = true
	for _, f := range v.Ring.Factors(m) {
		v.addWithParts(v.Ring.MonoOf(f.Atom), seen)
		v.addWithParts(v.Ring.Monomial([]symbolic.Factor{f}), seen)
	}
	v.addTerm(m)
}

func (v *Forms) addTerm(written symbolic.Mono) {
	normal := v.Normal(written.Term())
	if len(normal) != 1 || v.Ring.IsLinear(normal) {
		return
	}
	m := normal[0].Mono
	symbolic.Push(&v.spellings, m, symbolic.Single(normal[0].Coef.Inv(), written))
	if len(v.spellings.Get(m)) > 1 {
		return
	}
	v.Terms = append(v.Terms, m)
	v.indexByAtoms(m)
	if atom, ok := v.Ring.AtomOf(m); ok {
		info := v.Ring.Info(atom)
		v.functions[info.Name] = append(v.functions[info.Name], atom)
		for _, inner := range v.Ring.Atoms(slices.Concat(info.Args...)) {
			v.functionsOf[inner] = append(v.functionsOf[inner], atom)
		}
	}
}

func (v *Forms) addRow(lemma derive.Lemma, isReading bool) {
	row := &Row{Lemma: lemma, Normal: v.Normal(lemma.Poly), isReading: isReading}
	_, rest := row.Normal.Split()
	if len(rest) == 0 {
		return
	}
	row.ID, row.Degree = len(v.Rows), v.Ring.PolyDegree(row.Normal)
	v.Rows = append(v.Rows, row)
	for _, t := range rest {
		symbolic.Push(&v.rowsByMono, t.Mono, row)
	}
	if _, term, ok := v.readName(row); ok && v.names[term] == nil {
		v.names[term] = row
	}
	if row.isReading { // its products are not the model's own, but a search by atom must find them
		for _, t := range rest {
			if !v.Has(t.Mono) && len(v.rowsByMono.Get(t.Mono)) == 1 {
				v.indexByAtoms(t.Mono)
			}
		}
	}
}

func (v *Forms) indexByAtoms(m symbolic.Mono) {
	for _, f := range v.Ring.Factors(m) {
		symbolic.Push(&v.termsByAtom, f.Atom, m)
	}
}

// Has reports whether a monomial in normal form is linear, one of Terms, or one of those with its names written out.
func (v *Forms) Has(m symbolic.Mono) bool {
	return m == symbolic.One || v.Ring.IsVariable(m) || len(v.spellings.Get(m)) > 0 || v.ownTerms[m] != 0
}

// Spellings returns the model's own terms that equal one of Terms.
func (v *Forms) Spellings(m symbolic.Mono) []symbolic.Poly { return v.spellings.Get(m) }

// IsNonlinear reports whether an atom stands in a nonlinear term.
func (v *Forms) IsNonlinear(atom symbolic.Atom) bool {
	return len(v.TermsWith(atom)) > 0 || len(v.functionsOf[atom]) > 0
}

// RowsWith returns the rows in which a monomial stands.
func (v *Forms) RowsWith(m symbolic.Mono) []*Row { return v.rowsByMono.Get(m) }

// TermsWith returns the nonlinear monomials of which an atom is a factor.
func (v *Forms) TermsWith(atom symbolic.Atom) []symbolic.Mono { return v.termsByAtom.Get(atom) }

// FunctionsOf returns the function atoms whose arguments hold an atom.
func (v *Forms) FunctionsOf(atom symbolic.Atom) []symbolic.Atom { return v.functionsOf[atom] }

// Functions returns the atoms that call a function. Powers have the empty name.
func (v *Forms) Functions(name string) []symbolic.Atom { return v.functions[name] }

// Find returns a row that states a claim in normal form, up to scale, or nil.
func (v *Forms) Find(claim proof.Claim) *Row {
	_, rest := claim.Poly.Split()
	if len(rest) == 0 {
		return nil
	}
	rarest := slices.MinFunc(rest, func(a, b symbolic.Term) int {
		return len(v.RowsWith(a.Mono)) - len(v.RowsWith(b.Mono))
	})
	for _, row := range v.RowsWith(rarest.Mono) {
		if !v.Budget.Spend(1) {
			break
		}
		if ratio, ok := claim.Poly.Ratio(row.Normal); ok && (!row.Inequality || !claim.Equality && ratio.Sign() > 0) {
			return row
		}
	}
	return nil
}

// Range encloses p. It is quick for a single term.
func (v *Forms) Range(p symbolic.Poly) interval.Interval {
	if value, constant := p.AsConstant(); constant {
		return value.Interval()
	}
	if len(p) > 1 {
		v.Budget.Spend(8 * len(p))
		return v.Ledger.Range(p)
	}
	known, found := v.ranges[p[0].Mono]
	if !found {
		known = v.Ledger.Range(p[0].Mono.Term())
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
