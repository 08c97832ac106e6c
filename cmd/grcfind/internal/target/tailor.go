package target

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/atomicfile"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/gams"
	"github.com/grcfind/grcfind/model/lpfile"
	"github.com/grcfind/grcfind/model/nl"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/report"
	"github.com/grcfind/grcfind/symbolic"
)

// WithStartOnly returns the original model with the start point of the stronger one.
func WithStartOnly(a *grcfind.Analysis) *model.Model {
	original := *a.Original
	original.Variables = a.Strengthened.Variables[:len(original.Variables)]
	return &original
}

// WithdrawRows leaves an analysis with the original model and the start point, for a local solver. It returns a
// sentence that says so.
func (s Solver) WithdrawRows(a *grcfind.Analysis) (notice string, err error) {
	a.Strengthened, a.RootBound.After, a.GapClosed, a.Families = WithStartOnly(a), a.RootBound.Before, nil, nil
	for i, c := range a.Constraints {
		if c.Kept {
			a.Constraints[i].Kept, a.Constraints[i].Reason = false, "a local solver has no use for it"
		}
	}
	for i := range a.Variables {
		a.Variables[i].Kept = false
	}
	notice = s.Name + " is a local solver, so it gets the original model"
	if a.Start != nil {
		notice += " with grcfind's start point, of value " + report.Number(a.Best)
	}
	a.Proof, err = new(proof.Certificate).Encode()
	return notice, err
}

// Written returns the model to write to path: the stronger one, with the solver's marks on the added rows.
func (s Solver) Written(a *grcfind.Analysis, path string) *model.Model {
	if s.mark == nil || !strings.EqualFold(filepath.Ext(path), ".nl") {
		return a.Strengthened
	}
	return s.mark(a.Original, a.Strengthened)
}

// uncheckedBySCIP keeps added rows out of SCIP's NLP, where dependent equalities make its local search fail. They
// still enter its LP. A row with an added variable stays checked: an unchecked row locks no variable, so presolve
// could fix that one at will.
func uncheckedBySCIP(original, stronger *model.Model) *model.Model {
	isAdded := func(e *symbolic.Expr) bool { return e.Op == symbolic.OpVar && e.Index >= len(original.Variables) }
	var rows []int
	for i := len(original.Constraints); i < len(stronger.Constraints); i++ {
		if !stronger.Constraints[i].Body.Contains(isAdded) {
			rows = append(rows, i)
		}
	}
	return nl.WithRowSuffix(nl.WithRowSuffix(stronger, "check", rows, 0), "enforce", rows, 0)
}

// Beside is a file that goes with a written model.
type Beside struct {
	atomicfile.File
	// Use tells the user what to do with it.
	Use string
}

// companion makes the file that goes beside the model at path, or nil if it would be empty.
type companion func(a *grcfind.Analysis, path string) (*Beside, error)

// Beside returns the file that the solver needs beside the model at path, or nil.
func (s Solver) Beside(a *grcfind.Analysis, path string) (*Beside, error) {
	if write := s.companions[strings.ToLower(filepath.Ext(path))]; write != nil {
		return write(a, path)
	}
	return nil, nil
}

// startFormat is a solver's file for the start point of an LP file.
type startFormat struct {
	// line takes a variable's name and its value.
	extension, head, line, foot string
	// reader is the call that reads the file, as the solver's Python package spells it.
	reader string
}

var (
	scipStart   = startFormat{extension: ".sol", line: "%s %s\n", reader: "readSol(%q)"}
	gurobiStart = startFormat{extension: ".mst", line: "%s %s\n", reader: "read(%q)"}
	// Without the flag "a", Xpress reads the point and makes no use of it.
	xpressStart = startFormat{".slx", "NAME start\n", " C %s %s\n", "ENDATA\n", `readSlxSol(%q, "a")`}
)

func (f startFormat) beside(a *grcfind.Analysis, path string) (*Beside, error) {
	names, values, err := lpfile.Start(a.Strengthened)
	if len(names) == 0 {
		return nil, err
	}
	text := []byte(f.head)
	for i, name := range names {
		text = fmt.Appendf(text, f.line, name, strconv.FormatFloat(values[i], 'g', -1, 64))
	}
	file := atomicfile.File{Path: path + f.extension, Data: append(text, f.foot...)}
	return &Beside{file, "Then have it read the start point, as with " + fmt.Sprintf(f.reader, file.Path) + "."}, nil
}

// equationClasses holds the options with which BARON, under GAMS, uses the added rows for its relaxation only. The
// file is not called baron.opt, as GAMS wants it, since the user may have one.
func equationClasses(a *grcfind.Analysis, path string) (*Beside, error) {
	equations, err := gams.Equations(a.Strengthened)
	if err != nil || len(equations) == len(a.Original.Constraints) {
		return nil, err
	}
	var text []byte
	for _, equation := range slices.Concat(equations[len(a.Original.Constraints):]...) {
		text = fmt.Appendf(text, "%s.equclass 1\n", equation)
	}
	path += ".opt"
	use := "Append " + path + " to baron.opt, and run GAMS with optfile=1."
	return &Beside{atomicfile.File{Path: path, Data: text}, use}, nil
}
