package grcfind

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"sync"
	"time"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/internal/domains"
	"github.com/grcfind/grcfind/internal/dominance"
	"github.com/grcfind/grcfind/internal/judge"
	"github.com/grcfind/grcfind/internal/scaling"
	"github.com/grcfind/grcfind/internal/startpoint"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/presolve"
	"github.com/grcfind/grcfind/proof"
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
	s, err := newSearch(run, o)
	if err != nil {
		return nil, err
	}
	start, err := s.startValues()
	if err != nil {
		return nil, err
	}
	solution = &Solution{Version: ResultVersion, Model: m.Name, Sense: run.sense(), Values: map[string]float64{}, Warnings: []string{}}
	if len(o.Start) > 0 {
		solution.Warnings = append(solution.Warnings, s.takeStart(s.units.Point(start))...)
	}
	result := s.searchAll(solution)
	s.report(result.Progress)
	solution.fill(run, s.own, result)
	if o.History {
		solution.History = s.history.moments
	}
	solution.Statistics, solution.Seconds = run.statistics(s.units.OriginalValue(1)), time.Since(run.start).Seconds()
	return solution, nil
}

// searchAll runs the stages in turn. Each takes long to set up on a large model, so none begins after the time limit.
func (s *search) searchAll(solution *Solution) bnb.Result {
	whole := s.wholeProblem()
	s.seekFirstPoint(whole.System)
	if s.ctx.Err() != nil {
		return s.searchTree(whole, nil, 0)
	}
	problem, reduced := s.prepare(solution)
	if reduced == nil {
		whole.Bound = problem.Bound
		return s.searchTree(whole, nil, 0)
	}
	problem.Bounded, problem.Start = whole.Bounded, reduced.Point(s.best.X)
	stop := s.time("reducing")
	problem.System = dominance.Reduce(s.ctx, whole.System, reduced)
	stop()
	return s.searchReduced(whole, problem, reduced)
}

// search is one call of Solve. The model of its run is in the search's units, and so are all values but the answer's.
type search struct {
	*run
	SolveOptions
	// own holds the user's variables, without those that restate conditions.
	own []model.Variable
	// original is the user's model in algebraic form. It has the last word on each point, through referee.
	original      *model.Model
	system        *model.System // its canonical form
	referee       func() *local.Searcher
	units         *scaling.Scaled
	searcher      func() *local.Searcher
	unitsAreFinal bool
	hasFirstPoint bool // from a local solve before discovery
	// answer is the best point of the user's model, and best is the same in the search's units.
	answer, best local.Point
	foundBy      string
	history      *history
}

func newSearch(run *run, o SolveOptions) (*search, error) {
	defer run.time("scaling")()
	original := run.model.Algebraic()
	system := model.NewSystem(original)
	if err := cmp.Or(o.Effort.check(), checkSolvable(original, system.Ring)); err != nil {
		return nil, err
	}
	s := &search{run: run, SolveOptions: o, own: run.model.Variables, history: newHistory()}
	if s.original, s.system = domains.Stated(original, system), system; s.original != original {
		s.system = model.NewSystem(s.original)
	}
	s.referee = sync.OnceValue(func() *local.Searcher { return local.New(s.original, run.engine) })
	s.answer.Objective = math.Inf(1)
	s.useUnits(scaling.New(s.original))
	return s, nil
}

// useUnits makes a restatement of the user's model the one that is searched.
func (s *search) useUnits(units *scaling.Scaled) {
	s.units, s.model, s.searcher = units, units.Model, s.referee
	if units.Model != s.original {
		s.searcher = sync.OnceValue(func() *local.Searcher { return local.New(units.Model, s.engine) })
	}
	s.setAnswer(s.answer)
}

// wholeProblem returns the search's model as it stands, without presolve.
func (s *search) wholeProblem() bnb.Problem {
	system := s.system
	if s.model != s.original {
		system = model.NewSystem(s.model)
	}
	least := proof.NewLedger(system).Range(system.Objective).Lo
	return bnb.Problem{Model: s.model, System: system, Start: s.best.X, Bounded: !math.IsInf(least, -1)}
}

// The shares of the time left that Solve may take for a first point, to propose its rows, and to choose among them.
const firstPointShare, searchProposingShare, searchTestingShare = 0.5, 0.2, 0.45

