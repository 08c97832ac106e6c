package ampl

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/grcfind/grcfind/cmd/grcfind/internal/target"
	"github.com/grcfind/grcfind/internal/atomicfile"
	"github.com/grcfind/grcfind/internal/plain"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/nl"
	"github.com/grcfind/grcfind/model/sol"
)

// peer is the user's solver, ready to be run.
type peer struct {
	target.Solver
	program string
	options handover
}

// handOver has the solver solve written, and returns its answer for original, which written begins with.
// A solver that is stopped before it answers gives a limit without a point.
func (j *Job) handOver(ctx context.Context, to peer, written, original *model.Model) (*sol.Solution, error) {
	start := time.Now()
	folder, err := os.MkdirTemp("", "grcfind-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	stub := filepath.Join(folder, "stronger")
	order, err := writeStub(written, stub)
	if err != nil {
		return nil, err
	}
	j.Spend(time.Since(start))
	start = time.Now()
	end := j.runSolver(ctx, to.program, stub, to.options)
	j.Spend(time.Since(start))
	answer, err := readAnswer(stub+".sol", written)
	switch {
	case end.limited && err != nil:
		message := fmt.Sprintf("the solver %s was stopped, and gave no answer%s", plain.Line(j.Solver), end)
		return &sol.Solution{Code: sol.Limit, Message: message}, nil
	case err != nil:
		return nil, fmt.Errorf("the solver %s %w%s", j.Solver, err, end)
	}
	mapBack(answer, order, original)
	attach(answer, boundSuffix, to.BoundIn(end.lastOutput))
	return answer, nil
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
		if places := [][]int{order.Variables, order.Rows}; suffix.On() < len(places) {
			if !unchanged {
				continue
			}
			suffix.Entries = renumber(suffix.Entries, places[suffix.On()])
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
