package main

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"time"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/hunt"
	"github.com/grcfind/grcfind/internal/testkit/planted"
)

var (
	first     = flag.Uint64("from", 0, "the first seed")
	count     = flag.Uint64("n", 1000, "the number of seeds")
	engine    = flag.String("lp", "embedded", "the LP engine: embedded or highs")
	library   = flag.String("highs-library", "", "the path of HiGHS's shared library")
	fullEvery = flag.Uint64("full", 199, "analyse at full effort each seed that this divides; 0 for none")
	respelt   = flag.Bool("respelt", false, "use disjunctive models, and all models in other spellings")
	networks  = flag.Bool("networks", false, "use only networks of pipes, pumps, exchangers and treatment units")
	stores    = flag.Bool("stores", false, "use only stores, trusses and tanks")
	nodes     = flag.Int64("nodes", 50, "the node limit of a solve")
	limit     = flag.Duration("time-limit", time.Second, "the time limit of one model")
	interior  = flag.Bool("interior", false, "solve every relaxation by the interior-point method")
	out       = flag.String("out", "", "store the faulty models, and all solved or strengthened ones, in this folder")
)

func main() {
	flag.Parse()
	try := map[string]func(uint64, hunt.Case, tally) error{
		"analyze": analyze, "suggest": suggest, "solve": solve, "edges": solve, "units": units, "settle": settle,
	}[flag.Arg(0)]
	if try == nil || flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: hunt [flags] analyze|suggest|solve|edges|units|settle")
		flag.PrintDefaults()
		os.Exit(2)
	}
	counts, generate := tally{}, hunt.Generate
	switch {
	case flag.Arg(0) == "edges":
		generate = hunt.AtEdge
	case flag.Arg(0) == "units":
		generate = hunt.Ordinary
	case *stores:
		generate = hunt.Principled
	case *networks:
		generate = hunt.Network
	case *respelt:
		generate = hunt.Respelt
	}
	for seed := *first; seed < *first+*count; seed++ {
		c := generate(seed)
		counts["models"]++
		counts["points"] += len(c.Points)
		if err := try(seed, c, counts); err != nil {
			counts["faults"]++
			fmt.Printf("seed %d, %s: %v\n", seed, c.Model.Name, err)
			storeFault(c)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(counts)) {
		fmt.Printf("%10d %s\n", counts[key], key)
	}
	os.Exit(min(counts["faults"], 1))
}

// tally counts by name.
type tally map[string]int

func options() grcfind.Options {
	o := grcfind.Options{LP: *engine, HighsLibrary: *library, TimeLimit: *limit}
	if *interior {
		o.Disable = []string{"simplex-first"}
	}
	return o
}

func analyze(seed uint64, c hunt.Case, counts tally) error {
	o := options()
	if *fullEvery > 0 && seed%*fullEvery == 0 {
		o.Effort = grcfind.EffortFull
		counts["models at full effort"]++
	}
	a, err := c.Analyze(context.Background(), o)
	if a != nil {
		storeStrengthened(c, a)
	}
	return counts.addRows(a, err)
}

func suggest(_ uint64, c hunt.Case, counts tally) error {
	return counts.addRows(c.Suggest(context.Background(), options()))
}

// addRows counts an analysis's rows, and passes its fault on.
func (counts tally) addRows(a *grcfind.Analysis, fault error) error {
	if a != nil {
		counts["status "+string(a.Status)]++
		counts["rows"] += len(a.Constraints)
		for _, row := range a.Constraints {
			counts["rows of "+row.Rule]++
		}
	}
	return fault
}

func solveOptions() grcfind.SolveOptions {
	return grcfind.SolveOptions{Options: options(), NodeLimit: *nodes}
}

func solve(_ uint64, c hunt.Case, counts tally) error {
	s, err := c.Solve(context.Background(), solveOptions())
	if s != nil {
		counts["status "+string(s.Status)]++
		storeAnswer(c, s)
	}
	return err
}

// units also counts the models that finish in only one of the two units, which is a weakness but no fault.
func units(seed uint64, c hunt.Case, counts tally) error {
	pair, err := c.SolveRescaled(context.Background(), seed, solveOptions())
	if err != nil {
		pair.Case.Model.Name += "_rescaled"
		storeFault(pair.Case)
	}
	if pair.Differs {
		counts["answers that differ by the rounding of the data"]++
	}
	if pair.Own != nil && pair.Rescaled != nil {
		counts[fmt.Sprintf("%s in its own units, and %s in others", pair.Own.Status, pair.Rescaled.Status)]++
	}
	return err
}

// settle tests another solver's point that beats the bound. If the point is feasible, the bound is false. If not, the
// bound must hold in the model that is just wide enough for it.
func settle(_ uint64, c hunt.Case, counts tally) error {
	point := loadRival(c)
	if point == nil {
		return nil
	}
	if counts["rival points"]++; math.IsInf(planted.Violation(c.Model, point), 1) {
		counts["rival points at which the model is undefined"]++
		return nil
	}
	_, err := c.Admitting(point).Solve(context.Background(), solveOptions())
	return err
}