// prepare presolves the model and, if asked to, adds the rows that help. It notes their number and the warnings. If the
// time runs out, it returns no more than a bound.
func (s *search) prepare(solution *Solution) (bnb.Problem, *presolve.Reduced) {
	if s.NoDiscovery {
		defer s.time("presolving")()
		ctx, cancel := s.untilShareOfRest(searchProposingShare)
		defer cancel()
		reduced := presolve.Run(ctx, s.model).Reduce()
		return bnb.Problem{Model: reduced.Model, System: reduced.System}, reduced
	}
	var findings *discovery.Findings
	scouted := s.withScout(func() { findings, _ = s.propose(searchProposingShare) })
	if s.ctx.Err() != nil {
		return bnb.Problem{}, nil
	}
	defer s.time("testing-rows")()
	ctx, cancel := s.untilShareOfRest(searchTestingShare)
	defer cancel()
	options := discovery.Options{Goal: discovery.OwnSearch, Engine: s.engine, Threads: s.Threads}
	if s.Effort == EffortFull {
		options.Goal = discovery.TightestBound
	}
	options.Best = func(ctx context.Context, near []float64) float64 {
		if scouted || s.hasFirstPoint {
			return s.best.Objective
		}
		first := startpoint.New(s.model, findings.Presolved, s.engine, s.Effort == EffortFull)
		if first.First(ctx, near) < s.best.Objective && first.Point != nil {
			s.offerEarly(first.Point)
		}
		return min(first.Value, s.best.Objective)
	}
	var bound *float64
	if outcome := findings.Select(ctx, options); !math.IsInf(outcome.After, 0) {
		bound = &outcome.After
	}
	if s.ctx.Err() != nil {
		return bnb.Problem{Bound: bound}, nil
	}
	reduced, products := findings.Reduced()
	solution.Rows = len(reduced.System.Rows) - len(reduced.Model.Constraints)
	solution.Warnings = append(solution.Warnings, findings.Warnings...)
	return bnb.Problem{Model: reduced.Model, System: reduced.System, Products: products, Bound: bound}, reduced
}

// treeOptions configure the search of a model whose points postsolve turns into the user's.
func (s *search) treeOptions(postsolve func([]float64) []float64) bnb.Options {
	o := bnb.Options{
		Engine: s.engine, Threads: s.Threads, Gap: s.Gap, NodeLimit: s.NodeLimit, MemoryLimit: s.MemoryLimit,
		Thorough: s.Effort == EffortFull, Progress: s.observe,
	}
	if s.Improved != nil {
		o.Improved = func(x []float64, p bnb.Progress) { s.offer(postsolve(x), p.FoundBy) }
	}
	return o
}

// observe reports the state of a tree, which is in the search's units.
func (s *search) observe(p bnb.Progress) {
	p = s.inOriginalUnits(p)
	if s.answer.X != nil && (p.FoundBy == bnb.FromStart || s.answer.Objective < p.Best) {
		p.Best, p.FoundBy = s.answer.Objective, s.foundBy
	}
	s.report(p)
}

func (s *search) inOriginalUnits(p bnb.Progress) bnb.Progress {
	original := s.units.OriginalValue
	p.Best, p.Bound, p.ZeroGap = original(p.Best), original(p.Bound), original(p.ZeroGap)
	return p
}

// report records the state of the search, and passes it on.
func (s *search) report(p bnb.Progress) {
	if s.history.add(s.run, p); s.Progress == nil {
		return
	}
	stage := "search"
	if p.Nodes == 0 {
		stage = "testing rows"
	}
	s.Progress(Progress{
		Stage: stage, Bound: s.inOwnSense(p.Bound), Best: s.inOwnSense(p.Best), Nodes: p.Nodes, Open: p.Open,
		Elapsed: time.Since(s.start), FoundBy: p.FoundBy, DepthFirst: p.DepthFirst,
	})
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

func (s *Solution) fill(run *run, own []model.Variable, r bnb.Result) {
	s.Status, s.Nodes, s.FoundBy = searchStatus[r.Status], r.Nodes, r.FoundBy
	if r.Status == bnb.Interrupted {
		s.Status = run.earlyStatus()
	}
	s.Objective, s.Bound, s.RootBound = run.inOwnSense(r.Best), run.inOwnSense(r.Bound), run.inOwnSense(r.RootBound)
	if s.Objective != nil && s.Bound != nil {
		s.Gap = new(r.Gap())
	}
	maps.Copy(s.Values, byName(own, r.Point))
	if s.Reason, s.Advice = explainStop(run.ctx, r, run.model.VariableNames()); s.Advice != "" {
		s.Warnings = append(s.Warnings, s.Advice)
	}
}
