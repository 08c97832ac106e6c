package discovery

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/discovery/internal/writing"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/presolve"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/rules"
	"github.com/grcfind/grcfind/symbolic"
)

// Findings holds the candidates for one model. It is not safe for concurrent use.
type Findings struct {
	// Unproved names the rules that matched, but whose conclusion could not be proved.
	Unproved []string
	Warnings []string

	model     *model.Model
	presolved *presolve.Result
	// system is the ledger's. Its variables are the model's, then presolve's, and from firstAdded on the sources'.
	system        *model.System
	firstAdded    int
	ledger        *proof.Ledger
	index         *view.View
	groups        []*group
	quadraticOnly bool
	statistics    *plugin.Statistics
	sourceOf      map[string]*plugin.Record // by the name of a rule
	// products are the bound products that helped, for a search to make again from each box.
	products []relax.Product

	// turned holds the divisors whose sign the canonical form has turned. It is made when a row has one.
	turned map[string]bool

	diagnosis     Diagnosis
	diagnostician *diagnostician // of the last Select, until Diagnose has used it
	nearMisses    []rules.NearMiss
	graphs        network.Networks
}

// group holds the rows of one rule. They are tested together, since many help only together.
type group struct {
	proposal.Rule
	rows []*row
	// gain is what the group added to the root bound.
	gain float64
	// separated marks rows that were found one by one against LP points, and are not tested as a group.
	separated bool
	// separate, if set, finds further rows.
	separate proposal.Separator
}

type row struct {
	// Row is what is written, in the user's variables, and presolved what the relaxation gets.
	writing.Row
	presolved model.Row
	fact      proof.Fact // the row before it was made fit for writing
	kept      bool
	reason    string
	// meaning, if set, stands in for the rule's.
	meaning string
}

// Propose returns the candidates that can be found without the relaxation. A few laws take small LPs of their own.
// When the context ends, it returns those found so far.
// With quadraticOnly, it leaves out rows that are not polynomials of degree two.
func Propose(ctx context.Context, m *model.Model, set *rules.Set, engine lp.Factory, quadraticOnly bool) *Findings {
	f := &Findings{model: m, presolved: presolve.Run(ctx, m), quadraticOnly: quadraticOnly}
	f.statistics, f.sourceOf = plugin.From(ctx), map[string]*plugin.Record{}
	f.ledger, f.system = f.presolved.Ledger, f.presolved.Ledger.System()
	f.index, f.firstAdded = view.New(f.ledger, f.presolved.Rows, f.presolved.Objective), len(f.system.Variables)
	if len(f.index.Terms) == 0 {
		return f
	}
	propagation.Propagate(ctx, f.ledger, f.index.Rows)
	groups := f.runSources(ctx, set, engine)
	f.index.Forget()
	f.boundNewVariables(ctx, groups)

	seen := map[string]bool{}
	for _, fact := range f.presolved.Rows {
		seen[f.ledger.Claim(fact).Key()] = true
	}
	for _, g := range groups {
		if g.Separate != nil && !f.statistics.IsDisabled(g.Name) {
			f.groupOf(g.Rule).separate = g.Separate
		}
		for _, fact := range g.Facts {
			claim := f.ledger.Claim(fact)
			if key := claim.Key(); !seen[key] && !f.isBoundOfNewVariable(claim) && !f.cancels(claim) {
				seen[key] = true
				if r := f.add(g.Rule, fact, "not tested"); r != nil {
					r.meaning = g.Meanings[fact]
				}
			}
		}
	}
	return f
}

func (f *Findings) runSources(ctx context.Context, set *rules.Set, engine lp.Factory) []proposal.Group {
	pass := &proposal.Pass{View: f.index, Presolved: f.presolved, RuleFiles: set, Engine: engine}
	for _, source := range sources.Enabled(ctx) {
		start, failures, found := source.Start(), f.index.Failures, 0
		for _, g := range source.Run(ctx, pass) {
			if len(g.Facts) > 0 || g.Separate != nil {
				pass.Earlier, found = append(pass.Earlier, g), found+len(g.Facts)
				f.sourceOf[g.Name] = source.Record
			}
		}
		source.Stop(start, found)
		source.AddFailures(f.index.Failures - failures)
	}
	f.Unproved, f.Warnings, f.nearMisses, f.graphs = pass.Unproved, pass.Warnings, pass.NearMisses, pass.Networks
	return pass.Earlier
}

