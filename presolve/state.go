package presolve

import (
	"context"
	"errors"
	"slices"

	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// state is a model, or one case of it, while the passes work on it.
type state struct {
	ctx    context.Context
	ledger *proof.Ledger
	ring   *symbolic.Ring
	budget *work.Budget

	// rows ends with the objective. In a case it holds only copies of the outer rows that the case has touched.
	rows   []*row
	outer  *state
	copies map[*row]*row
	// occurrences lists the rows of each variable, with repeats and with rows that have lost it. A case lists only those
	// that gained it there.
	occurrences map[symbolic.Atom][]*row
	byShape     map[uint64][]*row // for parallel rows

	definitions map[symbolic.Atom]*definition
	eliminated  []symbolic.Atom // in order
	// standsFor holds, for each variable that presolve has made, the equality that ties it to an older one.
	standsFor map[symbolic.Atom]proof.Fact

	// queues holds the changed rows that each pass has yet to see, and narrowed the variables with a new bound.
	queues   [][]*row
	narrowed []symbolic.Atom
	// absurd is a fact that no point can meet, once one is known.
	absurd proof.Fact
	// failures counts the steps that were expected to hold, but were refused.
	failures int

	// The passes over the whole model note here that they have run.
	shifted, scaled bool
	probings        int
	disjunctions    []*disjunction
}

func newState(ctx context.Context, l *proof.Ledger, budget *work.Budget, passes int) *state {
	return &state{
		ctx: ctx, ledger: l, ring: l.System().Ring, budget: budget, queues: make([][]*row, passes),
		occurrences: map[symbolic.Atom][]*row{}, byShape: map[uint64][]*row{}, definitions: map[symbolic.Atom]*definition{},
	}
}

// load takes in the rows and the objective of the ledger's system.
func (s *state) load() {
	system := s.ledger.System()
	rows := make([]row, len(system.Rows)+1)
	for i, given := range system.Rows {
		r := &rows[i]
		if r.Row = given; given.IsEquality() {
			r.facts = [2]proof.Fact{s.ledger.Row(i, proof.Equal), s.ledger.Row(i, proof.Equal)}
			continue
		}
		for side, kind := range [2]proof.Kind{proof.Lower, proof.Upper} {
			if r.bound(side).Finite {
				r.facts[side] = s.ledger.Row(i, kind)
			}
		}
	}
	rows[len(system.Rows)].Row = model.Row{Body: system.Objective, Source: system.ObjectiveSource}
	for i := range rows {
		r := &rows[i]
		r.number, r.stuck, r.variables = i, !s.ring.IsWritable(r.Body), variablesOf(s.ring, r.Body, true)
		r.linear = s.ring.IsLinear(r.Body)
		for _, v := range r.variables {
			s.occurrences[v] = append(s.occurrences[v], r)
		}
		s.rows = append(s.rows, r)
		s.enqueue(r)
	}
	for i := range system.Variables {
		s.narrowed = append(s.narrowed, s.ring.Variable(i))
	}
}

func (s *state) objective() *row { return s.rows[len(s.rows)-1] }

// enqueue has every pass look at a row again.
func (s *state) enqueue(r *row) {
	for i := range s.queues {
		if r.queued&(1<<i) == 0 && !r.isObjective() {
			r.queued, s.queues[i] = r.queued|1<<i, append(s.queues[i], r)
		}
	}
}

// take returns the live rows in a pass's queue, and empties it.
func (s *state) take(pass int) []*row {
	rows := s.queues[pass]
	s.queues[pass] = nil
	return slices.DeleteFunc(rows, func(r *row) bool {
		r.queued &^= 1 << pass
		return r.dropped || r.stuck
	})
}

// own returns a case's copy of an outer row.
func (s *state) own(outer *row) *row {
	r := s.copies[outer]
	if r == nil {
		r = new(*outer)
		r.outer, r.changed, r.queued = outer, false, 0
		s.copies[outer], s.rows = r, append(s.rows, r)
	}
	return r
}

// rowsWith returns, in order, the live rows that hold a variable or may gain it when they are brought up to date.
func (s *state) rowsWith(v symbolic.Atom) []*row {
	rows := s.occurrences[v]
	if s.outer != nil {
		rows = slices.Clone(rows)
		for _, r := range s.outer.rowsWith(v) {
			if !r.isObjective() && !r.stuck {
				rows = append(rows, s.own(r))
			}
		}
	}
	s.budget.Spend(len(rows))
	rows = slices.DeleteFunc(rows, func(r *row) bool { return r.dropped || r.stale == 0 && !r.mentions(v) })
	slices.SortFunc(rows, func(a, b *row) int { return a.number - b.number })
	if rows = slices.Compact(rows); s.outer == nil {
		s.occurrences[v] = rows
	}
	return rows
}

// prove adds a step that should hold. It returns the zero Fact if the ledger refuses it, as it may for cancellation.
func (s *state) prove(step proof.Step) proof.Fact {
	fact, err := s.ledger.Add(step)
	if err != nil && !errors.Is(err, proof.ErrCancellation) && !slices.Contains(step.Uses(), 0) {
		s.failures++
	}
	return fact
}

func (s *state) combine(claim proof.Claim, terms ...proof.Term) proof.Fact {
	return s.prove(proof.Step{Kind: proof.Sum, Claim: claim, Terms: terms})
}

func (s *state) poly(f proof.Fact) symbolic.Poly { return s.ledger.Claim(f).Poly }

// atomOf returns the variable that a linear term is in.
func (s *state) atomOf(t symbolic.Term) symbolic.Atom { return s.ring.Factors(t.Mono)[0].Atom }

func (s *state) bounds(v symbolic.Atom) [2]model.Bound {
	low, high := s.ledger.Bounds(v)
	return [2]model.Bound{low, high}
}

func (s *state) isInteger(v symbolic.Atom) bool { return s.ledger.System().IsInteger(v) }

func (s *state) isBinary(v symbolic.Atom) bool {
	b := s.bounds(v)
	return s.isInteger(v) && b[lower].Below() >= 0 && b[upper].Above() <= 1
}

// isFree reports whether a variable is continuous and has no bound, so that it says nothing of its own.
func (s *state) isFree(v symbolic.Atom) bool {
	b := s.bounds(v)
	return !s.isInteger(v) && !b[lower].Finite && !b[upper].Finite
}
