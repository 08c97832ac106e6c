package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/config"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/pointfile"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/progress"
	"github.com/grcfind/grcfind/internal/atomicfile"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/report"
)

// solveFlags name the files of a search, and the form of its result.
type solveFlags struct {
	start, savePoint, html string
	json                   bool
}

func solveCommand() *cobra.Command {
	var f solveFlags
	command := &cobra.Command{
		Use: "solve MODEL", Args: arguments(1, 1), RunE: action(f.solve),
		Short: "Solve a model to global optimality, by branch and bound with the discovered rows",
		Example: "  grcfind solve plant.nl --time-limit 1h --save-point best.json --html search.html\n" +
			"  grcfind solve plant.nl --start best.json",
	}
	flags := command.Flags()
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.StringVar(&f.savePoint, "save-point", "", "write the best point to this JSON `file` each time it improves")
	flags.StringVar(&f.start, "start", "", "begin from the point in this `file`, as --save-point or --json wrote it")
	flags.StringVar(&f.html, "html", "", "write a self-contained report, with both bounds over time, to this `file`")
	addSettings(command, config.Effort, config.TimeLimit, config.MemoryLimit, config.Rules, config.LP, config.HighsLibrary,
		config.Threads, config.Gap, config.NodeLimit, config.Solutions, config.NoGRC,
		config.Quiet, config.Stats, config.Disable)
	flags.Lookup(config.Effort).Usage = "default seeks the shortest search; " +
		"full spends more on the root and on heuristics, for long runs"
	return command
}

func (f *solveFlags) solve(s *session, args []string) (err error) {
	if err := f.checkFiles(args[0]); err != nil {
		return err
	}
	s.limitMemory()
	if s.Start, err = f.readStart(); err != nil {
		return err
	}
	m, warnings, err := s.read(args[0], 0)
	if err != nil {
		return err
	}
	// The search enforces conditions or refuses the model, and writes none.
	concernsAnalysis := func(w string) bool { return strings.HasSuffix(w, "a written file keeps them") }
	warnings = slices.DeleteFunc(warnings, concernsAnalysis)
	ctx, stop := s.interruptible()
	defer stop()
	if !s.Quiet {
		s.Progress = progress.Log(os.Stderr)
	}
	var unsaved error // a full disk is no reason to give up a long search
	if f.savePoint != "" {
		s.Improved = func(point grcfind.Incumbent) {
			before := unsaved
			if unsaved = pointfile.Write(f.savePoint, point); unsaved != nil && before == nil {
				warn(unsaved.Error())
			}
		}
	}
	s.History = f.html != "" || s.Statistics
	solution, err := grcfind.Solve(ctx, m, s.SolveOptions)
	if err != nil {
		return err
	}
	solution.Warnings = append(warnings, solution.Warnings...)
	warn(solution.Warnings...)
	unwritten := errors.Join(unsaved, f.writePage(solution, m.VariableNames()))
	if f.json {
		return errors.Join(unwritten, report.SolutionJSON(os.Stdout, solution))
	}
	return errors.Join(unwritten, report.SolutionText(os.Stdout, solution, m.VariableNames()),
		report.StatisticsText(os.Stdout, solution.Statistics))
}

// checkFiles refuses, before any work is done, outputs that could not be written or that would replace another file
// of the run. The saved point may replace the start.
func (f *solveFlags) checkFiles(input string) error {
	if f.html != "" && (isSamePath(f.html, f.savePoint) || isSamePath(f.html, f.start)) {
		return fmt.Errorf("%s holds a point; choose another name for the report", f.html)
	}
	return errors.Join(checkOutputs(input, "", f.savePoint), checkOutputs(input, "", f.html))
}

func isSamePath(a, b string) bool {
	return b != "" && (absolute(a) == absolute(b) || modelfile.CheckDistinct(b, a) != nil)
}

// readStart lets the file be missing if it is also the one to save to, so that one command both begins and resumes.
func (f *solveFlags) readStart() (map[string]float64, error) {
	if f.start == "" {
		return nil, nil
	}
	if _, err := os.Stat(f.start); errors.Is(err, os.ErrNotExist) && isSamePath(f.start, f.savePoint) {
		return nil, nil
	}
	return pointfile.Read(f.start)
}

func (f *solveFlags) writePage(solution *grcfind.Solution, order []string) error {
	if f.html == "" {
		return nil
	}
	var page bytes.Buffer
	if err := report.SolutionHTML(&page, solution, order); err != nil {
		return err
	}
	return atomicfile.Write(atomicfile.File{Path: f.html, Data: page.Bytes()})
}
