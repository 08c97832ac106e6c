// Package derive is the one way to derive a row, for presolve, rule files and sources written in Go.
//
// A [Lemma] is a sum of facts that waits for its proof, and a [Prover] has the ledger check it. The rest builds on
// those two: new variables ([Definition], [Shares]), proof by cases ([Case]), lines around a function ([Curve]), and
// endless families of rows that are proved on demand ([Tangents]). Nothing here is trusted.
package derive
