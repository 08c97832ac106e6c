package principles

import (
	"context"
	"maps"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/cancel"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// A cofactor is traced to a level through at most mostLinks equalities, of at most longestLink terms each.
	mostLinks, longestLink = 3, 8
	// mostRowsTried limits the balances of one flow, and the equalities of one variable.
	mostRowsTried = 6
)

// weighing is a flow of a balance that the model multiplies by something which depends on the balance's other
// variables.
type weighing struct {
	flow symbolic.Mono
	// cofactor is what multiplies the flow, and traced the same with the links substituted.
	cofactor, traced symbolic.Poly
	links            []link
	// distance counts the links that it takes to reach a first level.
	distance int
}

// link is a row that is solved for a variable. An inequality gets a slack.
type link struct {
	row      proof.Fact
	variable symbolic.Atom
}

// step is a balance that ties a level to the one before or after it.
type step struct {
	balance   proof.Fact
	weighings []weighing
	weighedBy []symbolic.Atom
	level     symbolic.Atom
	// neighbour is the other level. At an end of the horizon it may be a constant, and hasNeighbour is false.
	neighbour    symbolic.Atom
	hasNeighbour bool
	likeness     float64
}

// storeSearch finds the steps of stores.
type storeSearch struct {
	*view.View
	budget   *work.Budget
	balances symbolic.Table[symbolic.Mono, []proof.Fact]
	steps    map[proof.Fact]*step
	// weights holds, for each variable that a flow is weighed by, the part of a cofactor that depends on it.
	weights map[symbolic.Atom]symbolic.Poly
}

func newStoreSearch(ctx context.Context, v *view.View) storeSearch {
	return storeSearch{
		View: v, budget: cancel.NewBudget(ctx, v),
		steps: map[proof.Fact]*step{}, weights: map[symbolic.Atom]symbolic.Poly{},
	}
}

// findSteps returns the balances that form chains, in the order of the rows.
func (s *storeSearch) findSteps() []*step {
	for _, f := range s.Rows {
		row := s.Poly(f)
		if len(row) <= view.MaxLocalTerms && (s.IsEquality(f) || len(s.BinariesIn(row)) == 0) {
			for _, t := range row.Varying() {
				symbolic.Push(&s.balances, t.Mono, f)
			}
		}
	}
	s.weigh(s.Objective, 0)
	for _, f := range s.Rows {
		s.weigh(s.Poly(f), f)
	}
	var steps []*step
	for _, f := range slices.Sorted(maps.Keys(s.steps)) {
		steps = append(steps, s.steps[f])
	}
	return s.chains(steps)
}

// noteWeights finds the variables that a balance's flows are weighed by most directly.
func (s *storeSearch) noteWeights(t *step) {
	for _, w := range t.weighings {
		if w.distance > t.distance() {
			continue
		}
		weight := partWithin(s.Ring, w.traced, s.levelsOf(t.balance, w.flow)...)
		for _, x := range s.Ring.Variables(weight) {
			if s.weights[x] = weight; !slices.Contains(t.weighedBy, x) {
				t.weighedBy = append(t.weighedBy, x)
			}
		}
	}
}

// weigh records each flow of a balance that stands in a product of p.
func (s *storeSearch) weigh(p symbolic.Poly, row proof.Fact) {
	cofactors := map[symbolic.Mono][]symbolic.Term{}
	for _, t := range p {
		if s.Ring.Degree(t.Mono) < 2 {
			continue
		}
		for _, flow := range cancel.Divisors(s.Ring, t.Mono) {
			if flow != t.Mono && len(s.balances.Get(flow)) > 0 {
				rest, _ := s.Ring.DivMono(t.Mono, flow)
				cofactors[flow] = append(cofactors[flow], symbolic.Term{Mono: rest, Coef: t.Coef})
			}
		}
	}
	for _, flow := range slices.Sorted(maps.Keys(cofactors)) {
		cofactor, balances := symbolic.Collect(cofactors[flow]), s.balances.Get(flow)
		for _, f := range balances[:min(len(balances), mostRowsTried)] {
			if f == row || !s.IsEquality(f) && !s.Ring.IsLinear(s.Poly(f)) || len(cofactor) > view.MaxLocalTerms {
				continue
			}
			w, levels := weighing{flow: flow, cofactor: cofactor, traced: cofactor}, s.levelsOf(f, flow)
			if len(levels) == 0 || !s.trace(&w, levels, []proof.Fact{f, row}) {
				continue
			}
			if s.steps[f] == nil {
				s.steps[f] = &step{balance: f}
			}
			s.steps[f].weighings = append(s.steps[f].weighings, w)
		}
	}
}

