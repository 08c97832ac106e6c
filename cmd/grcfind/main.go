// Command grcfind finds, proves and adds redundant constraints that tighten the relaxation of a nonconvex MINLP.
// docs/commands.md is its manual.
package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/grcfind/grcfind/cmd/grcfind/internal/config"
	"github.com/grcfind/grcfind/internal/plain"

	"github.com/grcfind/grcfind/cmd/grcfind/internal/memory"
)

// The exit codes. Any answer is a success, "infeasible" and "time limit" included.
const (
	exitAnswer = iota
	exitFailure
	exitUsage
)

// failure marks an error that arose from a well-formed command. Any other error is one of usage.
type failure struct{ error }

// misuse marks an error of usage that only shows once a command runs.
type misuse struct{ error }

func main() {
	memory.Pace()
	os.Exit(run(os.Args[1:]))
}

func run(args []string) int {
	root := rootCommand()
	root.SetArgs(amplArguments(args))
	command, err := root.ExecuteC()
	if err == nil {
		return exitAnswer
	}
	if _, ok := errors.AsType[failure](err); ok {
		say(strings.ReplaceAll(err.Error(), "\n", "; "))
		return exitFailure
	}
	help := command.CommandPath() + " --help"
	if command.Name() == amplName {
		help = "grcfind -="
	}
	say(fmt.Sprintf("%s (see %s)", strings.Join(strings.Fields(err.Error()), " "), help))
	return exitUsage
}

// say prints a message on standard error.
func say(message string) { fmt.Fprintln(os.Stderr, "grcfind: "+plain.Line(message)) }

func warn(warnings ...string) {
	for _, warning := range warnings {
		say("warning: " + warning)
	}
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use: "grcfind",
		Long: `grcfind finds redundant constraints that tighten the relaxation of a nonconvex MINLP, proves
them, keeps those that help, and writes a stronger model for any solver, or solves it itself.

As an AMPL solver:  grcfind STUB -AMPL [key=value...]    (grcfind -= lists the options)`,
		Version: version(), SilenceErrors: true, SilenceUsage: true,
		RunE: func(*cobra.Command, []string) error { return errors.New("no command given") },
	}
	root.SetVersionTemplate("grcfind {{.Version}}\n")
	root.SetGlobalNormalizationFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.ReplaceAll(name, "_", "-"))
	})
	flags := root.PersistentFlags()
	flags.String(config.FileFlag, "", "read settings from this `file`, and from no grcfind.yaml")
	flags.String(profileFlag, "", "write a CPU profile to this `file`")
	flags.Bool(abortFlag, false, "die on a signal, instead of reporting what is established")
	flags.Lookup(profileFlag).Hidden, flags.Lookup(abortFlag).Hidden = true, true
	root.AddCommand(analyzeCommand(), suggestCommand(), solveCommand(), verifyCommand(), convertCommand(),
		batchCommand(), mergeCommand(), versionCommand(), amplCommand())
	return root
}

// arguments accepts from least to most arguments, and otherwise shows the command's form.
func arguments(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("expected: grcfind %s", command.Use)
		}
		return nil
	}
}

// addSettings gives a command the flags of the named settings, with completion of their choices.
func addSettings(command *cobra.Command, names ...string) {
	config.AddFlags(command.Flags(), names...)
	for _, name := range names {
		if setting, _ := config.Lookup(name); setting.Choices != nil {
			complete(command, name, setting.Choices)
		}
	}
}

func complete(command *cobra.Command, flag string, choices []string) {
	completions := cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(command.RegisterFlagCompletionFunc(flag, completions))
}
