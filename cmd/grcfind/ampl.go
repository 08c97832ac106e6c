package main

import (
	"math"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/grcfind/grcfind/cmd/grcfind/internal/ampl"
)

// amplName is the hidden command behind the AMPL solver protocol, whose arguments follow no usual syntax.
const amplName = "__ampl"

// amplArguments turns "STUB -AMPL options..." and "-=" into calls of the hidden command.
func amplArguments(args []string) []string {
	if slices.Equal(args, []string{"-="}) {
		return []string{amplName}
	}
	if at := slices.Index(args, "-AMPL"); len(args) > 1 && (at == 0 || at == 1) {
		return slices.Concat([]string{amplName, "--"}, args[:at], args[at+1:])
	}
	return args
}

func amplCommand() *cobra.Command {
	return &cobra.Command{Use: amplName, Hidden: true, Args: arguments(0, math.MaxInt), RunE: action(answerAMPL)}
}

func answerAMPL(s *session, args []string) error {
	if len(args) == 0 {
		return ampl.ListOptions(os.Stdout)
	}
	job := ampl.Job{Stub: args[0], Settings: s.Settings, Banner: "grcfind " + release, Log: os.Stdout}
	if err := job.RemoveAnswer(); err != nil {
		return err
	}
	if err := job.ApplyOptions(os.Getenv(ampl.OptionsVariable), args[1:]); err != nil {
		return misuse{err}
	}
	s.Settings = job.Settings
	if job.Result != "" {
		if err := checkOutputs(job.ModelPath(), "", job.Result); err != nil {
			return err
		}
	}
	s.limitMemory()
	m, _, err := s.read(job.ModelPath(), 0) // the solver gets what the warnings speak of, or solve refuses it
	if err != nil {
		return err
	}
	ctx, stop := s.interruptible()
	defer stop()
	job.Settings = s.Settings
	return job.Answer(ctx, m)
}
