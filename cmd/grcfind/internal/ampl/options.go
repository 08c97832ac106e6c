package ampl

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/cmd/grcfind/internal/config"
)

// OptionsVariable is the environment variable that holds options. The command line overrides it.
const OptionsVariable = "grcfind_options"

const (
	// forSolver, before an option's name, passes it to the solver although grcfind has one of that name.
	forSolver = "solver:"
	// resultOption names a file for the JSON result. It is no setting, since it belongs to one call.
	resultOption = "result"
	// noSolver, as the solver, overrides one from the configuration.
	noSolver = "none"
)

var (
	sharedOptions = []string{
		config.Solver, config.For, config.Effort, config.TimeLimit, config.MemoryLimit, config.Rules, config.LP,
		config.HighsLibrary, config.Threads, config.Equalities, config.NoGRC, config.Quiet, config.Solutions,
	}
	// searchOptions are grcfind's only when it does the search itself.
	searchOptions = []string{config.Gap, config.NodeLimit}
)

// ListOptions prints the options, as "-=" asks.
func ListOptions(w io.Writer) error {
	var b strings.Builder
	for _, name := range slices.Concat(sharedOptions, searchOptions) {
		setting, _ := config.Lookup(name)
		fmt.Fprintf(&b, "%-14s %s\n", strings.ReplaceAll(name, "-", "_"), setting.Usage)
	}
	fmt.Fprintf(&b, "%-14s %s\n", resultOption, "write the result of solve --json to this file as well")
	fmt.Fprintf(&b, "\nWith solver=, gap, node_limit and every unknown option go to that solver, "+
		"as does %sKEY=VALUE.\n", forSolver)
	_, err := io.WriteString(w, b.String())
	return err
}

// Option is "key=value", or a word alone.
type Option struct {
	key, value string
	hasValue   bool
}

func (o Option) String() string {
	if o.hasValue {
		return o.key + "=" + o.value
	}
	return o.key
}

// ApplyOptions stores grcfind's own options, and those for the solver.
func (j *Job) ApplyOptions(environment string, args []string) error {
	options, err := split(environment)
	if err != nil {
		return fmt.Errorf("%s: %w", OptionsVariable, err)
	}
	for _, arg := range args { // each is one word already, whatever it holds
		key, value, hasValue := strings.Cut(arg, "=")
		options = append(options, Option{strings.TrimSpace(key), strings.TrimSpace(value), hasValue})
	}
	options = slices.DeleteFunc(options, func(o Option) bool {
		if o.key == resultOption && o.hasValue {
			j.Result = o.value
		}
		return o.key == resultOption && o.hasValue
	})
	if options, err = take(&j.Settings, options, sharedOptions); err != nil {
		return err
	}
	if j.Solver == noSolver {
		j.Solver = ""
	}
	if j.Solver != "" {
		j.SolverOptions = options
		return nil
	}
	if options, err = take(&j.Settings, options, searchOptions); err != nil || len(options) == 0 {
		return err
	}
	if _, err = config.Lookup(options[0].key); err == nil {
		err = fmt.Errorf("%s does not apply to -AMPL", options[0].key)
	}
	return err
}

// take applies the options that have one of the given names, and returns the others.
func take(settings *config.Settings, options []Option, names []string) (others []Option, err error) {
	for i := 0; i < len(options); i++ {
		o := options[i]
		setting, err := config.Lookup(o.key)
		if err != nil || !slices.Contains(names, setting.Name) {
			others = append(others, o)
			continue
		}
		switch nextIsWord := i+1 < len(options) && !options[i+1].hasValue; {
		case o.hasValue:
		case nextIsWord && setting.Argument != "", nextIsWord && setting.Apply(&config.Settings{}, options[i+1].key) == nil:
			i++ // AMPL's solvers take "key value" too
			o.value = options[i].key
		case setting.Argument == "":
			o.value = "true"
		default:
			return nil, fmt.Errorf("the option %s needs a value", o.key)
		}
		if err := setting.Apply(settings, o.value); err != nil {
			return nil, fmt.Errorf("the option %s: %w", o.key, err)
		}
	}
	return others, nil
}

const wordPattern = `"[^"]*"|'[^']*'|[^\s="'][^\s=]*`

var optionPattern = regexp.MustCompile(`^(` + wordPattern + `)(\s*=\s*([^\s"']\S*|` + wordPattern + `|$))?(?:\s+|$)`)

// split reads options that are separated by white space. A value that holds some goes in quotes.
func split(text string) (options []Option, err error) {
	unquote := func(word string) string {
		if strings.IndexAny(word, `"'`) == 0 {
			return word[1 : len(word)-1]
		}
		return word
	}
	for text = strings.TrimSpace(text); text != ""; {
		match := optionPattern.FindStringSubmatch(text)
		if match == nil {
			return nil, errors.New("cannot read " + text + ": expected key=value, with every quote closed")
		}
		options = append(options, Option{unquote(match[1]), unquote(match[3]), match[2] != ""})
		text = text[len(match[0]):]
	}
	return options, nil
}
