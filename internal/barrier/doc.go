// Package barrier finds a local minimum of a smooth problem by a primal-dual interior-point method with a filter
// line search, after Wächter and Biegler (2006).
//
// Every row is elastic. The method solves
//
//	minimise f(x) + penalty*sum(p + n)  subject to  c(x) - s - p + n = 0,  x and s within bounds,  p, n >= 0.
//
// This problem has an interior and bounded multipliers even when the original has dependent rows or no interior, as
// models with idle units do. It needs no restoration phase, since p and n can absorb any residual. The penalty
// grows while they do not vanish.
//
// A convex problem shares the scaling, the Newton system and its factorisation, but needs no such safeguards. It gets
// Mehrotra's predictor and corrector instead, in SolveConvex, which returns multipliers for a bound.
package barrier
