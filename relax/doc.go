// Package relax bounds a nonconvex problem from below by a linear program.
//
// Each nonlinear term is lifted to a column, once. Bounds are propagated over all columns. The LP holds the linear
// rows, and those estimators of the terms that some LP point has violated. An estimator is kept as a recipe, and is
// made again whenever the box changes, so one LP serves every node of a search.
//
// Nothing that the LP engine returns is trusted. Rows are held with interval coefficients, and every bound, proof of
// infeasibility and narrowed range is computed from the engine's multipliers with directed rounding (Neumaier and
// Shcherbina, 2004). An engine's error can weaken a result, but not falsify it.
//
// Relaxation is a front for the parts under internal: lifted (the graph of terms), domain (the box and FBBT), program
// (the LP and its cut pool), cuts (the separators) and safe (bounds from multipliers). This package adds the loop of
// cuts, OBBT, and the candidates for branching.
package relax
