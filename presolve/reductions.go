package presolve

import (
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// reduction is one change that a pass has proved and asks for. Only the loop over the passes makes it.
type reduction interface{ apply(s *state) }

// transaction is the reductions that make sense only together. It counts as one finding.
type transaction []reduction

// dropped takes a row out.
type dropped struct{ row *row }

func (d dropped) apply(*state) { d.row.dropped = true }

// rewritten gives a row another body or other sides. With again, the passes look at it anew.
type rewritten struct {
	row   *row
	to    model.Row
	facts [2]proof.Fact
	again bool
}

func (w rewritten) apply(s *state) {
	r, before := w.row, w.row.variables
	r.Row = w.to
	s.replace(r, w.to.Body, w.facts)
	r.dropped = r.isObjective() // it has no side left
	for _, v := range r.variables {
		if _, had := slices.BinarySearch(before, v); !had {
			s.occurrences[v] = append(s.occurrences[v], r)
		}
	}
	if w.again {
		s.enqueue(r)
	}
}

// narrowed says that the ledger has a new bound on a variable.
type narrowed struct{ variable symbolic.Atom }

func (n narrowed) apply(s *state) {
	s.narrowed = append(s.narrowed, n.variable)
	for _, r := range s.rowsWith(n.variable) {
		s.enqueue(r)
	}
}

// eliminated replaces a variable by what an equality makes it. The rows follow when they are next looked at.
type eliminated struct {
	variable symbolic.Atom
	equality proof.Fact
	// written is the variable's value as the model wrote it, or nil where the equality says it as well.
	written *symbolic.Expr
}

func (e eliminated) apply(s *state) {
	rows := s.rowsWith(e.variable)
	d := &definition{e.equality, s.otherVariables(e.equality, e.variable), e.written}
	s.definitions[e.variable], s.eliminated = d, append(s.eliminated, e.variable)
	for _, r := range rows {
		r.stale++
		s.enqueue(r)
	}
	for _, other := range d.variables {
		s.occurrences[other] = append(s.occurrences[other], rows...)
	}
	s.budget.Spend(len(rows) * len(d.variables))
}

// introduced notes a variable that a pass has defined, with the equality that ties it to an older one.
type introduced struct {
	variable symbolic.Atom
	equality proof.Fact
}

func (i introduced) apply(s *state) { s.standsFor[i.variable] = i.equality }

// refuted ends presolve with a fact that no point can meet.
type refuted struct{ absurd proof.Fact }

func (r refuted) apply(s *state) { s.absurd = r.absurd }

// probed keeps the presolved cases of the disjunctions for InEveryCase. It changes no row.
type probed struct{ disjunctions []*disjunction }

func (p probed) apply(s *state) { s.disjunctions = p.disjunctions }
