// Command hunt looks for false answers on seeded models that have a known feasible point.
//
//	go run ./bench/hunt [flags] analyze|suggest|solve|edges|settle
//
// It prints each fault with its seed, then its counts, and exits with 1 if there was a fault. With -out, solve stores
// each model and answer for against_scip.py, and settle tests the points that this finds to beat a bound.
// edges solves tiny models whose points are enumerated exactly. docs/guarantees.md explains the checks.
package main
