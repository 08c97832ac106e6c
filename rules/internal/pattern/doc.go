// Package pattern finds the places where a rule's patterns fit a model.
//
// The matcher backtracks. A pattern's terms whose names all have values are subtracted from the row; any other takes
// one of the row's terms, which gives its names values. Rows are found through the rarest atom that has a value
// already.
package pattern
