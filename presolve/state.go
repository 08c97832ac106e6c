package presolve

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// problem is a model, or one case of it, as a pass sees it. A pass may read it and prove facts about it. Reading a row
// brings it up to date, and changes nothing else.
type problem struct {
	derive.Prover
	ctx    context.Context
	budget *work.Budget

	// rows ends with the objective. In a case it holds only copies of the outer rows that the case has touched.
	rows   []*row
	outer  *problem
	copies map[*row]*row
	// occurrences lists the rows of each variable, with repeats and with rows that have lost it. A case lists only those
	// that gained it there.
	occurrences map[symbolic.Atom][]*row
	byShape     map[uint64][]*row // an index, for parallel rows

	definitions map[symbolic.Atom]*definition
	eliminated  []symbolic.Atom // in order
}

// state is a problem with what the loop over the passes keeps.
type state struct {
	*problem
	// standsFor holds, for each variable that presolve has made, the equality that ties it to an older one.
	standsFor map[symbolic.Atom]proof.Fact
	// queues holds the changed rows that each pass has yet to see, and narrowed the variables with a new bound.
	queues   [][]*row
	narrowed []symbolic.Atom
	// absurd is a fact that no point can meet, once one is known.
	absurd       proof.Fact
	disjunctions []*disjunction
}

func newState(ctx context.Context, prover derive.Prover, budget *work.Budget, passes int) *state {
	return &state{queues: make([][]*row, passes), problem: &problem{
		Prover: prover, ctx: ctx, budget: budget,
		occurrences: map[symbolic.Atom][]*row{}, byShape: map[uint64][]*row{}, definitions: map[symbolic.Atom]*definition{},
	}}
}

// load takes in the rows and the objective of the ledger's system.
func (s *state) load() {
	system := s.Ledger.System()
	rows := make([]row, len(system.Rows)+1)
	for i, given := range system.Rows {
		r := &rows[i]
		if r.Row = given; given.IsEquality() {
			r.facts = [2]proof.Fact{s.Ledger.Row(i, proof.Equal), s.Ledger.Row(i, proof.Equal)}
			continue
		}
		for side, kind := range [2]proof.Kind{proof.Lower, proof.Upper} {
			if r.bound(side).Finite {
				r.facts[side] = s.Ledger.Row(i, kind)
			}
		}
	}
	rows[len(system.Rows)].Row = model.Row{Body: system.Objective, Source: system.ObjectiveSource}
	for i := range rows {
		r := &rows[i]
		r.number, r.stuck = i, !s.Ring.IsWritable(r.Body)
		r.setBody(s.Ring, r.Body)
		for _, v := range r.variables {
			s.occurrences[v] = append(s.occurrences[v], r)
		}
		s.rows = append(s.rows, r)
		s.enqueue(r)
	}
	for i := range system.Variables {
		s.narrowed = append(s.narrowed, s.Ring.Variable(i))
	}
}

func (s *problem) objective() *row { return s.rows[len(s.rows)-1] }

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
func (s *problem) own(outer *row) *row {
	r := s.copies[outer]
	if r == nil {
		r = new(*outer)
		r.outer, r.changed, r.queued = outer, false, 0
		s.copies[outer], s.rows = r, append(s.rows, r)
	}
	return r
}

// rowsWith returns, in order, the live rows that hold a variable or may gain it when they are brought up to date.
func (s *problem) rowsWith(v symbolic.Atom) []*row {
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
	slices.SortFunc(rows, byNumber)
	if rows = slices.Compact(rows); s.outer == nil {
		s.occurrences[v] = rows
	}
	return rows
}

// atomOf returns the variable that a linear term is in.
func (s *problem) atomOf(t symbolic.Term) symbolic.Atom { return s.Ring.FirstAtom(t.Mono) }

func (s *problem) bounds(v symbolic.Atom) [2]model.Bound {
	low, high := s.Ledger.Bounds(v)
	return [2]model.Bound{low, high}
}

// isFree reports whether a variable is continuous and has no bound, so that it says nothing of its own.
func (s *problem) isFree(v symbolic.Atom) bool {
	b := s.bounds(v)
	return !s.IsInteger(v) && !b[lower].Finite && !b[upper].Finite
}
