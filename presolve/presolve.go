package presolve

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// The passes may take baseSteps, and stepsPerTerm for each term of the model, so their time is near linear in its size.
const baseSteps, stepsPerTerm = 1_000_000, 400

// Result is a presolved model. It is not safe for concurrent use.
type Result struct {
	// Ledger is that of the user's model. It holds the proofs of the presolved rows.
	Ledger *proof.Ledger
	// Rows holds a fact for each presolved equality, and for each side of an inequality.
	Rows []proof.Fact
	// Objective is to be minimised. It equals the user's at every feasible point.
	Objective symbolic.Poly

	model *model.Model
	state *state
	// system has the user's variables and presolve's, in the ledger's ring, with their presolved bounds.
	system model.System
	// held marks the eliminated variables that stay, and values gives each of the user's in those that are left.
	held   map[symbolic.Atom]bool
	values []*symbolic.Expr
	// spellings maps a presolved term to one of the user's that equals it, where that holds a name for a term.
	spellings map[symbolic.Mono]symbolic.Poly
}

// Run presolves a model. When the context ends, it returns what it has reached. A model that presolve finds to be
// infeasible is left as it is, for the relaxation to judge with its tolerances.
func Run(ctx context.Context, m *model.Model) *Result {
	passes := slices.Concat(rowPasses.Enabled(ctx), modelPasses.Enabled(ctx))
	s := presolved(ctx, m, passes)
	if s.absurd != 0 {
		s = presolved(ctx, m, nil)
	}
	r := &Result{Ledger: s.Ledger, Objective: s.objective().Body, model: m, state: s}
	r.collect()
	r.learnSpellings()
	return r
}

func presolved(ctx context.Context, m *model.Model, passes []plugin.Instance[newPass]) *state {
	system := model.NewSystem(m).WithConditions(m)
	terms := len(system.Objective)
	for _, row := range system.Rows {
		terms += len(row.Body)
	}
	s := newState(ctx, derive.New(proof.NewLedger(system)), work.NewBudget(ctx, baseSteps+stepsPerTerm*terms), len(passes))
	s.standsFor = map[symbolic.Atom]proof.Fact{}
	s.load()
	s.run(passes)
	return s
}

// collect gathers the rows that are left. A variable that a stuck row holds stays, with its definition as a row.
func (r *Result) collect() {
	s := r.state
	var held []symbolic.Atom
	for _, row := range s.rows {
		if row.dropped {
			continue
		}
		if r.Rows = append(r.Rows, row.distinctFacts()...); row.stuck {
			held = append(held, row.variables...)
		}
	}
	r.held = map[symbolic.Atom]bool{}
	for ; len(held) > 0; held = held[1:] {
		if v := held[0]; s.definitions[v] != nil && !r.held[v] {
			fact := s.resolve(v)
			r.held[v], r.Rows, held = true, append(r.Rows, fact), append(held, s.otherVariables(fact, v)...)
		}
	}
	r.system.Variables = slices.Clone(s.Ledger.System().Variables)
	for i := range r.system.Variables {
		r.system.Variables[i].Lower, r.system.Variables[i].Upper = s.usableBounds(s.Ring.Variable(i))
	}
}

// writeRows gives the system its rows as they were written, when they are first needed.
func (r *Result) writeRows() {
	s, w := r.state, r.state.newWriter()
	for _, row := range s.rows {
		if row.dropped {
			continue
		}
		presolved := row.Row
		if presolved.Source != nil && !row.stuck && len(s.eliminated) > 0 {
			presolved.Source = w.source(row)
		} else if row.stuck && row.changed {
			presolved.Source = nil
		}
		if row == s.objective() {
			r.system.Objective, r.system.ObjectiveSource = presolved.Body, presolved.Source
		} else {
			r.system.Rows = append(r.system.Rows, presolved)
		}
	}
	for _, fact := range r.Rows[len(r.Rows)-len(r.held):] {
		r.system.Rows = append(r.system.Rows, model.Row{
			Body: s.Poly(fact), Lower: model.At(symbolic.Rat{}), Upper: model.At(symbolic.Rat{}),
		})
	}
	r.system.Ring = s.Ring
}

// usableBounds returns a variable's bounds without what the rounding of the data has done to them: they do not cross,
// and an integer's do not miss a whole number by the tolerance.
func (s *state) usableBounds(v symbolic.Atom) (low, high model.Bound) {
	low, high = s.Ledger.Bounds(v)
	if len(s.queues) == 0 { // nothing was presolved, so the rows still say all
		declared := s.Ledger.System().Variables[s.Ring.Info(v).Var]
		return declared.Lower, declared.Upper
	}
	if margin := symbolic.Decimal(tolerance); s.IsInteger(v) {
		low.Value, high.Value = low.Value.Sub(margin).Ceil(), high.Value.Add(margin).Floor()
	}
	if value, eliminated := s.valueOf(v); eliminated {
		if constant, fixed := value.AsConstant(); fixed {
			return model.At(constant), model.At(constant)
		}
	}
	return low, high
}

// System returns the presolved model in the ledger's ring, with further rows and with the variables defined since.
// The eliminated variables keep their numbers, and stand in no row.
func (r *Result) System(rows ...model.Row) *model.System {
	if r.system.Ring == nil {
		r.writeRows()
	}
	system := r.system.With(rows...)
	system.Variables = slices.Concat(system.Variables, r.Ledger.System().Variables[len(system.Variables):])
	return system
}
