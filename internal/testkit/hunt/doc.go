// Package hunt looks for false answers. It runs grcfind on a model whose feasible points are partly known, and
// returns an error for each row, bound, status or file that contradicts one of them.
//
// The tests of the root package run it on a sample, and bench/hunt on any number of models.
package hunt
