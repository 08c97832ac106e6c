// Package discovery finds redundant rows that tighten a model's relaxation.
//
// [Propose] collects proved candidates from each source, before the relaxation is built.
// [Findings.Select] tests them at the root in groups, looks for products that cut off the LP point, and keeps what
// helps. Every candidate is a fact in a [proof.Ledger], so nothing is listed that has not been checked.
package discovery
