package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/config"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/progress"
	"github.com/grcfind/grcfind/report"
)

func solveCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "solve MODEL", Args: arguments(1, 1),
		Short: "Solve a model to global optimality, by branch and bound with the discovered rows",
	}
	asJSON := command.Flags().Bool("json", false, "print the result as JSON")
	addSettings(command, config.Effort, config.TimeLimit, config.MemoryLimit, config.Rules, config.LP, config.HighsLibrary,
		config.Threads, config.Gap, config.NodeLimit, config.NoGRC, config.Quiet, config.Stats, config.Disable)
	command.RunE = action(func(s *session, args []string) error {
		defer s.limitMemory()()
		m, warnings, err := s.read(args[0], 0)
		if err != nil {
			return err
		}
		ctx, stop := s.interruptible()
		defer stop()
		if !s.Quiet {
			s.Progress = progress.Log(os.Stderr)
		}
		solution, err := grcfind.Solve(ctx, m, s.SolveOptions)
		if err != nil {
			return err
		}
		solution.Warnings = append(warnings, solution.Warnings...)
		warn(solution.Warnings...)
		if *asJSON {
			return report.SolutionJSON(os.Stdout, solution)
		}
		return errors.Join(report.SolutionText(os.Stdout, solution, m.VariableNames()), report.StatisticsText(os.Stdout, solution.Statistics))
	})
	return command
}
