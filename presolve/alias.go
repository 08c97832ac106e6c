package presolve

import (
	"cmp"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// maxAliasBits keeps the ratios along a chain of aliases short.
const maxAliasBits = 256

// mergeAlias eliminates one variable of a linear equality in two.
//
// With a constant, as in s + t == 1 or in a node's balance, the row is structure that later stages look for. It then
// goes only if one variable is a free copy of the other with an offset, or if the other is an integer.
func mergeAlias(s *problem, r *row) transaction {
	if !r.isEquality() || !s.updateIfShort(r, 2) || len(r.variables) != 2 || !r.linear {
		return nil
	}
	constant, terms := s.Poly(r.facts[lower]).Split()
	if terms[0].Coef.BitLen()+terms[1].Coef.BitLen()+constant.BitLen() > maxAliasBits {
		return nil
	}
	mayLeave := func(v symbolic.Atom, other symbolic.Atom) bool {
		if !s.IsInteger(v) {
			return constant.IsZero() || s.IsInteger(other) ||
				s.isFree(v) && terms[0].Coef.Sign() != terms[1].Coef.Sign() && (!s.isFree(other) || !s.isNonlinear(v))
		}
		return s.IsInteger(other) && terms[0].Coef.Abs().Equal(terms[1].Coef.Abs()) &&
			(constant.IsZero() || s.IsBinary(v) && s.IsBinary(other) && constant.Quo(terms[0].Coef).IsInt())
	}
	stays, leaves := s.atomOf(terms[0]), s.atomOf(terms[1])
	if !mayLeave(leaves, stays) || mayLeave(stays, leaves) && s.compareClaims(r, stays, leaves) < 0 {
		stays, leaves = leaves, stays
	}
	if !mayLeave(leaves, stays) {
		return nil
	}
	return append(transaction{dropped{r}}, s.replaceBy(leaves, stays, r.facts[lower])...)
}

// isNonlinear reports whether some row holds a variable nonlinearly. With a free partner, it may be the signed flow of
// a pipe.
func (s *problem) isNonlinear(v symbolic.Atom) bool {
	return slices.ContainsFunc(s.rowsWith(v), func(r *row) bool { return r.isNonlinearIn(v) })
}

// compareClaims orders two aliases by their claim to stay: the whole before its parts, a bounded variable before a free
// copy, and then the one in more rows, which keeps the work of merging near linear.
func (s *problem) compareClaims(r *row, a, b symbolic.Atom) int {
	before := r.outer
	if before == nil {
		before = &row{Row: s.Ledger.System().Rows[r.number]}
	}
	claim := func(v symbolic.Atom) (rank int) {
		if s.wholeOf(before.Row) == v && !s.isFree(v) {
			rank += 2
		}
		if !s.isFree(v) {
			rank++
		}
		return rank
	}
	rows := func(v symbolic.Atom) int {
		if s.outer != nil {
			return len(s.occurrences[v]) + len(s.outer.occurrences[v])
		}
		return len(s.occurrences[v])
	}
	return cmp.Or(claim(a)-claim(b), rows(a)-rows(b))
}

// wholeOf returns x if a row says x == a + b + ..., with two parts or more, and otherwise -1.
func (s *problem) wholeOf(r model.Row) symbolic.Atom {
	if !r.IsEquality() || len(r.Body) < 3 || !s.Ring.IsLinear(r.Body) || !r.Body.Coef(symbolic.One).Equal(r.Lower.Value) {
		return -1
	}
	var bySign [2][]symbolic.Term
	_, terms := r.Body.Split()
	for _, t := range terms {
		bySign[sideFor(t.Coef)] = append(bySign[sideFor(t.Coef)], t)
	}
	for side, alone := range bySign {
		if len(alone) == 1 && len(bySign[1-side]) > 1 {
			return s.atomOf(alone[0])
		}
	}
	return -1
}

// replaceBy eliminates a variable by a linear equality with one other, which takes over its bounds.
func (s *problem) replaceBy(leaves, stays symbolic.Atom, equality proof.Fact) (found transaction) {
	p := s.Poly(equality)
	own, other := p.Coef(s.Ring.MonoOf(leaves)), p.Coef(s.Ring.MonoOf(stays))
	for side, b := range s.bounds(leaves) {
		to := sideFor(own.Quo(other).Neg().Mul(signOf(side)))
		value, known := p.Coef(symbolic.One).Add(own.Mul(b.Value)).Quo(other).Neg(), s.bounds(stays)[to]
		if b.Finite && (!known.Finite || value.Cmp(known.Value) == signOf(to).Sign()) {
			s.substitute(s.Combine(s.boundClaim(leaves, side, b.Value)), []symbolic.Poly{s.Ring.PolyOf(leaves)},
				[]proof.Fact{equality})
			found = append(found, narrowed{stays})
		}
	}
	return append(found, eliminated{leaves, equality, nil})
}
