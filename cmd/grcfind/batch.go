package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/grcfind/grcfind/cmd/grcfind/internal/batch"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/config"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/progress"
	"github.com/grcfind/grcfind/rules"
)

// batchMemoryLimit keeps one model from taking the machine down, unless the user says otherwise.
const batchMemoryLimit = "4G"

func batchCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "batch PATH... --out DIR", Args: arguments(1, math.MaxInt),
		Short:   "Analyse many models: files, folders and globs",
		Example: "  grcfind batch models/ 'more/*.nl' --out results --jobs 8",
	}
	var shard batch.Shard
	out := command.Flags().String("out", "", "write the results and the summary into this `dir`")
	command.Flags().Var(&shard, "shard", "do only part I of N, from 1")
	cobra.CheckErr(errors.Join(command.MarkFlagRequired("out"), command.MarkFlagDirname("out")))
	addAnalysisSettings(command)
	addSettings(command, config.Jobs)
	config.SetDefault(command.Flags(), config.MemoryLimit, batchMemoryLimit)
	command.RunE = action(func(s *session, args []string) error { return runBatch(s, args, *out, shard) })
	return command
}

func runBatch(s *session, patterns []string, out string, shard batch.Shard) error {
	models := batch.Find(patterns)
	if len(models) == 0 {
		return fmt.Errorf("no model in %s", strings.Join(patterns, ", "))
	}
	models = shard.Select(models)
	b, err := newBatch(s, out)
	if err != nil {
		return err
	}
	ctx, stop := s.interruptible()
	defer stop()
	bar := progress.NewBar(len(models), s.Quiet)
	b.Finished = bar.Step
	records := b.Run(ctx, models)
	bar.Close()
	return summarise(out, shard, records)
}

func newBatch(s *session, out string) (batch.Batch, error) {
	b := batch.Batch{Out: out, Jobs: s.Jobs}
	if _, err := rules.Load(s.RulesDir); err != nil { // said once, not for each model
		return b, err
	}
	self, err := os.Executable()
	if err != nil {
		return b, err
	}
	deciding := []string{
		"--effort=" + string(s.Effort), "--time-limit=" + s.TimeLimit.String(), "--lp=" + s.LP,
		fmt.Sprint("--threads=", s.Threads), fmt.Sprint("--explain=", s.Explain), "--equalities=" + string(s.Equalities),
		fmt.Sprint("--stats=", s.Statistics), "--disable=" + strings.Join(s.Disable, ","),
	}
	if b.Fingerprint, err = batch.Fingerprint(fmt.Sprint(release, commit(), deciding), s.RulesDir); err != nil {
		return b, err
	}
	if s.TimeLimit > 0 {
		b.Timeout = 2*s.TimeLimit + 10*time.Second
	}
	b.Command = func(ctx context.Context, model, output string) *exec.Cmd {
		// An interrupted analysis must not pass for a finished one, and no file may change the settings midway.
		args := append([]string{"analyze", "--json", "--" + abortFlag, "--config=" + os.DevNull}, deciding...)
		return exec.CommandContext(ctx, self, append(args, "--rules="+s.RulesDir, "--highs-library="+s.HighsLibrary,
			fmt.Sprintf("--memory-limit=%dK", (s.MemoryLimit+1023)>>10), "--output="+output, "--", model)...)
	}
	return b, os.MkdirAll(out, 0o777)
}

func mergeCommand() *cobra.Command {
	return &cobra.Command{
		Use: "merge DIR", Args: arguments(1, 1), Short: "Join the summaries of a batch's shards",
		RunE: action(func(_ *session, args []string) error {
			records, err := batch.Merge(args[0])
			if err != nil {
				return err
			}
			return summarise(args[0], batch.Shard{}, records)
		}),
	}
}

func summarise(out string, shard batch.Shard, records []batch.Record) error {
	if err := errors.Join(batch.WriteSummary(out, shard, records), batch.Table(os.Stdout, records)); err != nil {
		return err
	}
	if n := batch.Unfinished(records); n > 0 {
		return fmt.Errorf("no result for %d of %d models", n, len(records))
	}
	return nil
}
