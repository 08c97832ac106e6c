// Package ampl speaks the AMPL solver protocol: it answers STUB.nl with STUB.sol, by grcfind's own search or by
// handing the stronger model to another AMPL solver.
package ampl

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/config"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/progress"
	"github.com/grcfind/grcfind/internal/atomicfile"
	"github.com/grcfind/grcfind/internal/plain"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/nl"
	"github.com/grcfind/grcfind/model/sol"
	"github.com/grcfind/grcfind/report"
)

const (
	// limitWithoutPoint is AMPL's first code for a limit with no feasible point. Those below promise one.
	limitWithoutPoint = sol.Limit + 70
	// stalled is for a search that more time would not finish.
	stalled, stalledWithoutPoint = sol.Limit + 20, limitWithoutPoint + 20
)

// Job is one call by a modelling system.
type Job struct {
	config.Settings
	// Stub is the model's path, with or without ".nl".
	Stub string
	// SolverOptions are for Settings.Solver.
	SolverOptions []Option
	// Result is a file for the JSON result, if one is wanted.
	Result string
	// Banner begins each message.
	Banner string
	// Log takes the live log, and the output of the solver.
	Log io.Writer
}

// ModelPath returns the path of the .nl file.
func (j *Job) ModelPath() string {
	if strings.EqualFold(filepath.Ext(j.Stub), ".nl") {
		return j.Stub
	}
	return j.Stub + ".nl"
}

func (j *Job) answerPath() string {
	path := j.ModelPath()
	return path[:len(path)-len(".nl")] + ".sol"
}

// RemoveAnswer removes the .sol file of an earlier call, which a client could take for the answer to this one.
func (j *Job) RemoveAnswer() error {
	if err := os.Remove(j.answerPath()); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Answer writes the .sol file for m, the model at ModelPath. A failure to solve is an answer too.
func (j *Job) Answer(ctx context.Context, m *model.Model) error {
	solve := j.search
	if j.Solver != "" {
		solve = j.delegate
	}
	answer, result, err := solve(ctx, m)
	if err != nil {
		answer = &sol.Solution{Code: sol.Failure, Message: "failure: " + plain.Line(err.Error())}
	} else {
		addPrices(answer, m, result.Prices)
		addConflict(answer, m, result.Conflict)
	}
	switch {
	case len(answer.Primals) > 0:
	case answer.Code == stalled:
		answer.Code = stalledWithoutPoint
	case answer.Code >= sol.Limit && answer.Code < limitWithoutPoint:
		answer.Code = limitWithoutPoint
	}
	answer.Message = j.Banner + ": " + answer.Message
	answer.Rows, answer.Variables = len(m.Constraints), len(m.Variables)
	answer.Options, answer.Tolerance = nl.Options(m)
	failure := j.write(answer, result)
	if err != nil { // AMPL prints the message itself, but other clients show only the log
		fmt.Fprintln(os.Stderr, answer.Message)
	}
	return failure
}

// write writes the .sol file, and the result if there is one and it was asked for.
func (j *Job) write(answer *sol.Solution, result *grcfind.Solution) error {
	data, err := sol.Encode(answer)
	if err != nil {
		return err
	}
	files := []atomicfile.File{{Path: j.answerPath(), Data: data}}
	if j.Result != "" && result != nil {
		var text bytes.Buffer // JSON has a place for all that a .sol file cannot hold
		if err := report.SolutionJSON(&text, result); err != nil {
			return err
		}
		files = append(files, atomicfile.File{Path: j.Result, Data: text.Bytes()})
	}
	return atomicfile.Write(files...)
}

var codes = map[grcfind.Status]int{
	grcfind.StatusOptimal: sol.Solved, grcfind.StatusInfeasible: sol.Infeasible, grcfind.StatusUnbounded: sol.Unbounded,
	grcfind.StatusTimeLimit: sol.Limit, grcfind.StatusNodeLimit: sol.Limit,
	grcfind.StatusInterrupted: sol.Limit, grcfind.StatusStalled: stalled,
}

// search solves by branch and bound.
func (j *Job) search(ctx context.Context, m *model.Model) (*sol.Solution, *grcfind.Solution, error) {
	if !j.Quiet {
		j.Progress = progress.Log(j.Log)
	}
	s, err := grcfind.Solve(ctx, m, j.SolveOptions)
	if err != nil {
		return nil, nil, err
	}
	code, known := codes[s.Status]
	if !known {
		code = sol.Failure
	}
	status := strings.ReplaceAll(string(s.Status), "_", " ")
	answer := &sol.Solution{Code: code, Message: fmt.Sprintf("%s; objective %s, bound %s, nodes %d, rows added %d",
		status, report.Number(s.Objective), report.Number(s.Bound), s.Nodes, s.Rows)}
	for _, warning := range s.Warnings {
		answer.Message += "\nwarning: " + plain.Line(warning)
	}
	if len(s.Values) > 0 {
		answer.Primals = m.InOrder(s.Values)
	}
	attach(answer, boundSuffix, s.Bound)
	attach(answer, bestSuffix, s.Objective)
	return answer, s, nil
}

// The suffixes of the problem that hold the proved bound, under AMPL's usual name, and the best feasible value.
const boundSuffix, bestSuffix = "bestbound", "bestobj"

// attach gives the problem a suffix, unless there is no value or the solver has given its own.
func attach(answer *sol.Solution, name string, value *float64) {
	if value != nil {
		addSuffix(answer, sol.Suffix{Name: name, Kind: sol.OnProblem + sol.RealValued, Entries: []sol.Entry{{Value: *value}}})
	}
}
