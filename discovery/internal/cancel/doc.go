// Package cancel multiplies equalities by factors, and adds up the products so that the new terms cancel.
//
// A [Pool] grows from some terms: it takes each product of an equality that holds one of them, and then does the same
// for the terms that those bring. Elimination, in doubles, finds the sums of products in which only wanted terms are
// left. Each sum is then made again in exact arithmetic, and proved. Where rounded data keep it from cancelling
// exactly, what is left over is bounded by its range.
package cancel
