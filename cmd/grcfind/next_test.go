package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

func TestTheLastStepSuitsTheOutcome(t *testing.T) {
	one := new(1.0)
	for purpose, a := range map[string]grcfind.Analysis{
		"Write it for your solver": {Status: grcfind.StatusOK, Constraints: []grcfind.Candidate{{Kept: true}}},
		"Look for longer":          {Status: grcfind.StatusTimeLimit, Best: one},
		"Look harder":              {Status: grcfind.StatusOK, Best: one, GapClosed: new(0.0)},
		"Solve it": {Status: grcfind.StatusTimeLimit, Best: one,
			RootBound: grcfind.RootBound{Before: one, After: one}},
	} {
		a.Original = &model.Model{}
		steps := new(analysisFlags).nextSteps(&session{}, &a, "my plant.nl")
		if last := steps[len(steps)-1]; !strings.HasPrefix(last, purpose) || !strings.Contains(last, "'my plant.nl'") {
			t.Errorf("got %q, want a step to %q with the path quoted", last, purpose)
		}
	}
}

func TestManyConesCallForSolve(t *testing.T) {
	cone := model.Constraint{Body: symbolic.Product(symbolic.Var(0), symbolic.Var(0)), Upper: model.At(symbolic.Int(1))}
	line := model.Constraint{Body: symbolic.Var(0), Upper: cone.Upper}
	advises := func(row model.Constraint, count int) bool {
		rows := slices.Repeat([]grcfind.Candidate{{Kept: true, Row: row}}, count)
		a := &grcfind.Analysis{Original: &model.Model{}, Names: []string{"x"}, Constraints: rows}
		return strings.HasPrefix((&analysisFlags{output: "out.nl"}).nextSteps(&session{}, a, "grid.nl")[0], "Use solve")
	}
	if !advises(cone, 1000) || advises(cone, 100) || advises(line, 1000) {
		t.Error("the advice must go with many nonlinear rows, and only with those")
	}
}
