package config

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/cmd/grcfind/internal/target"
	"github.com/grcfind/grcfind/internal/spelling"
)

// Settings are what a user can choose, apart from the files of one run.
type Settings struct {
	grcfind.SolveOptions
	// Jobs is the number of models that a batch works on at once.
	Jobs int
	// Solver is the AMPL solver to hand the stronger model to.
	Solver string
	// For names the solver that the stronger model is written for.
	For string
	// Quiet turns the progress display and the live log off.
	Quiet bool
}

// Spend takes time that is used elsewhere off the time limit. A limit stays a limit, however little is left.
func (s *Settings) Spend(d time.Duration) {
	if s.TimeLimit > 0 {
		s.TimeLimit = max(s.TimeLimit-d, time.Nanosecond)
	}
}

// AnalysisTimeLimit is the time limit of an analysis for which the user gives none.
const AnalysisTimeLimit = 60 * time.Second

// Setting describes one setting. It has the same name as a flag and as a key of a file.
type Setting struct {
	Name, Default, Usage string
	// Argument stands for the value in help texts. A switch has none.
	Argument string
	Choices  []string
	// isPath marks a path, which a file gives relative to itself.
	isPath bool
	// isList marks a value that a repeated flag, or a list in a file, adds to.
	isList bool
	// runsCode marks the name of a program or library, which a file that the user did not choose must not give.
	runsCode bool
	apply    func(s *Settings, value string) error
}

// The names of the settings.
const (
	Effort       = "effort"
	Equalities   = "equalities"
	TimeLimit    = "time-limit"
	MemoryLimit  = "memory-limit"
	Rules        = "rules"
	LP           = "lp"
	HighsLibrary = "highs-library"
	Threads      = "threads"
	Explain      = "explain"
	Gap          = "gap"
	NodeLimit    = "node-limit"
	Solutions    = "solutions"
	NoGRC        = "no-grc"
	Jobs         = "jobs"
	Solver       = "solver"
	For          = "for"
	Quiet        = "quiet"
	Stats        = "stats"
	Disable      = "disable"
)

// All lists the settings.
var All = []Setting{
	{Name: Effort, Default: "default", Argument: "level", Choices: []string{"default", "full"},
		Usage: "default seeks the best total time for your solver, full the tightest root bound",
		apply: field(func(s *Settings) *grcfind.Effort { return &s.Effort }, text)},
	{Name: Equalities, Default: "auto", Argument: "form", Choices: []string{"auto", "exact", "ranges"},
		Usage: "write added equalities exactly, or as narrow ranges; auto takes ranges if no feasible start is known",
		apply: field(func(s *Settings) *grcfind.Equalities { return &s.Equalities }, text)},
	{Name: TimeLimit, Default: "0", Argument: "duration", Usage: "stop after this long, such as 90s or 5m; 0 is no limit",
		apply: field(func(s *Settings) *time.Duration { return &s.TimeLimit }, duration)},
	{Name: MemoryLimit, Default: "0", Argument: "size",
		Usage: "the most memory for a model, such as 2G; solve changes its order to fit; 0 is no limit",
		apply: field(func(s *Settings) *int64 { return &s.MemoryLimit }, bytes)},
	{Name: Rules, Argument: "dir", isPath: true, Usage: "a folder of further rule files",
		apply: field(func(s *Settings) *string { return &s.RulesDir }, text)},
	{Name: LP, Default: "embedded", Argument: "engine", Choices: []string{"embedded", "highs"},
		Usage: "the LP engine: embedded or highs",
		apply: field(func(s *Settings) *string { return &s.LP }, text)},
	{Name: HighsLibrary, Argument: "file", isPath: true, runsCode: true,
		Usage: "HiGHS's shared library, if the search does not find it",
		apply: field(func(s *Settings) *string { return &s.HighsLibrary }, text)},
	{Name: Threads, Default: "1", Argument: "n", Usage: "cores to use for a model; 1 is deterministic, 0 is all",
		apply: field(func(s *Settings) *int { return &s.Threads }, cores)},
	{Name: Explain, Default: "false", Usage: "give each row's derivation",
		apply: field(func(s *Settings) *bool { return &s.Explain }, truth)},
	{Name: Gap, Default: "1e-4", Argument: "share", Usage: "stop at this relative gap between bound and best value",
		apply: field(func(s *Settings) *float64 { return &s.Gap }, gap)},
	{Name: NodeLimit, Default: "0", Argument: "n", Usage: "stop after this many nodes; 0 is no limit",
		apply: field(func(s *Settings) *int64 { return &s.NodeLimit }, whole)},
	{Name: Solutions, Default: "0", Argument: "n", Usage: "list the n best points that differ in their integers",
		apply: field(func(s *Settings) *int { return &s.Solutions }, count)},
	{Name: NoGRC, Default: "false", Usage: "turn discovery off, and change nothing else",
		apply: field(func(s *Settings) *bool { return &s.NoDiscovery }, truth)},
	{Name: Jobs, Default: "0", Argument: "n", Usage: "models to work on at once; 0 is one for each core",
		apply: field(func(s *Settings) *int { return &s.Jobs }, cores)},
	{Name: Solver, Argument: "program", runsCode: true,
		Usage: "the AMPL solver, by name or path, that solves the stronger model",
		apply: field(func(s *Settings) *string { return &s.Solver }, text)},
	{Name: For, Default: "any", Argument: "solver", Choices: append([]string{"any"}, target.Names()...),
		Usage: "write the rows and the start point as this solver takes them best: " + strings.Join(target.Names(), ", "),
		apply: field(func(s *Settings) *string { return &s.For }, text)},
	{Name: Quiet, Default: "false", Usage: "show no progress and no live log",
		apply: field(func(s *Settings) *bool { return &s.Quiet }, truth)},
	{Name: Stats, Default: "false", Usage: "give the calls, time, findings and gain of each plug-in and rule",
		apply: field(func(s *Settings) *bool { return &s.Statistics }, truth)},
	{Name: Disable, Argument: "names", isList: true,
		Usage: "switch off these plug-ins and rules, separated by commas; --stats lists them",
		apply: field(func(s *Settings) *[]string { return &s.Disable }, list)},
}

