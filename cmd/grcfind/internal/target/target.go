// Package target knows the solvers that grcfind hands a model to: how each takes the rows, a start point and options.
package target

import (
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/grcfind/grcfind/model"
)

// Syntax is the way in which an AMPL solver takes its options.
type Syntax int

const (
	// Arguments are "key=value" on the command line, each taken as it is. Drivers built on AMPL's MP library do so.
	Arguments Syntax = iota
	// QuotedArguments are split again at white space outside quotes, as the AMPL Solver Library does.
	QuotedArguments
	// SCIPPairs are "name value" in the variable scip_options. SCIP passes over its command line.
	SCIPPairs
)

// Solver describes one solver. The zero value is a global solver of which nothing more is known.
type Solver struct {
	Name string
	// Local marks a solver that builds no relaxation of nonconvex terms. Redundant rows cannot help it, and dependent
	// equalities make it fail, so it gets the original model and a start point.
	Local  bool
	Syntax Syntax
	// Gap and NodeLimit are its names for the relative gap and the limit on nodes, where they are known.
	Gap, NodeLimit string

	// bound finds the final bound in the log of a solver whose .sol file has none.
	bound *regexp.Regexp
	// mark tells the solver, within an .nl file, which rows are redundant.
	mark func(original, stronger *model.Model) *model.Model
	// companions holds, by the model's extension, the file for what that format has no place for.
	companions map[string]companion
}

var solvers = []Solver{
	{Name: "scip", Syntax: SCIPPairs, Gap: "limits/gap", NodeLimit: "limits/totalnodes",
		bound: regexp.MustCompile(`(?m)^Dual Bound +: (\S+)`),
		mark:  uncheckedBySCIP, companions: map[string]companion{".lp": scipStart.beside}},
	{Name: "gurobi", companions: map[string]companion{".lp": gurobiStart.beside}},
	{Name: "xpress", companions: map[string]companion{".lp": xpressStart.beside}},
	{Name: "baron", companions: map[string]companion{".gms": equationClasses}},
	{Name: "couenne", Syntax: QuotedArguments},
	{Name: "ipopt", Local: true, Syntax: QuotedArguments},
	{Name: "bonmin", Local: true, Syntax: QuotedArguments,
		Gap: "bonmin.allowable_fraction_gap", NodeLimit: "bonmin.node_limit"},
	{Name: "conopt", Local: true},
	{Name: "knitro", Local: true},
	{Name: "loqo", Local: true},
	{Name: "minos", Local: true},
	{Name: "snopt", Local: true},
}

// Infinity is the size from which a solver's number stands for no finite value.
const Infinity = 1e20

// BoundIn returns the bound with which the solver's log ends, or nil.
func (s Solver) BoundIn(log []byte) *float64 {
	if s.bound == nil {
		return nil
	}
	found := s.bound.FindAllSubmatch(log, -1)
	if len(found) == 0 {
		return nil
	}
	bound, err := strconv.ParseFloat(string(found[len(found)-1][1]), 64)
	if err != nil {
		return nil
	}
	return &bound
}

// Names lists the solvers that are known.
func Names() (names []string) {
	for _, s := range solvers {
		names = append(names, s.Name)
	}
	return names
}

// Named returns the solver of that name, or the zero value.
func Named(name string) Solver {
	if at := slices.Index(Names(), name); at >= 0 {
		return solvers[at]
	}
	return Solver{}
}

// Recognize tells a solver by the name of its program, such as "scipampl" or "run-ipopt.sh", or of the file that the
// program links to.
func Recognize(program string) Solver {
	linked, _ := filepath.EvalSymlinks(program)
	names := strings.ToLower(filepath.Base(program) + " " + filepath.Base(linked))
	for _, word := range strings.FieldsFunc(names, func(r rune) bool { return !unicode.IsLetter(r) }) {
		if s := Named(strings.TrimSuffix(word, "ampl")); s.Name != "" {
			return s
		}
	}
	return Solver{}
}
