package products

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// reducer simplifies products by y*y == y for a binary y, and by x*(1/x) == 1.
type reducer struct {
	index *view.View
	// inverse maps x to 1/x, and 1/x to x, for the reciprocals of atoms that the model has.
	inverse    map[symbolic.Atom]symbolic.Atom
	identities map[symbolic.Atom]proof.Fact
}

func newReducer(x *view.View) reducer {
	r := reducer{index: x, inverse: map[symbolic.Atom]symbolic.Atom{}, identities: map[symbolic.Atom]proof.Fact{}}
	for _, m := range x.Terms {
		atom, single := x.Ring.AtomOf(m)
		if info := x.Ring.Info(atom); single && x.Ring.IsReciprocal(atom) && len(info.Args[0]) == 1 {
			if base, ok := x.Ring.AtomOf(info.Args[0][0].Mono); ok && x.Ring.IsVariable(info.Args[0][0].Mono) {
				r.inverse[atom], r.inverse[base] = base, atom
			}
		}
	}
	return r
}

func (r *reducer) isReducible(f symbolic.Factor) bool { return f.Power > 1 && r.index.IsBinary(f.Atom) }

// eachCollapse visits the products atom*cofactor that reduce to a monomial of lower degree.
func (r *reducer) eachCollapse(visit func(atom symbolic.Atom, cofactor, product symbolic.Mono)) {
	x := r.index
	collapse := func(m symbolic.Mono) {
		for _, f := range x.Ring.Factors(m) {
			if x.IsBinary(f.Atom) {
				visit(f.Atom, m, m)
			} else if other, found := r.inverse[f.Atom]; found {
				product, _ := x.Ring.DivMono(m, x.Ring.MonoOf(f.Atom))
				visit(other, m, product)
			}
		}
	}
	for i := range x.Ring.NumVariables() {
		if atom := x.Ring.Variable(i); x.Uses(atom) > 0 {
			collapse(x.Ring.MonoOf(atom))
		}
	}
	for _, m := range x.Terms {
		collapse(m)
	}
}

// reduce returns p simplified, and the terms that add up to the change.
func (r *reducer) reduce(p symbolic.Poly) (symbolic.Poly, []proof.Term) {
	ring := r.index.Ring
	var terms []proof.Term
	reduced := slices.Clone(p)
	for i := range reduced {
		t := &reduced[i]
		for {
			fact, longer, shorter := r.findIdentity(t.Mono)
			if fact == 0 {
				break
			}
			cofactor, _ := ring.DivMono(t.Mono, longer)
			terms = append(terms, proof.Times(symbolic.Single(t.Coef.Neg(), cofactor), fact))
			t.Mono = ring.MulMono(cofactor, shorter)
		}
	}
	return symbolic.Collect(reduced), terms
}

// findIdentity returns a fact longer - shorter == 0, where longer divides m.
func (r *reducer) findIdentity(m symbolic.Mono) (fact proof.Fact, longer, shorter symbolic.Mono) {
	ring := r.index.Ring
	for _, f := range ring.Factors(m) {
		alone := ring.MonoOf(f.Atom)
		if r.isReducible(f) {
			return r.identity(f.Atom, "binary"), ring.MulMono(alone, alone), alone
		}
		other, found := r.inverse[f.Atom]
		if found && f.Atom < other && slices.Contains(ring.Atoms(m.Term()), other) {
			one := symbolic.Unity
			return r.identity(f.Atom, "sum-of-exponents", one, one.Neg()), ring.MulMono(alone, ring.MonoOf(other)), symbolic.One
		}
	}
	return 0, 0, 0
}

func (r *reducer) identity(atom symbolic.Atom, name string, more ...symbolic.Poly) proof.Fact {
	fact, found := r.identities[atom]
	if !found {
		args := append([]symbolic.Poly{r.index.Ring.PolyOf(atom)}, more...)
		fact = r.index.Try(proof.Step{Kind: proof.Identity, Name: name, Args: args}) // zero leaves the product as it is
		r.identities[atom] = fact
	}
	return fact
}

// Quotients returns the model's rows that have a common factor of known sign, divided by it.
func Quotients(_ context.Context, x *proposal.Pass) []proposal.Group {
	group := proposal.Group{Rule: QuotientRule}
	for _, f := range x.Rows {
		claim := x.Ledger.Claim(f)
		if len(claim.Poly) < 2 {
			continue
		}
		for _, factor := range x.Ring.Factors(claim.Poly[0].Mono) {
			quotient, remainder := x.Ring.Divide(claim.Poly, x.Ring.MonoOf(factor.Atom))
			if len(remainder) > 0 {
				continue
			}
			divisor := x.Ring.PolyOf(factor.Atom)
			if values := x.Ledger.Range(divisor); values.Contains(0) {
				continue
			} else if values.Hi < 0 {
				divisor, quotient = divisor.Neg(), quotient.Neg()
			}
			divided := proof.Claim{Poly: quotient, Equality: claim.Equality}
			group.Facts = append(group.Facts, derive.Proved(x.ShowDivided(divided, divisor, x.Known(f)))...)
		}
	}
	return []proposal.Group{group}
}
