package main

import (
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/model"
)

func TestTheLastStepSuitsTheOutcome(t *testing.T) {
	one := new(1.0)
	for purpose, a := range map[string]grcfind.Analysis{
		"Write it for your solver": {Status: grcfind.StatusOK, Constraints: []grcfind.Candidate{{Kept: true}}},
		"Look for longer":          {Status: grcfind.StatusTimeLimit, Best: one},
		"Look harder":              {Status: grcfind.StatusOK, Best: one, GapClosed: new(0.0)},
		"Solve it":                 {Status: grcfind.StatusTimeLimit, Best: one, RootBound: grcfind.RootBound{Before: one, After: one}},
	} {
		a.Original = &model.Model{}
		steps := new(analysisFlags).nextSteps(&session{}, &a, "my plant.nl")
		if last := steps[len(steps)-1]; !strings.HasPrefix(last, purpose) || !strings.Contains(last, "'my plant.nl'") {
			t.Errorf("got %q, want a step to %q with the path quoted", last, purpose)
		}
	}
}
