// Package search runs the stages of a global search in turn:
//
//	scale -> a first point -> presolve and discover rows -> reduce -> branch and bound -> judge by the user's model
//
// It starts the tree again where its answer does not carry back to the user's model.
package search

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/internal/domains"
	"github.com/grcfind/grcfind/internal/dominance"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/startpoint"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/presolve"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules"
)

// The shares of the time left that may go to a first point, to proposing rows, and to choosing among them.
const firstPointShare, proposingShare, testingShare = 0.5, 0.5, 0.45

// Options configure Run. All values and points are those of the user's model.
type Options struct {
	// Tree configures each branch and bound. Run sets its callbacks.
	Tree bnb.Options
	// Rules is nil for a search without discovery.
	Rules *rules.Set
	// Start, if not nil, holds the user's values, with NaN where there is none.
	Start []float64
	// Proposing is called when discovery begins, and Progress with each state after that.
	Proposing func()
	Progress  func(bnb.Progress)
	// Improved, if set, is called with each better point.
	Improved func(point local.Point, foundBy string)
}

// Result is the outcome of a search, in terms of the user's model.
type Result struct {
	bnb.Result
	// Rows counts the discovered rows that the tree used.
	Rows     int
	Warnings []string
	// Unit is the value of the user's objective that counted as 1.
	Unit float64
}

// search is one call of Run.
type search struct {
	Options
	ctx context.Context
	*incumbent
	// system is the canonical form of the user's model.
	system *model.System
	// unitsAreFinal is set once the first units have been given up.
	unitsAreFinal bool
	rows          int
	warnings      []string
	// stall, if set, watches the tree that is running.
	stall *stall
}

// Run searches an algebraic model with the given canonical form. The result is valid whenever the context ends.
func Run(ctx context.Context, m *model.Model, system *model.System, o Options) Result {
	s := &search{Options: o, ctx: ctx, system: system}
	stop := s.time("scaling")
	if stated := domains.Stated(m, system); stated != m {
		m, s.system = stated, model.NewSystem(stated)
	}
	s.incumbent = newIncumbent(m, o.Tree.Engine, o.Improved)
	whole := s.wholeProblem()
	stop()
	result := s.runStages(whole)
	return Result{Result: result, Rows: s.rows, Warnings: s.warnings, Unit: s.units.OriginalValue(1)}
}

// runStages begins no stage after the time limit, since each takes long to set up on a large model.
func (s *search) runStages(whole bnb.Problem) bnb.Result {
	hasFirstPoint := s.seekFirstPoint(whole.System)
	var problem bnb.Problem
	var reduced *presolve.Reduced
	switch {
	case s.ctx.Err() != nil:
	case s.Rules == nil:
		problem, reduced = s.presolve()
	default:
		problem, reduced = s.discover(hasFirstPoint)
	}
	if reduced == nil {
		whole.Bound = problem.Bound
		return s.searchTree(whole, nil, 0)
	}
	return s.searchReduced(whole, problem, reduced)
}

// complete gives a presolved problem its start, and takes out the points that others dominate.
func (s *search) complete(problem, whole bnb.Problem, reduced *presolve.Reduced) bnb.Problem {
	defer s.time("reducing")()
	problem.Bounded, problem.Start = whole.Bounded, reduced.Point(s.best.X)
	problem.System = dominance.Reduce(s.ctx, whole.System, reduced)
	return problem
}

// wholeProblem returns the model in the search's units, without presolve.
func (s *search) wholeProblem() bnb.Problem {
	system := s.system
	if s.isScaled() {
		system = model.NewSystem(s.units.Model)
	}
	least := proof.NewLedger(system).Range(system.Objective).Lo
	return bnb.Problem{Model: s.units.Model, System: system, Start: s.best.X, Bounded: !math.IsInf(least, -1)}
}

func (s *search) presolve() (bnb.Problem, *presolve.Reduced) {
	defer s.time("presolving")()
	ctx, cancel := work.ShareOfTimeLeft(s.ctx, proposingShare)
	defer cancel()
	reduced := presolve.Run(ctx, s.units.Model).Reduce()
	return bnb.Problem{Model: reduced.Model, System: reduced.System}, reduced
}

// discover presolves the model, and adds the rows that help. If the time runs out, it returns no more than a bound.
func (s *search) discover(hasFirstPoint bool) (bnb.Problem, *presolve.Reduced) {
	var findings *discovery.Findings
	scouted := s.withScout(func() { findings = s.propose() })
	if s.ctx.Err() != nil {
		return bnb.Problem{}, nil
	}
	defer s.time("testing-rows")()
	options := discovery.Options{Goal: discovery.OwnSearch, Engine: s.Tree.Engine, Threads: s.Tree.Threads}
	options.TimeShare = testingShare
	ctx := s.ctx
	if s.Tree.Thorough { // its stages would take all the time that they are given
		var cancel context.CancelFunc
		ctx, cancel = work.ShareOfTimeLeft(ctx, testingShare)
		defer cancel()
		options.Goal, options.TimeShare = discovery.TightestBound, 0
	}
	options.Best = func(ctx context.Context, near []float64) float64 {
		if scouted || hasFirstPoint {
			return s.best.Objective
		}
		first := startpoint.New(s.units.Model, findings.Presolved, s.Tree.Engine, s.Tree.Thorough)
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
	s.warnings = append(s.warnings, findings.Warnings...)
	return s.problemOf(findings, bound)
}

// problemOf returns the presolved model with the kept rows, and notes their number.
func (s *search) problemOf(findings *discovery.Findings, bound *float64) (bnb.Problem, *presolve.Reduced) {
	reduced, products := findings.Reduced()
	s.rows = len(reduced.System.Rows) - len(reduced.Model.Constraints)
	return bnb.Problem{Model: reduced.Model, System: reduced.System, Products: products, Bound: bound}, reduced
}

func (s *search) propose() *discovery.Findings {
	defer s.time("proposing-rows")()
	s.Proposing()
	ctx, cancel := work.ShareOfTimeLeft(s.ctx, proposingShare)
	defer cancel()
	return discovery.Propose(ctx, s.units.Model, s.Rules, s.Tree.Engine, false)
}

// time begins a stage for the statistics, and returns the function that ends it.
func (s *search) time(stage string) (stop func()) {
	return plugin.From(s.ctx).Time(plugin.Stage, stage)
}
