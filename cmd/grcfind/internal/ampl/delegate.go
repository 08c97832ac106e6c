package ampl

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/bnb/local"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/config"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/progress"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/target"
	"github.com/grcfind/grcfind/internal/atomicfile"
	"github.com/grcfind/grcfind/internal/plain"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/nl"
	"github.com/grcfind/grcfind/model/sol"
	"github.com/grcfind/grcfind/report"
	"github.com/grcfind/grcfind/symbolic"
)

// delegate strengthens m, has the user's solver solve that, and maps its answer back.
func (j *Job) delegate(ctx context.Context, m *model.Model) (*sol.Solution, error) {
	start := time.Now()
	program, err := exec.LookPath(j.Solver)
	if err != nil {
		return nil, fmt.Errorf("cannot run the solver %s: %w", j.Solver, errors.Unwrap(err))
	}
	solver := target.Named(j.For)
	if solver.Name == "" {
		solver = target.Recognize(program)
	}
	options, err := forward(j.SolverOptions, solver)
	if err != nil {
		return nil, err
	}
	a, summary, err := j.prepare(ctx, m, solver)
	if err != nil {
		return nil, err
	}
	if ctx.Err() != nil {
		return stopped(a, "interrupted before the solver was started"), nil
	}
	folder, err := os.MkdirTemp("", "grcfind-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	stub := filepath.Join(folder, "stronger")
	order, err := writeStub(solver.Written(a, stub+".nl"), stub)
	if err != nil {
		return nil, err
	}
	j.Spend(time.Since(start))
	end := j.runSolver(ctx, program, stub, options)
	answer, err := readAnswer(stub+".sol", a.Strengthened)
	switch {
	case end.limited && err != nil:
		return stopped(a, fmt.Sprintf("the solver %s was stopped, and gave no answer%s", plain.Line(j.Solver), end)), nil
	case err != nil:
		return nil, fmt.Errorf("the solver %s %w%s", j.Solver, err, end)
	}
	mapBack(answer, order, m)
	answer.Message = summary + "\n" + answer.Message
	attach(answer, boundSuffix, a.RootBound.After)
	attach(answer, bestSuffix, bestValue(a, answer, solver))
	return answer, nil
}

// prepare returns an analysis whose Strengthened is the model for the solver, and a summary of it.
func (j *Job) prepare(ctx context.Context, m *model.Model, solver target.Solver) (a *grcfind.Analysis, summary string, err error) {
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
	if a, err = grcfind.Analyze(ctx, m, options); err != nil {
		return nil, "", err
	}
	summary = fmt.Sprintf("rows added %d, root bound %s -> %s", len(a.Strengthened.Constraints)-len(m.Constraints),
		report.Number(a.RootBound.Before), report.Number(a.RootBound.After))
	if solver.Local {
		bound := a.RootBound // is still proved, and is part of the answer
		if summary, err = solver.WithdrawRows(a); err != nil {
			return nil, "", err
		}
		a.RootBound = bound
	}
	if a.Status == grcfind.StatusInfeasible {
		a.Warnings = append(a.Warnings, "the analysis proves the model infeasible")
	}
	for _, warning := range a.Warnings {
		summary += "\nwarning: " + plain.Line(warning)
	}
	return a, summary, nil
}

// stopped is the answer when the solver has none at a limit: the point that the analysis found, if there is one.
func stopped(a *grcfind.Analysis, message string) *sol.Solution {
	answer := &sol.Solution{Code: sol.Limit, Message: message}
	if a.Best != nil {
		answer.Message += "; the point is grcfind's, of value " + report.Number(a.Best)
		answer.Primals = make([]float64, len(a.Original.Variables))
		for i := range answer.Primals {
			if start := a.Strengthened.Variables[i].Start; start != nil {
				answer.Primals[i] = *start
			}
		}
	}
	attach(answer, boundSuffix, a.RootBound.After)
	attach(answer, bestSuffix, a.Best)
	return answer
}

// bestValue returns the objective value of the solver's point if that is feasible, and else the analysis's. Only a
// global solver's word is taken for it: a local one may have stopped anywhere, or have relaxed the integers.
func bestValue(a *grcfind.Analysis, answer *sol.Solution, solver target.Solver) *float64 {
	m := a.Original
	if len(answer.Primals) == 0 || m.Objective == nil {
		return a.Best
	}
	if solved := answer.Code >= sol.Solved && answer.Code < sol.Solved+100; solver.Local || !solved {
		if _, feasible := local.New(m, nil).Check(answer.Primals); !feasible {
			return a.Best
		}
	}
	if value := symbolic.Evaluate(m.Objective.Expr, answer.Primals); finite([]float64{value}) {
		return &value
	}
	return a.Best
}

func writeStub(m *model.Model, stub string) (nl.Order, error) {
	files, order, err := nl.Encode(m)
	if err != nil {
		return order, err
	}
	return order, atomicfile.Write(atomicfile.File{Path: stub + ".nl", Data: files.NL},
		atomicfile.File{Path: stub + ".row", Data: files.Row}, atomicfile.File{Path: stub + ".col", Data: files.Col})
}

// readAnswer reads the solver's answer for m. Its errors complete "the solver ...".
func readAnswer(path string, m *model.Model) (*sol.Solution, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, errors.New("wrote no .sol file")
	}
	answer, err := sol.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("wrote a damaged .sol file: %w", err)
	}
	if n := len(answer.Primals); n != 0 && n != len(m.Variables) {
		return nil, fmt.Errorf("gave %d values for %d variables", n, len(m.Variables))
	}
	if !finite(answer.Primals) {
		if answer.Primals = nil; answer.Code < sol.Infeasible {
			return nil, errors.New("claims a solution whose values are not finite")
		}
	}
	if len(answer.Duals) != len(m.Constraints) || !finite(answer.Duals) {
		answer.Duals = nil
	}
	return answer, nil
}

func finite(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}

// mapBack turns the answer for the written model into one for the original, which that model begins with.
// A redundant row takes over part of the other rows' duals, so with any row added there are none, and no suffixes of
// rows or variables either: those hold reduced costs and bases.
func mapBack(answer *sol.Solution, order nl.Order, original *model.Model) {
	unchanged := len(order.Rows) == len(original.Constraints) && len(order.Variables) == len(original.Variables)
	answer.Primals = gather(answer.Primals, order.Variables[:len(original.Variables)])
	if answer.Duals = gather(answer.Duals, order.Rows); !unchanged {
		answer.Duals = nil
	}
	var suffixes []sol.Suffix
	for _, suffix := range answer.Suffixes {
		if places := [][]int{order.Variables, order.Rows}; suffix.Kind&3 < len(places) {
			if !unchanged {
				continue
			}
			suffix.Entries = renumber(suffix.Entries, places[suffix.Kind&3])
		}
		suffixes = append(suffixes, suffix)
	}
	answer.Suffixes = suffixes
}

func gather(values []float64, places []int) (gathered []float64) {
	if len(values) == 0 {
		return nil
	}
	for _, place := range places {
		gathered = append(gathered, values[place])
	}
	return gathered
}

func renumber(entries []sol.Entry, places []int) (renumbered []sol.Entry) {
	values := make(map[int]float64, len(entries))
	for _, entry := range entries {
		values[entry.Index] = entry.Value
	}
	for index, place := range places {
		if value, ok := values[place]; ok {
			renumbered = append(renumbered, sol.Entry{Index: index, Value: value})
		}
	}
	return renumbered
}
