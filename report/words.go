package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind"
)

// shownDigits is the precision of values meant for reading. JSON holds every digit.
const shownDigits = 8

// Number returns a value for reading, or "none" for nil.
func Number(value *float64) string {
	if value == nil {
		return "none"
	}
	return strconv.FormatFloat(*value+0, 'g', shownDigits, 64) // adding 0 turns -0 into 0
}

// Percent returns a share as a percentage, or "none" for nil. Only a whole share reads 100%.
func Percent(share *float64) string {
	const whole = 1 - 1e-6 // the LP's own accuracy
	switch {
	case share == nil:
		return "none"
	case *share >= whole && *share <= 1:
		return "100%"
	case *share <= 0:
		return "0%"
	case *share < 1e-5:
		return "<0.001%"
	case *share < 1:
		return fmt.Sprintf("%.3g%%", math.Min(100**share, 99.9))
	}
	return fmt.Sprintf("%.0f%%", 100**share)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// size describes the model that was analysed.
func size(a *grcfind.Analysis) string {
	sense := "minimize"
	if a.Sense == "max" {
		sense = "maximize"
	}
	if a.Original == nil {
		return sense
	}
	if a.Original.Objective == nil {
		sense = "no objective"
	}
	variables, rows := len(a.Original.Variables), len(a.Original.Constraints)
	return fmt.Sprintf("%s, %s, %s", sense, count(variables, "variable"), count(rows, "row"))
}

// outcome says what is unusual about the way in which an analysis ended, if anything.
func outcome(a *grcfind.Analysis) string {
	switch a.Status {
	case grcfind.StatusOK:
		return ""
	case grcfind.StatusInfeasible:
		return "The model is infeasible."
	case grcfind.StatusTimeLimit, grcfind.StatusInterrupted:
		return "The work was stopped early. What is shown was established by then, and is valid."
	}
	return fmt.Sprintf("The analysis ended with the status %s.", a.Status)
}

// ending says how a search ended.
func ending(s *grcfind.Solution) string {
	words := string(s.Status)
	if reason := string(s.Reason); reason != "" && reason != words && s.Reason != grcfind.ReasonProved {
		words += " (" + reason + ")"
	}
	return strings.ReplaceAll(words, "_", " ")
}

// verdict says in a sentence what the analysis has achieved. For an infeasible model, outcome says it all.
func verdict(a *grcfind.Analysis) string {
	kept, _ := partition(a)
	before, after, proved := a.RootBound.Before, a.RootBound.After, len(a.Constraints)+a.Omitted
	rows := "Adding " + count(len(kept), "proved row")
	switch {
	case a.Status == grcfind.StatusInfeasible:
		return ""
	case len(kept) == 0 && isTight(a):
		return "The relaxation is tight already, so no row is needed."
	case proved == 0:
		return "No redundant row was found."
	case len(kept) == 0 && a.GainUnknown:
		return fmt.Sprintf("Of %d proved rows, none was shown to help before a limit cut the tests short.", proved)
	case a.GainUnknown:
		return rows + " has an unknown gain, since a limit cut the comparison short."
	case len(kept) == 0:
		return fmt.Sprintf("No row is worth adding, of %d proved.", proved)
	case before == nil && after != nil:
		return rows + " gives the root a finite bound."
	case a.GapClosed != nil && *a.GapClosed >= 1e-3:
		return fmt.Sprintf("%s closes %s of the root gap.", rows, Percent(a.GapClosed))
	case Number(before) != Number(after):
		return fmt.Sprintf("%s moves the root bound from %s to %s.", rows, Number(before), Number(after))
	}
	return rows + " leaves the root bound as it is, but tightens the relaxation elsewhere."
}

// isTight reports whether the root bound meets the best point, within the default gap of solve.
func isTight(a *grcfind.Analysis) bool {
	const gap = 1e-4
	return a.Best != nil && a.RootBound.After != nil && math.Abs(*a.Best-*a.RootBound.After) <= gap*math.Abs(*a.Best)
}

// byRule gathers the rows that have one rule and one fate.
func byRule(rows []grcfind.Candidate) [][]grcfind.Candidate {
	return groups(rows, func(c grcfind.Candidate) string { return fmt.Sprintf("%q %t", origin(c), c.Kept) })
}

// meaningOf returns the meaning of one rule's rows. Where each row has its own, one from the middle stands for all.
func meaningOf(rows []grcfind.Candidate) string {
	sample := rows[len(rows)/2]
	meaning := strings.Join(strings.Fields(sample.Meaning), " ")
	if slices.ContainsFunc(rows, func(c grcfind.Candidate) bool { return c.Meaning != sample.Meaning }) {
		return "Take " + sample.Name + ". " + meaning
	}
	return meaning
}

func partition(a *grcfind.Analysis) (kept, dropped []grcfind.Candidate) {
	for _, c := range a.Constraints {
		if c.Kept {
			kept = append(kept, c)
		} else {
			dropped = append(dropped, c)
		}
	}
	return kept, dropped
}

// domain describes a new variable apart from its definition.
func domain(v grcfind.NewVariable) string {
	lower, upper := "-inf", "inf"
	if v.Lower != nil {
		lower = Number(v.Lower)
	}
	if v.Upper != nil {
		upper = Number(v.Upper)
	}
	text := fmt.Sprintf("in [%s, %s]", lower, upper)
	if v.Otherwise != nil {
		text += fmt.Sprintf("; %s where the divisor is zero", Number(v.Otherwise))
	}
	return text
}
