package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/batch"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/config"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/progress"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/target"
	"github.com/grcfind/grcfind/internal/atomicfile"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/model/snippet"
	"github.com/grcfind/grcfind/report"
)

// analysisFlags say where the results of an analysis go.
type analysisFlags struct {
	output, html, snippet string
	json, log, all        bool
	// title stands for the model's name, and for its file in warnings.
	title string
	// The Python package names the model's mutable parts in one file, and takes the snippet from another, whose
	// extension is the language.
	mutable, snippetFile string
	// beside is the file that was written for the solver beside the model, if any.
	beside *target.Beside
}

func analyzeCommand() *cobra.Command {
	var f analysisFlags
	command := &cobra.Command{
		Use: "analyze MODEL", Aliases: []string{"analyse"}, Args: arguments(1, 1), RunE: action(f.analyze),
		Short:   "Find, prove and test redundant rows, and write a stronger model",
		Example: "  grcfind analyze plant.nl -o stronger.nl --html report.html",
	}
	flags := command.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "write the stronger model to this `file`, and its proof beside it")
	flags.StringVar(&f.html, "html", "", "write a self-contained report to this `file`")
	languages := strings.Join(snippet.Languages(), ", ")
	flags.StringVar(&f.snippet, "snippet", "", "print only the new rows, in this `language`: "+languages)
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.BoolVar(&f.all, "all", false,
		"list every kept row exactly, with its premises, and say why each row was kept or dropped")
	flags.BoolVar(&f.log, "log", false, "print a line for each stage on standard error")
	flags.StringVar(&f.title, "title", "", "call the model by this `name` in reports")
	flags.StringVar(&f.mutable, "mutable", "", "")
	flags.StringVar(&f.snippetFile, "snippet-file", "", "")
	cobra.CheckErr(errors.Join(flags.MarkHidden("mutable"), flags.MarkHidden("snippet-file")))
	command.MarkFlagsMutuallyExclusive("json", "snippet")
	complete(command, "snippet", snippet.Languages())
	addAnalysisSettings(command)
	addSettings(command, config.For)
	return command
}

// analysisSettings are those that bear on an analysis.
var analysisSettings = []string{
	config.Effort, config.TimeLimit, config.MemoryLimit, config.Rules, config.LP, config.HighsLibrary, config.Threads,
	config.Equalities, config.Explain, config.Quiet, config.Stats, config.Disable,
}

func addAnalysisSettings(command *cobra.Command) {
	addSettings(command, analysisSettings...)
	config.SetDefault(command.Flags(), config.TimeLimit, fmt.Sprintf("%gs", config.AnalysisTimeLimit.Seconds()))
}

func (f *analysisFlags) analyze(s *session, args []string) error {
	input := args[0]
	if f.snippet = strings.ToLower(f.snippet); f.snippet != "" && !slices.Contains(snippet.Languages(), f.snippet) {
		return misuse{fmt.Errorf("--snippet takes %s", strings.Join(snippet.Languages(), ", "))}
	}
	if err := checkOutputs(input, f.output, f.html); err != nil {
		return err
	}
	s.limitMemory()
	a, err := f.produce(s, input)
	if err != nil {
		return err
	}
	warn(a.Warnings...)
	switch {
	case f.json:
		return report.AnalysisJSON(os.Stdout, a)
	case f.snippet != "":
		text, err := annotatedSnippet(f.snippet, a)
		if err == nil {
			_, err = os.Stdout.WriteString(text)
		}
		return err
	}
	text := report.TextOptions{Brief: !f.all && !s.Explain, Next: f.nextSteps(s, a, input)}
	return errors.Join(text.Write(os.Stdout, a), report.StatisticsText(os.Stdout, a.Statistics))
}

// produce analyses the model and writes the files. It prints nothing, so that a closed pipe cannot lose them.
func (f *analysisFlags) produce(s *session, input string) (*grcfind.Analysis, error) {
	bar := progress.NewBar(-1, s.Quiet || f.log)
	defer bar.Close()
	laterPasses := 1 // the report
	if f.output != "" {
		laterPasses += 2 // writing, and reading back
	}
	m, warnings, err := s.read(input, laterPasses)
	if err != nil {
		return nil, err
	}
	ctx, stop := s.interruptible()
	defer stop()
	plotting := s.Options
	if f.html != "" {
		plotting.TimeLimit = (s.TimeLimit + 9) / 10
		s.Spend(plotting.TimeLimit)
		s.Explain = true
	}
	s.Progress, s.QuadraticOnly = bar.Stage, modelfile.QuadraticOnly(f.output)
	if f.log {
		s.Progress = progress.Log(os.Stderr)
	}
	a, err := grcfind.Analyze(ctx, m, s.Options)
	if err != nil {
		return nil, err
	}
	if f.title != "" {
		a.Model = f.title
		for i, warning := range warnings {
			warnings[i] = strings.Replace(warning, input, f.title, 1)
		}
	}
	a.Warnings = append(warnings, a.Warnings...)
	solver := target.Named(s.For)
	if solver.Local {
		notice, err := solver.WithdrawRows(a)
		if err != nil {
			return nil, err
		}
		a.Warnings = append(a.Warnings, notice)
	}
	if err := f.generalize(ctx, a); err != nil {
		return nil, err
	}
	bar.Stage(grcfind.Progress{Stage: "writing"})
	if err := f.write(ctx, a, solver, plotting); err != nil {
		return nil, err
	}
	if s.Explain = plotting.Explain; !s.Explain { // the derivations were for the page alone
		for i := range a.Constraints {
			a.Constraints[i].Derivation = nil
		}
	}
	return a, nil
}

// write writes the model, its proof, what goes beside it and the page as one set.
func (f *analysisFlags) write(
	ctx context.Context, a *grcfind.Analysis, solver target.Solver, plotting grcfind.Options,
) (err error) {
	var files []atomicfile.File
	if f.output != "" {
		if files, err = modelfile.Encode(solver.Written(a, f.output), f.output); err != nil {
			return err
		}
		warnings, err := checkWritten(a, files)
		if err != nil {
			return err
		}
		beside, err := solver.Beside(a, f.output)
		if err != nil {
			return err
		}
		losses := modelfile.Losses(a.Original, f.output)
		if f.beside = beside; beside != nil {
			files = append(files, beside.File)
			losses = slices.DeleteFunc(losses, func(loss string) bool { return strings.HasSuffix(loss, "start values") })
		}
		a.Warnings = slices.Concat(a.Warnings, warnings, losses)
		files = append(files, atomicfile.File{Path: f.output + batch.ProofSuffix, Data: a.Proof})
	}
	if f.html != "" {
		region, err := grcfind.RelaxedRegion(ctx, a, plotting)
		if err != nil {
			a.Warnings = append(a.Warnings, "the relaxed region is not drawn: "+err.Error())
		}
		var page bytes.Buffer
		if err := report.HTML(&page, a, region); err != nil {
			return err
		}
		files = append(files, atomicfile.File{Path: f.html, Data: page.Bytes()})
	}
	if f.snippetFile != "" {
		text, err := annotatedSnippet(strings.TrimPrefix(filepath.Ext(f.snippetFile), "."), a)
		if err != nil {
			return err
		}
		files = append(files, atomicfile.File{Path: f.snippetFile, Data: []byte(text)})
	}
	return atomicfile.Write(files...)
}
