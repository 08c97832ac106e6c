// Package planted makes seeded random models around a known feasible point, so that a test can ask whether a row,
// bound or relaxation cuts that point off.
//
// The point comes first, in exact rationals, and the rows are built to hold at it. A variable that a function such
// as exp defines is known by a rigorous enclosure, which its bounds and rows contain. So each model has a truly
// feasible point, and the returned doubles are that point rounded: test them with a small relative tolerance.
package planted
