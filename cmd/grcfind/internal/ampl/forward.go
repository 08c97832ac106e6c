package ampl

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/grcfind/grcfind/cmd/grcfind/internal/config"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/target"
)

const scipVariable = "scip_options"

// handover is how the user's options reach a solver.
type handover struct{ arguments, environment []string }

// forward spells the options as the solver reads them.
func forward(options []Option, to target.Solver) (h handover, err error) {
	if to.Name == "" && slices.ContainsFunc(options, namesSCIPParameter) { // SCIP behind a script of another name
		to = target.Named("scip")
	}
	pairs := strings.Fields(os.Getenv(scipVariable))
	for _, o := range withoutRepeats(paired(options, to.Syntax)) {
		if setting, _ := config.Lookup(o.key); setting.Name == config.Gap && to.Local && to.Gap == "" {
			continue // it only tells grcfind whether to run the solver
		}
		if o, err = translate(o, to); err != nil {
			return h, err
		}
		spaced := strings.ContainsFunc(o.value, unicode.IsSpace)
		switch {
		case to.Syntax == target.QuotedArguments && spaced && !isQuoted(o.value):
			o.value = `"` + strings.ReplaceAll(o.value, `"`, `""`) + `"`
		case to.Syntax != target.SCIPPairs:
		case !o.hasValue:
			return h, fmt.Errorf("SCIP's option %s needs a value", o.key)
		case spaced:
			return h, fmt.Errorf("SCIP takes a value with spaces, as that of %s, only from the file scip.set", o.key)
		default:
			pairs = append(pairs, o.key, scipValue(o.value))
		}
		h.arguments = append(h.arguments, o.String()) // AMPL's own driver for SCIP has the same name, and reads these
	}
	if to.Syntax == target.SCIPPairs {
		h.environment = []string{scipVariable + "=" + strings.Join(pairs, " ")}
	}
	return h, nil
}

// wantedGap returns the relative gap that the options ask for, or else the default. Solvers have many names for it, so
// the least value of any option with "gap" in its name counts, and one that cannot be read counts as zero.
func wantedGap(options []Option, to target.Solver, byDefault float64) float64 {
	if strings.Contains(strings.ToLower(os.Getenv(to.Name+"_options")), "gap") {
		return 0
	}
	setting, _ := config.Lookup(config.Gap)
	var gaps []float64
	for _, o := range paired(options, to.Syntax) {
		if strings.Contains(strings.ToLower(o.key), "gap") {
			var s config.Settings
			_ = setting.Apply(&s, o.value)
			if _, err := config.Lookup(o.key); err != nil { // it may be absolute, or a percentage
				s.Gap = min(s.Gap/100, byDefault)
			}
			gaps = append(gaps, s.Gap)
		}
	}
	if len(gaps) == 0 {
		return byDefault
	}
	return slices.Min(gaps)
}

func namesSCIPParameter(o Option) bool {
	return strings.IndexByte(o.key, '/') > 0 && !strings.Contains(o.key, ".")
}

// paired joins "key value", since no solver reads that from two arguments. Where a word alone may be a switch, only a
// number counts as a value.
func paired(options []Option, syntax target.Syntax) (joined []Option) {
	for _, o := range options {
		last := len(joined) - 1
		if last >= 0 && !joined[last].hasValue && !o.hasValue && (syntax != target.Arguments || isNumber(o.key)) {
			joined[last].value, joined[last].hasValue = o.key, true
		} else {
			joined = append(joined, o)
		}
	}
	return joined
}

// withoutRepeats keeps the last of exact repeats, which Pyomo sends.
func withoutRepeats(options []Option) (distinct []Option) {
	for i, o := range options {
		if !o.hasValue || !slices.Contains(options[i+1:], o) {
			distinct = append(distinct, o)
		}
	}
	return distinct
}

// translate gives grcfind's gap and node limit the solver's names.
func translate(o Option, to target.Solver) (Option, error) {
	setting, _ := config.Lookup(o.key)
	name := map[string]string{config.Gap: to.Gap, config.NodeLimit: to.NodeLimit}[setting.Name]
	if name == "" {
		o.key = strings.TrimPrefix(o.key, forSolver)
		return o, nil
	}
	var s config.Settings
	if err := setting.Apply(&s, o.value); err != nil {
		return o, fmt.Errorf("the option %s: %w", o.key, err)
	}
	if setting.Name == config.Gap {
		return Option{name, strconv.FormatFloat(s.Gap, 'f', 15, 64), true}, nil
	}
	const largest = 1<<31 - 1 // what every solver can read; to grcfind, zero is no limit
	if s.NodeLimit == 0 || s.NodeLimit > largest {
		s.NodeLimit = largest
	}
	return Option{name, strconv.FormatInt(s.NodeLimit, 10), true}, nil
}

// scipValue puts a string in double quotes, which SCIP demands. It writes a number without an exponent, since SCIP
// reads the count 1e3 as 1.
func scipValue(value string) string {
	if x, err := strconv.ParseFloat(value, 64); err == nil {
		if x >= 1 && x < 1e18 && strings.ContainsAny(value, "eE") {
			return strconv.FormatFloat(x, 'f', -1, 64)
		}
		return value
	}
	if len(value) == 1 || isQuoted(value) || strings.EqualFold(value, "true") || strings.EqualFold(value, "false") {
		return value
	}
	return `"` + value + `"`
}

func isQuoted(value string) bool {
	return len(value) > 1 && value[0] == '"' && value[len(value)-1] == '"'
}

func isNumber(word string) bool {
	_, err := strconv.ParseFloat(word, 64)
	return err == nil
}
