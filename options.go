package grcfind

import (
	"fmt"
	"time"
)

// Effort chooses what an analysis aims for, and how much a search spends before it branches.
type Effort string

// The efforts.
const (
	// EffortDefault seeks the best total time for the solver that comes next.
	EffortDefault Effort = "default"
	// EffortFull seeks the tightest root bound that the time limit allows. Solve also spends more on heuristics.
	EffortFull Effort = "full"
)

func (e Effort) check() error {
	if e != "" && e != EffortDefault && e != EffortFull {
		return fmt.Errorf("unknown effort %q: use %s or %s", e, EffortDefault, EffortFull)
	}
	return nil
}

// Equalities chooses how an analysis writes the rows that are equalities.
type Equalities string

// The ways. Redundant equalities make a solver's search faster than ranges do, but its local search often fails on
// them, so it needs a feasible start point.
const (
	// EqualitiesAuto means ranges at default effort if no feasible point is known, and else exact.
	EqualitiesAuto  Equalities = "auto"
	EqualitiesExact Equalities = "exact"
	// EqualitiesRanges allows 1e-6 either way. It is for a solver that will not get the start point.
	EqualitiesRanges Equalities = "ranges"
)

// Options configure Analyze, Suggest and Solve. The zero value gives the defaults.
type Options struct {
	Effort     Effort
	Equalities Equalities
	// TimeLimit ends the work early with what is established so far, as does the end of the context. Zero is none.
	TimeLimit time.Duration
	// RulesDir holds further rule files. A rule of the same name replaces the built-in one.
	RulesDir string
	// LP names the engine: "embedded" (the default) or "highs".
	LP string
	// HighsLibrary is the path of HiGHS's shared library. When empty, it is searched for.
	HighsLibrary string
	// Threads is the number of cores to use. Zero means one, which is deterministic.
	Threads int
	// QuadraticOnly leaves out the rows that an LP file cannot hold.
	QuadraticOnly bool
	// Explain fills each candidate's Derivation.
	Explain bool
	// Statistics fills the result's field of that name.
	Statistics bool
	// Disable names the plug-ins and rules to switch off, so that their worth can be measured.
	Disable []string
	// Progress, if set, is called now and then, from one goroutine at a time.
	Progress func(Progress)
}

// SolveOptions configure Solve.
type SolveOptions struct {
	Options
	// NoDiscovery turns discovery off and changes nothing else.
	NoDiscovery bool
	// Gap is the relative distance between bound and best value at which the search stops. Zero means 1e-4.
	Gap float64
	// NodeLimit ends the search after this many nodes. Zero is none.
	NodeLimit int64
	// MemoryLimit is the size in bytes that the process's heap should stay within. Near it the search goes depth first,
	// which needs next to no memory. Zero is none.
	MemoryLimit int64
	// Start is a point to begin from, by the variables' names. It is checked like any other. Missing values are
	// completed, and an infeasible point is repaired, if a local solve can do that.
	Start map[string]float64
	// Improved, if set, is called with each better point, from one goroutine at a time. The search waits for it.
	Improved func(Incumbent)
	// Solutions asks for that many best points that differ in their integers.
	Solutions int
	// NoExplanation leaves out the prices and the conflict, and the time that they take.
	NoExplanation bool
	// History fills the solution's field of that name.
	History bool
}

// Progress is a snapshot of running work. Values are in the model's own sense; nil means no finite value yet.
type Progress struct {
	// Stage says what is being done. It is "search" during branch and bound, when Nodes and Open are set.
	Stage       string
	Bound, Best *float64
	Nodes, Open int64
	Elapsed     time.Duration
	// FoundBy names the heuristic that found the best point of a search.
	FoundBy string
	// DepthFirst reports that a search has changed its order to stay within the memory limit.
	DepthFirst bool
}