// Lookup returns the setting of the given name, in any case and with "_" for "-".
func Lookup(name string) (Setting, error) {
	var names []string
	for _, s := range All {
		if s.Name == strings.ReplaceAll(strings.ToLower(name), "_", "-") {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return Setting{}, fmt.Errorf("unknown setting %q%s", name, spelling.Hint(name, names))
}

// Apply checks value and stores it in settings.
func (s Setting) Apply(settings *Settings, value string) error {
	if value = strings.TrimSpace(value); s.Choices != nil {
		if value = strings.ToLower(value); !slices.Contains(s.Choices, value) {
			return fmt.Errorf("%q is not %s", value, strings.Join(s.Choices, " or "))
		}
	}
	if err := s.apply(settings, value); err != nil {
		return fmt.Errorf("%q is not %w", value, err)
	}
	return nil
}

// field joins a parser to the place where its result goes. A parser's error completes "the value is not ...".
func field[T any](place func(*Settings) *T, parse func(string) (T, error)) func(*Settings, string) error {
	return func(s *Settings, value string) (err error) {
		*place(s), err = parse(value)
		return err
	}
}

func text[T ~string](value string) (T, error) { return T(value), nil }

func list(value string) ([]string, error) {
	return strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == ' ' }), nil
}

func truth(value string) (bool, error) {
	switch strings.ToLower(value) {
	case "1", "true", "yes", "on":
		return true, nil
	case "0", "false", "no", "off":
		return false, nil
	}
	return false, errors.New("true or false")
}

func nonnegative(value string) (float64, bool) {
	x, err := strconv.ParseFloat(value, 64)
	return x, err == nil && x >= 0
}

// largest caps counts, sizes and nanoseconds, so that sums of a few of them cannot overflow.
const largest = 1 << 60

func whole(value string) (int64, error) {
	x, ok := nonnegative(value)
	if !ok || x != math.Floor(x) {
		return 0, errors.New("a whole number of 0 or more")
	}
	return int64(min(x, largest)), nil
}

func cores(value string) (int, error) {
	const most = 1024
	n, err := whole(value)
	if n > most {
		return 0, fmt.Errorf("a number from 0 to %d", most)
	}
	if n == 0 {
		return runtime.GOMAXPROCS(0), err
	}
	return int(n), err
}

func gap(value string) (float64, error) {
	digits, percent := strings.CutSuffix(value, "%")
	x, ok := nonnegative(digits)
	if percent {
		x /= 100
	}
	if !ok || math.IsInf(x, 0) {
		return 0, errors.New("a share such as 1e-4 or 1%")
	}
	return max(x, math.SmallestNonzeroFloat64), nil // to the library, zero means the default
}

// duration reads a bare number as seconds, as solvers do.
func duration(value string) (time.Duration, error) {
	if seconds, ok := nonnegative(value); ok {
		return time.Duration(math.Ceil(min(seconds*float64(time.Second), largest))), nil
	}
	d, err := time.ParseDuration(value)
	if err != nil || d < 0 {
		return 0, errors.New("a duration such as 90s, 5m or 1h30m")
	}
	return min(d, largest), nil
}

// bytes reads a size in powers of 1024, as Slurm does. Only zero may go without a unit.
func bytes(value string) (int64, error) {
	upper := strings.ToUpper(value)
	for i, unit := range []string{"K", "M", "G", "T"} {
		if digits, rest, found := strings.Cut(upper, unit); found && (rest == "" || rest == "B" || rest == "IB") {
			if x, ok := nonnegative(strings.TrimSpace(digits)); ok {
				return int64(min(math.Ldexp(x, 10*(i+1)), largest)), nil
			}
		}
	}
	if value == "0" {
		return 0, nil
	}
	return 0, errors.New("a size such as 500M or 2G")
}

func count(value string) (int, error) {
	n, err := whole(value)
	return int(min(n, math.MaxInt32)), err
}