// levelsOf returns the continuous variables that stand in a linear term of a balance, and not in a flow.
func (s *storeSearch) levelsOf(balance proof.Fact, flow symbolic.Mono) (levels []symbolic.Atom) {
	for _, t := range s.Poly(balance) {
		if atom, _ := s.Ring.AtomOf(t.Mono); s.Ring.IsVariable(t.Mono) && !s.IsBinary(atom) && !s.Mentions(flow, atom) {
			levels = append(levels, atom)
		}
	}
	slices.Sort(levels)
	return levels
}

// partWithin returns the terms of p that vary, and only with some variables.
func partWithin(r *symbolic.Ring, p symbolic.Poly, variables ...symbolic.Atom) symbolic.Poly {
	variables = slices.Sorted(slices.Values(variables))
	return p.Without(func(t symbolic.Term) bool {
		return !isWithin(r, t.Mono, variables) || len(r.Variables(t.Mono.Term())) == 0
	})
}

// trace substitutes as few rows as it takes for a part of the cofactor to depend on the levels alone. It then also
// replaces each variable that is a function of a level, as both heads in a mean head are.
func (s *storeSearch) trace(w *weighing, levels []symbolic.Atom, used []proof.Fact) bool {
	for depth := 1; depth <= mostLinks && len(partWithin(s.Ring, w.traced, levels...)) == 0 && w.links == nil; depth++ {
		for _, x := range s.Ring.Variables(w.cofactor) {
			if w.links == nil {
				s.substitute(w, s.path(x, levels, used, w.flow, depth)...)
			}
		}
	}
	w.distance = len(w.links)
	if len(w.traced) > view.MaxLocalTerms || len(partWithin(s.Ring, w.traced, levels...)) == 0 {
		return false
	}
	for _, x := range s.Ring.Variables(w.traced) {
		if slices.Contains(levels, x) {
			continue
		}
		last := s.path(x, levels, used, w.flow, 1)
		if last != nil && len(s.Ring.Variables(s.Poly(last[0].row))) <= longestFlow+1 {
			s.substitute(w, last...)
		}
	}
	return true
}

func (s *storeSearch) substitute(w *weighing, links ...link) {
	for _, l := range links {
		row := s.Poly(l.row)
		value := s.Ring.PolyOf(l.variable).AddScaled(row.Coef(s.Ring.MonoOf(l.variable)).Inv().Neg(), row)
		w.traced, _ = s.Ring.Replace(w.traced, map[symbolic.Atom]symbolic.Poly{l.variable: value})
		w.links = append(w.links, l)
	}
}

// path returns a chain of short equalities that leads from a variable to one of the levels.
func (s *storeSearch) path(
	x symbolic.Atom, levels []symbolic.Atom, used []proof.Fact, flow symbolic.Mono, depth int,
) []link {
	rows := s.balances.Get(s.Ring.MonoOf(x))
	if s.Mentions(flow, x) || s.IsInteger(x) {
		return nil
	}
	for _, f := range rows[:min(len(rows), mostRowsTried)] {
		row := s.Poly(f)
		// An inequality is passed only as the last link, and only if it holds a function, as a curve of pressure does.
		if !s.IsEquality(f) && (depth > 1 || s.Ring.IsLinear(row)) || len(row) > longestLink ||
			slices.Contains(used, f) ||
			!s.budget.Spend(len(row)) {
			continue
		}
		others := s.Ring.Variables(row.Without(func(t symbolic.Term) bool { return t.Mono == s.Ring.MonoOf(x) }))
		if slices.Contains(others, x) {
			continue
		}
		for _, y := range others {
			if depth == 1 && slices.Contains(levels, y) {
				return []link{{f, x}}
			}
			// Only a short definition is passed through. Any longer row would soon lead everywhere.
			if depth > 1 && len(others) <= longestFlow+1 {
				if rest := s.path(y, levels, append(slices.Clip(used), f), flow, depth-1); rest != nil {
					return append([]link{{f, x}}, rest...)
				}
			}
		}
	}
	return nil
}
