package grcfind_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/hunt"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/symbolic"
)

func TestSolveAnswersInTheModelsOwnTerms(t *testing.T) {
	m := planted.Written("x[0,4] y[0,4]", "max 7 + x*y", "x + y <= 4")
	for _, plain := range []bool{false, true} {
		s, err := grcfind.Solve(t.Context(), m, grcfind.SolveOptions{NoDiscovery: plain})
		if err != nil {
			t.Fatal(err)
		}
		if s.Status != grcfind.StatusOptimal || math.Abs(*s.Objective-11) > 1e-5 || *s.Bound < 11 || *s.Gap > 1e-4 ||
			len(s.Values) != 2 || math.Abs(s.Values["x"]-2) > 1e-2 {
			t.Errorf("without discovery = %v: %+v", plain, s)
		}
	}
}

func TestSolveRefusesWhatItCannotCheck(t *testing.T) {
	sets, unknown := planted.Written("x[0,1]", "min x"), planted.Written("x[0,1]", "min x")
	sets.Opaque = []model.OpaquePart{{Kind: model.SOSSets}}
	unknown.Objective.Expr = symbolic.Call("steam", symbolic.Var(0))
	_, err := grcfind.Solve(t.Context(), sets, grcfind.SolveOptions{})
	if err == nil || !strings.Contains(err.Error(), "SOS sets") {
		t.Errorf("SOS sets gave the error %v", err)
	}
	_, err = grcfind.Solve(t.Context(), unknown, grcfind.SolveOptions{})
	if err == nil || !strings.Contains(err.Error(), `"steam"`) {
		t.Errorf("an unknown function gave the error %v", err)
	}
}

func TestSolveHonoursSOSSets(t *testing.T) {
	// Maximise 4*a + b + 2*c over [0, 1], with the members in the order a, b, c or a, c, b.
	const file = "g3 1 1 0\n3 0 1 0 0\n0 0\n0 0\n0 0 0\n0 0 0 1\n0 0 0 0 0\n0 3\n0 0\n0 0 0 0 0\n" +
		"S0 3 sosno\n0 %[1]d\n1 %[1]d\n2 %[1]d\nS0 3 ref\n0 1\n1 %[2]d\n2 3\nO0 1\nn0\nb\n0 0 1\n0 0 1\n0 0 1\nk2\n0\n0\n" +
		"G0 3\n0 4\n1 1\n2 2\n"
	for _, c := range []struct{ set, place, optimum int }{{1, 2, 4}, {-1, 2, 5}, {-1, 4, 6}} {
		m, _, err := modelfile.Decode(modelfile.File{Path: "sos.nl", Data: fmt.Appendf(nil, file, c.set, c.place)})
		if err != nil {
			t.Fatal(err)
		}
		s, err := grcfind.Solve(t.Context(), m, grcfind.SolveOptions{})
		if err != nil || s.Status != grcfind.StatusOptimal || !near(s.Objective, float64(c.optimum), 1e-5) ||
			len(s.Values) != 3 {
			t.Errorf("%+v: got %+v, %v", c, s, err)
		}
	}
}

func TestEdgesOfDomainsAndOfFloatingPoint(t *testing.T) {
	var answers map[string]struct {
		Status        grcfind.Status
		Optimum, Best *float64
		MayStayOpen   bool `json:"may_stay_open"`
		Point         map[string]float64
	}
	text, err := os.ReadFile("testdata/edges/answers.json")
	if err != nil || json.Unmarshal(text, &answers) != nil || len(answers) == 0 {
		t.Fatal("cannot read the answers", err)
	}
	for name, answer := range answers {
		c := hunt.Case{Model: load(t, "edges/"+name), Exact: answer.Status != grcfind.StatusUnbounded}
		if point := []float64{}; answer.Point != nil {
			for _, v := range c.Model.Variables {
				point = append(point, answer.Point[v.Name])
			}
			if planted.TruthAt(c.Model, point).Violation.Lo == 0 {
				c.Points = [][]float64{point}
			}
		}
		nodes := map[bool]int64{false: 5000, true: 100}[answer.MayStayOpen]
		s, err := c.Solve(t.Context(), grcfind.SolveOptions{NodeLimit: nodes})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if (s.Reason == grcfind.ReasonProved || !answer.MayStayOpen) &&
			(s.Status != cmp.Or(answer.Status, grcfind.StatusOptimal) ||
				answer.Optimum != nil && !near(s.Objective, *answer.Optimum, 2e-4)) {
			t.Errorf("%s: got %+v", name, s)
		}
	}
}

func TestAnOpenGapSaysWhatToDo(t *testing.T) {
	w := planted.Written
	for _, c := range []struct {
		model  *model.Model
		reason grcfind.Reason
		advice string
	}{
		{w("x[0,] z[0,] y[0,1]", "min x^3*y - z^3*y", "x >= z"), grcfind.ReasonNodeLimit, "give x, z bounds"},
		{w("x[-1,1]", "min 1/x"), grcfind.ReasonSingularity, "away from zero"},
		{w("x[1,9] y[1,9] z[1,9]", "min x", "x - y >= 0", "y - z >= 0", "z - x >= 0.0000013", "x + y + z == 9"),
			grcfind.ReasonNearlyFeasible, "more digits"},
	} {
		s, err := grcfind.Solve(t.Context(), c.model, grcfind.SolveOptions{NodeLimit: 300})
		isLimit := c.reason == grcfind.ReasonNodeLimit
		status := map[bool]grcfind.Status{true: grcfind.StatusNodeLimit, false: grcfind.StatusStalled}[isLimit]
		if err != nil || s.Status != status || s.Reason != c.reason || !strings.Contains(s.Advice, c.advice) {
			t.Errorf("got %+v and %v, want the reason %s", s, err, c.reason)
		}
	}
}

// With the local search off, no good point can hide a reduction that has lost the optimum.
func TestReductionsKeepThePlantedValue(t *testing.T) {
	acted := map[string]int{}
	for seed := range uint64(80) {
		m, point := planted.Units.Generate(seed, planted.Style(seed%4))
		options := grcfind.Options{Statistics: true, Disable: []string{"local-solve", "multistart"}}
		search := grcfind.SolveOptions{Options: options, NoDiscovery: true, NodeLimit: 20}
		s, err := hunt.Case{Model: m, Points: [][]float64{point}}.Solve(t.Context(), search)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, p := range s.Statistics.Plugins {
			acted[p.Name] += min(1, int(p.Found))
		}
	}
	if min(acted["symmetry"], acted["dual-fixing"], acted["extreme-values"]) == 0 {
		t.Errorf("some reduction never acted: %v", acted)
	}
}
