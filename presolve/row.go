package presolve

import (
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// The sides of a row.
const lower, upper = 0, 1

// row is a constraint as presolve has left it so far. Its Source is brought up to date only when it is asked for.
type row struct {
	model.Row
	// facts say Body - Lower >= 0 and Upper - Body >= 0, or are zero for a missing side. An equality has
	// Body - Lower == 0 as both, and the objective has none.
	facts [2]proof.Fact
	// variables are those of Body, rising, when it was last brought up to date. stale counts the eliminations since.
	variables []symbolic.Atom
	stale     int
	// nonlinear holds those of them that stood in a product or a function, and linear says that Body had neither.
	nonlinear []symbolic.Atom
	linear    bool
	// shared is scratch for sparsify.
	shared int32
	// number is the row's place among the model's, and queued the set of passes that have yet to see it.
	number int
	queued uint32
	// outer is the row that this one is a case's copy of.
	outer *row

	changed, dropped bool
	// stuck marks a row in which a substitution was refused. It keeps the variables that it has.
	stuck bool
}

func byNumber(a, b *row) int { return a.number - b.number }

func (r *row) isObjective() bool { return r.facts == [2]proof.Fact{} }

func (r *row) isEquality() bool { return r.facts[lower] != 0 && r.facts[lower] == r.facts[upper] }

func (r *row) bound(side int) *model.Bound { return [2]*model.Bound{&r.Lower, &r.Upper}[side] }

// distinctFacts returns the fact of an equality, or that of each side.
func (r *row) distinctFacts() []proof.Fact {
	return slices.DeleteFunc(slices.Compact(slices.Clone(r.facts[:])), func(f proof.Fact) bool { return f == 0 })
}

// slack returns the polynomial that a side requires to be nonnegative.
func (r *row) slack(side int) symbolic.Poly {
	return r.Body.Shift(r.bound(side).Value.Neg()).Scale(signOf(side))
}

// times returns the proof term c*slack(side), for a positive c.
func (r *row) times(c symbolic.Rat, side int) proof.Term {
	if r.isEquality() {
		c = c.Mul(signOf(side))
	}
	return proof.Scaled(c, r.facts[side])
}

// signOf returns 1 for the lower side, and -1 for the upper.
func signOf(side int) symbolic.Rat { return symbolic.Int(int64(1 - 2*side)) }

// sideFor returns the side of x that a lower bound on c*x gives.
func sideFor(c symbolic.Rat) int { return (1 - c.Sign()) / 2 }

func (r *row) mentions(variable symbolic.Atom) bool {
	_, found := slices.BinarySearch(r.variables, variable)
	return found
}

// replaceableIn returns the variables of p, rising, but not those inside an opaque function, where none is replaced.
func replaceableIn(ring *symbolic.Ring, p symbolic.Poly) []symbolic.Atom {
	var variables []symbolic.Atom
	seen := map[symbolic.Atom]bool{}
	ring.Walk(p, func(atom symbolic.Atom) bool {
		info, fresh := ring.Info(atom), !seen[atom]
		if seen[atom] = true; fresh && info.Kind == symbolic.VariableAtom {
			variables = append(variables, atom)
		}
		return fresh && !info.IsOpaque()
	})
	slices.Sort(variables)
	return variables
}

// setBody gives a row its body, and reads the variables of that.
func (r *row) setBody(ring *symbolic.Ring, body symbolic.Poly) {
	r.Body, r.linear, r.variables, r.nonlinear = body, ring.IsLinear(body), ring.Variables(body), nil
	if !r.linear {
		r.nonlinear = ring.Variables(ring.Nonlinear(body))
	}
}

func (r *row) isNonlinearIn(variable symbolic.Atom) bool {
	_, found := slices.BinarySearch(r.nonlinear, variable)
	return found
}
