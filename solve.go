package grcfind

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/internal/judge"
	"github.com/grcfind/grcfind/internal/search"
	"github.com/grcfind/grcfind/internal/spelling"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// solve is the search of Solve, without further designs and without explanations.
func solve(ctx context.Context, m *model.Model, o SolveOptions) (solution *Solution, err error) {
	defer guard(&err)
	run, err := begin(ctx, m, o.Options, !o.NoDiscovery)
	if err != nil {
		return nil, err
	}
	defer run.end()
	algebraic := m.Algebraic()
	system := model.NewSystem(algebraic)
	start, err := startValues(m, algebraic, o.Start)
	if err := cmp.Or(err, o.Effort.check(), checkSolvable(algebraic, system.Ring)); err != nil {
		return nil, err
	}
	history := newHistory()
	options := run.searchOptions(o, history)
	options.Start = start
	result := search.Run(run.ctx, algebraic, system, options)
	options.Progress(result.Progress)

	solution = &Solution{
		Version: ResultVersion, Model: m.Name, Sense: m.Sense(), Rows: result.Rows,
		Values: map[string]float64{}, Warnings: append([]string{}, result.Warnings...),
	}
	solution.fill(run, result.Result, algebraic.VariableNames())
	if o.History {
		solution.History = history.moments
	}
	solution.Statistics, solution.Seconds = run.statistics(result.Unit), time.Since(run.start).Seconds()
	return solution, nil
}

// searchOptions translates the user's options, and lets the search report to the user's callbacks and to a history.
func (r *run) searchOptions(o SolveOptions, history *history) search.Options {
	options := search.Options{
		Tree: bnb.Options{
			Engine: r.engine, Threads: o.Threads, Gap: o.Gap, NodeLimit: o.NodeLimit, MemoryLimit: o.MemoryLimit,
			Thorough: o.Effort == EffortFull,
		},
		Proposing: func() { r.report("proposing rows", math.Inf(-1), math.Inf(1)) },
		Progress: func(p bnb.Progress) {
			history.add(r, p)
			r.reportSearch(p)
		},
	}
	if !o.NoDiscovery {
		options.Rules = r.rules
	}
	if o.Improved != nil {
		options.Improved = func(point local.Point, foundBy string) {
			o.Improved(Incumbent{
				Version: ResultVersion, Model: r.model.Name, Objective: *r.inOwnSense(point.Objective), FoundBy: foundBy,
				Seconds: time.Since(r.start).Seconds(), Values: r.model.ByName(point.X),
			})
		}
	}
	return options
}

func (r *run) reportSearch(p bnb.Progress) {
	if r.options.Progress == nil {
		return
	}
	stage := "search"
	if p.Nodes == 0 {
		stage = "testing rows"
	}
	r.options.Progress(Progress{
		Stage: stage, Bound: r.inOwnSense(p.Bound), Best: r.inOwnSense(p.Best), Nodes: p.Nodes, Open: p.Open,
		Elapsed: time.Since(r.start), FoundBy: p.FoundBy, DepthFirst: p.DepthFirst,
	})
}

// startValues returns a start for m by the variables of its algebraic form, with NaN where it gives no value.
func startValues(m, algebraic *model.Model, start map[string]float64) ([]float64, error) {
	if len(start) == 0 {
		return nil, nil
	}
	places, x := map[string]int{}, slices.Repeat([]float64{math.NaN()}, len(algebraic.Variables))
	for j, v := range m.Variables {
		places[v.Name] = j
	}
	for _, name := range slices.Sorted(maps.Keys(start)) {
		j, known := places[name]
		if !known {
			hint := spelling.Hint(name, m.VariableNames())
			return nil, fmt.Errorf("the start gives %q, which is no variable of the model%s", name, hint)
		}
		if x[j] = start[name]; math.IsNaN(x[j]) || math.IsInf(x[j], 0) {
			return nil, fmt.Errorf("the start gives %q no finite value", name)
		}
	}
	return x, nil
}

func checkSolvable(m *model.Model, ring *symbolic.Ring) error {
	if parts := m.SpecialParts(); len(parts) > 0 {
		return fmt.Errorf("cannot solve a model with %s", parts[0])
	}
	for atom := range symbolic.Atom(ring.NumAtoms()) {
		if info := ring.Info(atom); info.IsOpaque() && !judge.Knows(info.Name, len(info.Args)) {
			return fmt.Errorf("cannot solve a model that calls the unknown function %q", info.Name)
		}
	}
	return nil
}

var searchStatus = map[bnb.Status]Status{
	bnb.Optimal: StatusOptimal, bnb.Infeasible: StatusInfeasible, bnb.Unbounded: StatusUnbounded,
	bnb.NodeLimit: StatusNodeLimit, bnb.Unresolved: StatusStalled,
}

func (s *Solution) fill(run *run, r bnb.Result, names []string) {
	s.Status, s.Nodes, s.FoundBy = searchStatus[r.Status], r.Nodes, r.FoundBy
	if r.Status == bnb.Interrupted {
		s.Status = run.earlyStatus()
	}
	s.Objective, s.Bound, s.RootBound = run.inOwnSense(r.Best), run.inOwnSense(r.Bound), run.inOwnSense(r.RootBound)
	if s.Objective != nil && s.Bound != nil {
		s.Gap = new(r.Gap())
	}
	maps.Copy(s.Values, run.model.ByName(r.Point))
	if s.Reason, s.Advice = explainStop(run.ctx, r, names); s.Advice != "" {
		s.Warnings = append(s.Warnings, s.Advice)
	}
}
