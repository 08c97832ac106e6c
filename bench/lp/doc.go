// Command lp times the embedded LP engine against HiGHS on the root relaxations of a folder of models.
//
//	go run ./bench/lp [flags] FOLDER
//
// It records the calls that each root relaxation makes to its engine, and replays them on both engines.
// docs/internals.md explains the output.
package main
