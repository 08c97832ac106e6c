package main

import (
	"errors"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/config"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/progress"
	"github.com/grcfind/grcfind/report"
)

func suggestCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "suggest [MODEL]", Args: arguments(0, 1),
		Short: "List a model's proved candidates without testing them, or check and list the rules",
	}
	asJSON := command.Flags().Bool("json", false, "print the result as JSON")
	addSettings(command, config.Rules, config.TimeLimit, config.MemoryLimit, config.Threads, config.Explain, config.Quiet,
		config.Stats, config.Disable)
	command.RunE = action(func(s *session, args []string) error {
		if len(args) == 0 {
			rules, err := grcfind.Rules(s.RulesDir)
			if err != nil {
				return err
			}
			if *asJSON {
				return report.RulesJSON(os.Stdout, rules)
			}
			return report.RulesText(os.Stdout, rules)
		}
		s.limitMemory()
		a, err := suggest(s, args[0])
		if err != nil {
			return err
		}
		warn(a.Warnings...)
		runtime.GC() // the report's buffers then take the place of the proofs
		if *asJSON {
			return report.AnalysisJSON(os.Stdout, a)
		}
		return errors.Join(report.SuggestionsText(os.Stdout, a), report.StatisticsText(os.Stdout, a.Statistics))
	})
	return command
}

func suggest(s *session, path string) (*grcfind.Analysis, error) {
	m, warnings, err := s.read(path, 1)
	if err != nil {
		return nil, err
	}
	ctx, stop := s.interruptible()
	defer stop()
	bar := progress.NewBar(-1, s.Quiet)
	defer bar.Close()
	s.Progress = bar.Stage
	a, err := grcfind.Suggest(ctx, m, s.Options)
	if err != nil {
		return nil, err
	}
	a.Warnings = append(warnings, a.Warnings...)
	return a, nil
}