func (f *Findings) boundNewVariables(ctx context.Context, groups []proposal.Group) {
	if len(f.system.Variables) == f.firstAdded {
		return
	}
	var facts []proof.Fact
	for i := f.firstAdded; i < len(f.system.Variables); i++ {
		if definition, _ := f.ledger.Definition(f.system.Ring.Variable(i)); definition.Otherwise == nil {
			facts = append(facts, definition.Fact)
		}
	}
	for _, g := range groups {
		for _, fact := range g.Facts {
			if len(f.newVariablesIn(f.ledger.Claim(fact).Poly)) > 0 {
				facts = append(facts, fact)
			}
		}
	}
	propagation.PropagateToNew(ctx, f.ledger, facts, f.system.Ring.Variable(f.firstAdded))
	f.publishBounds()
}

// isBoundOfNewVariable reports whether a claim needs no row, since the variable is written with its bounds.
func (f *Findings) isBoundOfNewVariable(claim proof.Claim) bool {
	_, rest := claim.Poly.Split()
	return !claim.Equality && len(rest) == 1 && f.system.Ring.IsLinear(rest) && len(f.newVariablesIn(rest)) > 0
}

// cancels reports whether a claim only bounds x/x. Multiplying out (1 - x/c)/x leaves such a term.
func (f *Findings) cancels(claim proof.Claim) bool {
	ring := f.system.Ring
	_, rest := claim.Poly.Split()
	return len(rest) == 1 && ring.AnyAtom(rest, func(atom symbolic.Atom) bool {
		cofactor, _ := ring.DivMono(rest[0].Mono, ring.MonoOf(atom))
		return ring.IsReciprocal(atom) && ring.Info(atom).Args[0].Monic().Equal(cofactor.Term())
	})
}

// publishBounds gives the new variables their proved bounds.
func (f *Findings) publishBounds() {
	for i := f.firstAdded; i < len(f.system.Variables); i++ {
		v := &f.system.Variables[i]
		v.Lower, v.Upper = writing.Bounds(f.ledger.Bounds(f.system.Ring.Variable(i)))
	}
}

// newVariablesIn returns the added variables that p mentions, inside functions too.
func (f *Findings) newVariablesIn(p symbolic.Poly) []symbolic.Atom {
	if len(f.system.Variables) == f.firstAdded {
		return nil
	}
	var atoms []symbolic.Atom
	oldest := f.system.Ring.Variable(f.firstAdded)
	f.system.Ring.Walk(p, func(atom symbolic.Atom) bool {
		if atom >= oldest && f.system.Ring.Info(atom).Kind == symbolic.VariableAtom {
			atoms = append(atoms, atom)
		}
		return atom >= oldest
	})
	return atoms
}

// add lists a fact under its rule. It returns nil if the fact cannot be written.
func (f *Findings) add(rule proposal.Rule, fact proof.Fact, reason string) *row {
	if f.statistics.IsDisabled(rule.Name) {
		return nil
	}
	presolved, ok := writing.Prepare(f.ledger, fact)
	written := presolved
	if restored := f.presolved.Restore(fact); ok && restored != fact {
		written, ok = writing.Prepare(f.ledger, restored)
	}
	if !ok || f.quadraticOnly && !f.isQuadratic(written.Body) {
		return nil
	}
	r, g := &row{Row: written, presolved: presolved.Row, fact: fact, reason: reason}, f.groupOf(rule)
	g.rows = append(g.rows, r)
	f.statistics.Record("rule", rule.Name).AddFindings(1)
	return r
}

// isQuadratic also requires decimal coefficients, since a format without expressions has no quotients.
func (f *Findings) isQuadratic(p symbolic.Poly) bool {
	return f.system.Ring.PolyDegree(p) <= 2 && f.index.IsPolynomial(p) &&
		!slices.ContainsFunc(p, func(t symbolic.Term) bool { return !t.Coef.IsShortDecimal() })
}

func (f *Findings) groupOf(rule proposal.Rule) *group {
	at := slices.IndexFunc(f.groups, func(g *group) bool { return g.Rule == rule })
	if at < 0 {
		at, f.groups = len(f.groups), append(f.groups, &group{Rule: rule})
	}
	return f.groups[at]
}

func (f *Findings) keptRows() []*row {
	var rows []*row
	for _, g := range f.groups {
		for _, r := range g.rows {
			if r.kept {
				rows = append(rows, r)
			}
		}
	}
	return rows
}

func presolvedRows(rows []*row) []model.Row {
	plain := make([]model.Row, len(rows))
	for i, r := range rows {
		plain[i] = r.presolved
	}
	return plain
}

func decide(rows []*row, kept bool, reason string) {
	for _, r := range rows {
		r.kept, r.reason = kept, reason
	}
}
