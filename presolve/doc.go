// Package presolve rewrites a model so that how it was spelt no longer hides its structure: ports, named terms, fixed
// data, offsets, units, slacks, pairs of inequalities, and disjuncts that the logic has decided.
//
// Every presolved row is a fact in a [proof.Ledger], so a bound on the presolved model is one on the user's. The way
// back is [Result.Restore] for a row and [Reduced.Postsolve] for a point. The same passes then run in each case of each
// disjunction, and [Result.InEveryCase] returns the rows that all the cases share.
package presolve
