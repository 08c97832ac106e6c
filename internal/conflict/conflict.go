// Package conflict explains why a model is infeasible. It finds a small set of the model's own rows and bounds that
// cannot hold together, and how far one of them would have to move.
//
// The search is Chinneck's deletion filter, on halves of the set before single parts. A part leaves the set only when
// the rest is proved infeasible, so the set is a conflict whenever the search stops.
package conflict

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax/lp"
)

// Outcome is what a search has established about a model: that it is infeasible, a feasible point, or neither.
type Outcome struct {
	Infeasible bool
	Point      []float64
}

func (o Outcome) isDecided() bool { return o.Infeasible || o.Point != nil }

// Solver searches a model with limited effort. A thorough search may use all that the first proof used.
type Solver func(ctx context.Context, m *model.Model, thorough bool) Outcome

// Conflict is a set of parts that no point meets. The variables' types hold throughout.
type Conflict struct {
	Parts []Part
	// Irreducible reports that, for each part, a point was found that meets all the others.
	Irreducible bool
	Repairs     []Repair
}

// Find returns a conflict of a model that is known to be infeasible. It drops parts until the context ends.
func Find(ctx context.Context, m *model.Model, solve Solver, engine lp.Factory) Conflict {
	f := &filter{ctx: ctx, whole: newWhole(m), solve: solve, needed: map[Part]bool{}}
	f.parts = f.whole.parts
	if used := rowsInProof(ctx, m, engine); len(used) > 0 {
		f.tryWithout(f.open(func(p Part) bool { return p.Kind == Row && !used[p.Index] }))
	}
	// Rows go first, since the bounds make each proof easier. An undecided part gets a second try, in a smaller set.
	isRow := func(p Part) bool { return !p.IsBound() }
	f.drop(f.open(isRow))
	f.drop(f.open(isRow))
	f.parts = f.whole.relevant(f.parts)
	f.drop(f.open(Part.IsBound))
	f.drop(f.open(isRow))
	irreducible := !slices.ContainsFunc(f.parts, func(p Part) bool { return !f.needed[p] })
	return Conflict{Parts: f.parts, Irreducible: irreducible, Repairs: f.repairs()}
}

// filter holds a set of parts that is infeasible.
type filter struct {
	ctx   context.Context
	whole *whole
	solve Solver
	parts []Part
	// needed marks the parts without which the set has a point. That stays true as the set shrinks.
	needed map[Part]bool
}

// open returns the parts of a kind that are not yet known to be needed.
func (f *filter) open(isOfKind func(Part) bool) []Part {
	return slices.DeleteFunc(slices.Clone(f.parts), func(p Part) bool { return f.needed[p] || !isOfKind(p) })
}

// drop takes as many of the candidates out of the set as it can.
func (f *filter) drop(candidates []Part) {
	if len(candidates) == 0 || f.ctx.Err() != nil || f.tryWithout(candidates) || len(candidates) == 1 {
		return
	}
	f.drop(candidates[len(candidates)/2:])
	f.drop(candidates[:len(candidates)/2])
}

// tryWithout takes the candidates out of the set if the rest is infeasible, and reports whether it did.
func (f *filter) tryWithout(candidates []Part) bool {
	rest := without(f.parts, candidates...)
	outcome := f.solve(f.ctx, f.whole.restricted(rest), false)
	if !outcome.isDecided() {
		outcome = f.solve(f.ctx, f.whole.guided(rest), true)
	}
	if outcome.Infeasible {
		f.parts = rest
	} else if outcome.Point != nil && len(candidates) == 1 {
		f.needed[candidates[0]] = true
	}
	return outcome.Infeasible
}

func without(parts []Part, gone ...Part) []Part {
	isGone := make(map[Part]bool, len(gone))
	for _, p := range gone {
		isGone[p] = true
	}
	return slices.DeleteFunc(slices.Clone(parts), func(p Part) bool { return isGone[p] })
}
