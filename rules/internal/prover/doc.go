// Package prover searches for the multipliers that make a claim follow from a few premises. It is not trusted: the
// ledger checks whatever it finds.
//
// The search starts from the claim's monomials. A premise with a term that divides one of them is multiplied up to it,
// which brings further monomials. Products that bring the fewest come first, so derivations are short. Equalities go
// into a linear span. Inequalities, their pairwise products and the given squares span a cone, searched by an exact
// simplex.
package prover
