package grcfind

import (
	"context"
	"fmt"
	"maps"
	"math"
	"strings"
	"time"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/internal/judge"
	"github.com/grcfind/grcfind/internal/startpoint"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/presolve"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Solve finds a global optimum of m by branch and bound, after discovery unless that is turned off. At a limit, or
// when the context ends, it returns the best point so far and a valid bound. It refuses a model with parts that it
// cannot check a point against.
func Solve(ctx context.Context, m *model.Model, o SolveOptions) (solution *Solution, err error) {
	defer guard(&err)
	run, err := begin(ctx, m, o.Options, !o.NoDiscovery)
	if err != nil {
		return nil, err
	}
	defer run.end()
	own := m.Variables
	m = m.Algebraic()
	run.model = m
	whole := bnb.Problem{Model: m, System: model.NewSystem(m)}
	if err := checkSolvable(m, whole.System.Ring); err != nil {
		return nil, err
	}
	whole.Bounded = !math.IsInf(proof.NewLedger(whole.System).Range(whole.System.Objective).Lo, -1)
	s := &Solution{Version: ResultVersion, Model: m.Name, Sense: run.sense(), Values: map[string]float64{}, Warnings: []string{}}
	problem, reduced := run.prepareSearch(!o.NoDiscovery, s)
	problem.Bounded = whole.Bounded
	options := bnb.Options{Engine: run.engine, Threads: o.Threads, Gap: o.Gap, NodeLimit: o.NodeLimit}
	if o.Progress != nil {
		options.Progress = func(p bnb.Progress) {
			o.Progress(Progress{
				Stage: "search", Bound: run.inOwnSense(p.Bound), Best: run.inOwnSense(p.Best),
				Nodes: p.Nodes, Open: p.Open, Elapsed: time.Since(run.start),
			})
		}
	}
	s.fill(run, own, run.searchReduced(whole, problem, reduced, options))
	s.Statistics, s.Seconds = run.statistics(), time.Since(run.start).Seconds()
	return s, nil
}

// The shares of the time limit by which Solve has proposed its rows, and has chosen among them.
const searchProposingShare, searchTestingShare = 0.15, 0.4

// prepareSearch presolves the model and, if asked to, adds the rows that help. It notes their number and the warnings.
func (r *run) prepareSearch(discover bool, s *Solution) (bnb.Problem, *presolve.Reduced) {
	if !discover {
		ctx, cancel := r.until(searchProposingShare)
		defer cancel()
		reduced := presolve.Run(ctx, r.model).Reduce()
		return bnb.Problem{Model: reduced.Model, System: reduced.System}, reduced
	}
	findings, _ := r.propose(searchProposingShare)
	ctx, cancel := r.until(searchTestingShare)
	defer cancel()
	best := startpoint.New(r.model, r.engine, false)
	findings.Select(ctx, discovery.Options{Goal: discovery.OwnSearch, Engine: r.engine, Threads: r.options.Threads, Best: best.First})
	reduced, products := findings.Reduced()
	s.Rows, s.Warnings = len(reduced.System.Rows)-len(reduced.Model.Constraints), append(s.Warnings, findings.Warnings...)
	return bnb.Problem{Model: reduced.Model, System: reduced.System, Products: products, Start: reduced.Point(best.Point)}, reduced
}

func checkSolvable(m *model.Model, ring *symbolic.Ring) error {
	if len(m.Unsupported) > 0 {
		parts := make([]string, len(m.Unsupported))
		for i, part := range m.Unsupported {
			parts[i] = model.PartName(part)
		}
		return fmt.Errorf("cannot solve a model with %s", strings.Join(parts, ", "))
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
	bnb.Interrupted: StatusTimeLimit, bnb.NodeLimit: StatusNodeLimit, bnb.Unresolved: StatusNodeLimit,
}

func (s *Solution) fill(run *run, own []model.Variable, r bnb.Result) {
	s.Status, s.Nodes = searchStatus[r.Status], r.Nodes
	s.Objective, s.Bound, s.RootBound = run.inOwnSense(r.Best), run.inOwnSense(r.Bound), run.inOwnSense(r.RootBound)
	if s.Objective != nil && s.Bound != nil {
		s.Gap = new(r.Gap())
	}
	maps.Copy(s.Values, byName(own, r.Point))
	if s.Reason, s.Advice = explainStop(run.ctx, r, run.model.VariableNames()); s.Advice != "" {
		s.Warnings = append(s.Warnings, s.Advice)
	}
}
