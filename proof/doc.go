// Package proof holds the certificates for added rows, and their checker. It is the only part of discovery that
// must be trusted.
//
// A [Ledger] is a list of facts about the feasible points of one model. Each says that a polynomial is zero, or
// is nonnegative, at every feasible point. [Ledger.Add] is the only way to make a fact, and it checks the step
// first, so whoever holds a [Fact] holds a proof. [Replay] passes a stored certificate through the same method.
// Package compare then holds a written model against those facts.
//
// A feasible point is one at which the model's expressions are defined and its rows hold exactly. Polynomial
// arithmetic is exact. Ranges of products and functions come from package symbolic's outward-rounded intervals.
package proof
