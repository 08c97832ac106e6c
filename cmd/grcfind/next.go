package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/symbolic"
)

// nextSteps says what to do after an analysis, with the commands for it.
func (f *analysisFlags) nextSteps(s *session, a *grcfind.Analysis, input string) (steps []string) {
	if a.Status == grcfind.StatusInfeasible {
		return nil
	}
	step := func(purpose string, words ...string) {
		steps = append(steps, fmt.Sprintf("%-26s grcfind %s", purpose+":", strings.Join(words, " ")))
	}
	model, rules := shellPath(input), []string{}
	if s.RulesDir != "" {
		rules = []string{"--rules", shellPath(s.RulesDir)}
	}
	again := append([]string{"analyze", model}, rules...)
	if s.Effort == grcfind.EffortFull {
		again = append(again, "--effort", "full")
	}
	analyze := func(flags ...string) []string { return slices.Concat(again, flags) }
	gains := slices.ContainsFunc(a.Constraints, func(c grcfind.Candidate) bool { return c.Kept })
	outgrows := outgrowsSolvers(a) && len(a.Original.SpecialParts()) == 0
	if outgrows {
		steps = append(steps, "Use solve: with so many nonlinear rows, another solver may not get past its root.")
	}
	if f.output != "" {
		if outgrows {
			step("Solve it", append([]string{"solve", model}, rules...)...)
		}
		steps = append(steps, "Give "+f.output+" to your solver.")
		if f.beside != nil {
			steps = append(steps, f.beside.Use)
		}
		step("Check its proof", "verify", model, shellPath(f.output))
		return steps
	}
	if len(a.Original.SpecialParts()) == 0 {
		step("Solve it", append([]string{"solve", model}, rules...)...)
	}
	// There was no gap to close.
	isClosed := a.Best != nil && a.RootBound.Before != nil && a.GapClosed == nil && !a.GainUnknown
	switch {
	case gains:
		step("Write it for your solver", analyze("-o", shellPath(strongerName(input)))...)
	case a.Status == grcfind.StatusTimeLimit && !isClosed:
		step("Look for longer", analyze("--time-limit", max(10*s.TimeLimit, time.Minute).Round(time.Minute).String())...)
	case a.GapClosed != nil && s.Effort != grcfind.EffortFull:
		step("Look harder", analyze("--effort", "full")...)
	}
	return steps
}

// manyCurvedRows is the number of added nonlinear inequalities from which a solver's rounds of cuts fall far short of
// their bound. See "Writing for one solver" in docs/integrations.md.
const manyCurvedRows = 200

// outgrowsSolvers reports whether the bound rests on more nonlinear inequalities than cutting planes can follow.
func outgrowsSolvers(a *grcfind.Analysis) bool {
	ring, curved := symbolic.NewRing(len(a.Names)), 0
	for _, c := range a.Constraints {
		if !c.Kept || c.Row.Body == nil || c.Row.Lower.Finite && c.Row.Upper.Finite {
			continue
		}
		if !ring.IsLinear(ring.Canonical(c.Row.Body)[0]) {
			if curved++; curved >= manyCurvedRows {
				return true
			}
		}
	}
	return false
}

// strongerName proposes an output in the input's format.
func strongerName(input string) string {
	if input == "-" {
		return "stronger.nl"
	}
	return "stronger-" + filepath.Base(input)
}

var plainWord = regexp.MustCompile(`^[\w./:+,@-]+$`)

// shellPath returns a path as one word of a POSIX shell that no command takes for a flag.
func shellPath(path string) string {
	if path != "-" && strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	if plainWord.MatchString(path) {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
