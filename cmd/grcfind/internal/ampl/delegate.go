package ampl

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"time"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/config"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/progress"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/target"
	"github.com/grcfind/grcfind/internal/plain"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/sol"
	"github.com/grcfind/grcfind/report"
)

// delegate strengthens m, has the user's solver solve that, and joins its answer with what the analysis knows.
func (j *Job) delegate(ctx context.Context, m *model.Model) (*sol.Solution, *grcfind.Solution, error) {
	start := time.Now()
	if j.Solutions > 1 {
		return nil, nil, errors.New("only grcfind's own search lists several solutions, so leave out solver=")
	}
	solver, err := j.findSolver()
	if err != nil {
		return nil, nil, err
	}
	a, summary, err := j.prepare(ctx, m, solver.Solver)
	if err != nil {
		return nil, nil, err
	}
	j.Spend(time.Since(start))
	known := knownFrom(a, solver.Solver, wantedGap(j.SolverOptions, solver.Solver, j.Gap))
	answer, err := j.consult(ctx, solver, known)
	if err != nil {
		return nil, nil, err
	}
	wasRefuted := known.refutes(answer)
	result := known.improve(answer)
	result.Prices = j.price(ctx, m, answer)
	if solver.Local && wasRefuted && result.Duals != nil { // grcfind's point is all that such a solver promises
		answer.Code, result.Status = sol.Solved, grcfind.StatusOK
	}
	if ctx.Err() != nil && isKind(answer, sol.Limit) {
		result.Status = grcfind.StatusInterrupted
	}
	result.Seconds = time.Since(start).Seconds()
	answer.Message = summary + "\n" + answer.Message
	return answer, result, nil
}

func (j *Job) findSolver() (solver peer, err error) {
	if solver.program, err = exec.LookPath(j.Solver); err != nil {
		return solver, fmt.Errorf("cannot run the solver %s: %w", j.Solver, errors.Unwrap(err))
	}
	if solver.Solver = target.Named(j.For); solver.Name == "" {
		solver.Solver = target.Recognize(solver.program)
	}
	solver.options, err = forward(j.SolverOptions, solver.Solver)
	return solver, err
}

// consult returns the solver's answer, unless the analysis has left it nothing to do. Valid rows can mislead a solver's
// presolve, so an answer that they may have caused is asked for again without them.
func (j *Job) consult(ctx context.Context, solver peer, known knowledge) (*sol.Solution, error) {
	const notRun = ", so the solver was not run"
	a := known.analysis
	switch {
	case a.Status == grcfind.StatusInfeasible:
		return &sol.Solution{Code: sol.Infeasible, Message: "infeasible: that is proved" + notRun}, nil
	case known.closes(a.Best, a.RootBound.After):
		return &sol.Solution{Code: sol.Solved, Message: "optimal: the root closes the gap" + notRun}, nil
	case ctx.Err() != nil:
		return &sol.Solution{Code: sol.Limit, Message: "interrupted before the solver was started"}, nil
	}
	answer, err := j.handOver(ctx, solver, solver.Written(a, ".nl"), a.Original)
	if err != nil || len(a.Strengthened.Constraints) == len(a.Original.Constraints) {
		return answer, err
	}
	if !isKind(answer, sol.Infeasible) && !known.refutes(answer) {
		return answer, nil
	}
	first := answer.Message
	if answer, err = j.handOver(ctx, solver, target.WithStartOnly(a), a.Original); err != nil {
		return nil, err
	}
	answer.Message += fmt.Sprintf("\nthat is for the original model; for the stronger one the solver said %q", first)
	return answer, nil
}

// prepare returns an analysis whose Strengthened is the model for the solver, and a summary of it.
func (j *Job) prepare(ctx context.Context, m *model.Model, solver target.Solver) (*grcfind.Analysis, string, error) {
	if j.NoDiscovery {
		return &grcfind.Analysis{Original: m, Strengthened: m}, "discovery is off", nil
	}
	options := j.Options
	options.TimeLimit = config.AnalysisTimeLimit
	if j.TimeLimit > 0 { // most of the time is the solver's
		options.TimeLimit = min(options.TimeLimit, j.TimeLimit/4+1)
	}
	if !j.Quiet {
		options.Progress = progress.Log(j.Log)
	}
	a, err := grcfind.Analyze(ctx, m, options)
	if err != nil {
		return nil, "", err
	}
	summary := fmt.Sprintf("rows added %d, root bound %s -> %s", len(a.Strengthened.Constraints)-len(m.Constraints),
		report.Number(a.RootBound.Before), report.Number(a.RootBound.After))
	if solver.Local {
		bound := a.RootBound // is still proved, and is part of the answer
		if summary, err = solver.WithdrawRows(a); err != nil {
			return nil, "", err
		}
		a.RootBound = bound
	}
	for _, warning := range a.Warnings {
		summary += "\nwarning: " + plain.Line(warning)
	}
	return a, summary, nil
}
