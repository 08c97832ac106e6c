package grcfind_test

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
)

func load(t testing.TB, name string) *model.Model {
	t.Helper()
	m, _, err := modelfile.Read(filepath.Join("testdata", name+".json"))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func analyze(t testing.TB, m *model.Model, o grcfind.Options) *grcfind.Analysis {
	t.Helper()
	a, err := grcfind.Analyze(context.Background(), m, o)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func near(value *float64, want, tolerance float64) bool {
	return value != nil && math.Abs(*value-want) <= tolerance*max(1, math.Abs(want))
}

func TestExample1YieldsThePapersTwoBalances(t *testing.T) {
	a := analyze(t, load(t, "ex1_separation"), grcfind.Options{Explain: true})
	var rows []string
	for _, c := range a.Constraints {
		if c.Kept && c.Family == "conservation" {
			rows = append(rows, c.Expr)
		}
	}
	if want := []string{"fa4 + fa5 + fa6 + fa7 == fa3", "fb4 + fb5 + fb6 + fb7 == fb3"}; !slices.Equal(rows, want) {
		t.Fatalf("kept %q, want %q", rows, want)
	}
	first := a.Constraints[0]
	derivation := strings.Join(first.Derivation, " ")
	if !slices.Contains(first.From, "fractions") || !strings.Contains(derivation, "`fractions` ") {
		t.Errorf("the row follows from %q by %q", first.From, first.Derivation)
	}
	if !near(a.RootBound.Before, -816.6, 1e-4) || *a.RootBound.After < -652.03 || *a.RootBound.After > -510.08 {
		t.Errorf("the bound goes from %g to %g", *a.RootBound.Before, *a.RootBound.After)
	}
}

func TestExample5ReachesThePapersBounds(t *testing.T) {
	a := analyze(t, load(t, "ex5_water_treatment"), grcfind.Options{})
	if !near(a.RootBound.Before, 291573, 1e-5) || *a.RootBound.After < 293318 {
		t.Errorf("the bound goes from %g to %g", *a.RootBound.Before, *a.RootBound.After)
	}
}

func TestFullEffortClosesSmallGaps(t *testing.T) {
	for name, optimum := range map[string]float64{
		"traps/busy_splitter": 1, "traps/disguised_splitter": 0, "traps/busy_flash": 2.0 / 3, "traps/same_angle": 4,
		"traps/squares_on_a_line": 0, "traps/idle_splitter": 0, "traps/idle_flash": 1, "traps/leaky_splitter": 10,
		"traps/rounded_thirds": 3, "traps/constant_in_maximum": 11, "traps/shifted_decay": 1 / math.E,
		"pooling/haverly2_p": -600, "ex3_power_flow": 30.7033,
	} {
		a := analyze(t, load(t, name), grcfind.Options{Effort: grcfind.EffortFull})
		if !near(a.RootBound.After, optimum, 1e-4) {
			t.Errorf("%s: the bound is %g, and the optimum %g", name, *a.RootBound.After, optimum)
		}
	}
}

func TestInfeasibleAndUnboundedModels(t *testing.T) {
	if a := analyze(t, load(t, "traps/out_of_reach"), grcfind.Options{}); a.Status != grcfind.StatusInfeasible {
		t.Errorf("an infeasible model has the status %s", a.Status)
	}
	if a := analyze(t, load(t, "traps/unbounded_product"), grcfind.Options{}); a.RootBound.After != nil {
		t.Errorf("an unbounded model has the bound %g", *a.RootBound.After)
	}
}

func TestFalseRuleIsReportedAndChangesNothing(t *testing.T) {
	const rule = `name: wishful
family: conservation
meaning: One branch takes everything.
match:
  - for k: out[k] == share[k]*inlet
  - sum(share[k]) == 1
derive: sum(out[k]) == 2*inlet
`
	dir, m := t.TempDir(), load(t, "ex1_separation")
	if err := os.WriteFile(filepath.Join(dir, "wishful.yaml"), []byte(rule), 0o600); err != nil {
		t.Fatal(err)
	}
	with, without := analyze(t, m, grcfind.Options{RulesDir: dir}), analyze(t, m, grcfind.Options{})
	if !slices.Equal(with.Unproved, []string{"wishful"}) || string(with.Proof) != string(without.Proof) {
		t.Errorf("unproved: %q; %d rows against %d", with.Unproved, len(with.Constraints), len(without.Constraints))
	}
}

func TestQuadraticOnlyKeepsOtherRowsOut(t *testing.T) {
	a := analyze(t, load(t, "traps/busy_flash"), grcfind.Options{Effort: grcfind.EffortFull, QuadraticOnly: true})
	if _, err := modelfile.Encode(a.Strengthened, "out.lp"); err != nil {
		t.Error(err)
	}
}

func TestEqualitiesAreExactOnlyWithAFeasibleStart(t *testing.T) {
	for _, c := range []struct {
		form             grcfind.Equalities
		hasPoint, ranges bool
	}{
		{"", true, false}, {"", false, true}, {grcfind.EqualitiesRanges, true, true}, {grcfind.EqualitiesExact, false, false},
	} {
		m := load(t, "ex1_separation")
		if !c.hasPoint {
			m.Opaque = []model.OpaquePart{{Kind: model.LogicalRows}}
		}
		a := analyze(t, m, grcfind.Options{Equalities: c.form})
		added := a.Strengthened.Constraints[len(m.Constraints):]
		if len(added) == 0 || added[0].IsEquality() == c.ranges || strings.Contains(a.Constraints[0].Expr, "==") == c.ranges {
			t.Errorf("%+v: the first row is %s", c, a.Constraints[0].Expr)
		}
		if c.hasPoint != (len(a.Start) == len(m.Variables)) {
			t.Errorf("%+v: the start is %v", c, a.Start)
		}
		if _, err := grcfind.Verify(m, a.Strengthened, a.Proof); err != nil {
			t.Errorf("%+v: %v", c, err)
		}
	}
	loose := grcfind.Options{Equalities: "loose"}
	if _, err := grcfind.Analyze(t.Context(), load(t, "ex1_separation"), loose); err == nil {
		t.Error("an unknown form was accepted")
	}
}

func TestThreadsDoNotChangeWhatDefaultEffortKeeps(t *testing.T) {
	grid, _ := planted.PowerGrid(1, 6, true)
	for _, m := range []*model.Model{
		grid, load(t, "ex6_water_2x2"), load(t, "ex5_water_treatment"), load(t, "pooling/adhya1_p"),
	} {
		alone, together := analyze(t, m, grcfind.Options{}), analyze(t, m, grcfind.Options{Threads: 3})
		if !reflect.DeepEqual(alone.Constraints, together.Constraints) ||
			*alone.RootBound.After != *together.RootBound.After {
			t.Errorf("%s: the bound is %g on one thread, and %g on three",
				m.Name, *alone.RootBound.After, *together.RootBound.After)
		}
	}
}

func TestCancelledAnalysisIsValidAndLeaksNothing(t *testing.T) {
	m, running := load(t, "ex6_water_2x2"), runtime.NumGoroutine()
	for stages := range 8 {
		ctx, cancel := context.WithCancel(context.Background())
		seen := 0
		o := grcfind.Options{Effort: grcfind.EffortFull, Threads: 2}
		o.Progress = func(grcfind.Progress) {
			if seen++; seen > stages {
				cancel()
			}
		}
		a, err := grcfind.Analyze(ctx, m, o)
		cancel()
		if err != nil || a.Status != grcfind.StatusInterrupted || a.RootBound.After != nil && *a.RootBound.After > 606975 {
			t.Fatalf("after %d stages: %+v, %v", stages, a, err)
		}
		if _, err := grcfind.Verify(m, a.Strengthened, a.Proof); err != nil {
			t.Fatal(err)
		}
	}
	for wait := 0; runtime.NumGoroutine() > running; wait++ {
		if time.Sleep(10 * time.Millisecond); wait == 1000 {
			t.Fatalf("%d goroutines are left", runtime.NumGoroutine()-running)
		}
	}
}

func TestMalformedModelGivesAnErrorNotAPanic(t *testing.T) {
	withoutBody := &model.Model{Constraints: []model.Constraint{{Name: "empty"}}}
	if _, err := grcfind.Analyze(context.Background(), withoutBody, grcfind.Options{}); err == nil {
		t.Error("a row without a body was accepted")
	}
}

func BenchmarkPaperExamples(b *testing.B) {
	paths, _ := filepath.Glob("testdata/ex*[^d].json")
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".json")
		m := load(b, name)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				analyze(b, m, grcfind.Options{})
			}
		})
	}
}

func TestHugeOptimumIsNotCalledUnbounded(t *testing.T) {
	s, err := grcfind.Solve(t.Context(), planted.Written("x[0,100]", "min -exp(x)"), grcfind.SolveOptions{NodeLimit: 100})
	if err != nil || s.Status == grcfind.StatusUnbounded || !near(s.Objective, -math.Exp(100), 1e-6) {
		t.Errorf("got %+v, %v", s, err)
	}
}

// Progress is told of each stage before it runs, so this cuts the first relaxation short.
func TestAnUnfinishedRelaxationIsNoBoundBefore(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	a, err := grcfind.Analyze(ctx, load(t, "ex6_water_2x2"), grcfind.Options{Progress: func(p grcfind.Progress) {
		if p.Stage == "relaxing" {
			cancel()
		}
	}})
	if err != nil || !a.GainUnknown || a.RootBound.Before != nil || a.GapClosed != nil || len(a.Families) > 0 {
		t.Errorf("got %+v and %v", a, err)
	}
}
