package ampl

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/grcfind/grcfind/cmd/grcfind/internal/target"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/nl"
	"github.com/grcfind/grcfind/model/sol"
)

func TestOptionsAreSharedOutBetweenGrcfindAndTheSolver(t *testing.T) {
	var s Job
	const environment = `solver = "/my solvers/scip" Time_Limit 30 quiet log="a b" outlev 1 effort=default x=a=b`
	err := s.ApplyOptions(environment, []string{"log=a b", "effort=full", "gap=0.1", "solver:threads=4"})
	if err != nil {
		t.Fatal(err)
	}
	got, err := forward(s.SolverOptions, target.Solver{})
	want := []string{"outlev=1", "x=a=b", "log=a b", "gap=0.1", "threads=4"}
	if err != nil || !slices.Equal(got.arguments, want) {
		t.Errorf("got %q, %v", got, err)
	}
	if s.Solver != "/my solvers/scip" || s.TimeLimit != 30*time.Second || !s.Quiet || s.Effort != "full" || s.Gap != 0 {
		t.Errorf("got %+v", s)
	}
}

func TestSCIPGetsPairsAfterThoseOfItsOwnVariable(t *testing.T) {
	t.Setenv(scipVariable, "limits/time 9")
	options, _ := split(`limits/nodes=1e3 lp/presolving FALSE display/logfile="x.log" branching/scorefunc=s gap=50% ` +
		`node_limit 0`)
	want := []string{`scip_options=limits/time 9 limits/nodes 1000 lp/presolving FALSE display/logfile "x.log" ` +
		`branching/scorefunc s ` +
		`limits/gap 0.500000000000000 limits/totalnodes 2147483647`}
	for _, name := range []string{"scip", "a script"} {
		if got, err := forward(options, target.Named(name)); err != nil || !slices.Equal(got.environment, want) {
			t.Errorf("%s: got %q, %v", name, got.environment, err)
		}
	}
	for text, want := range map[string]string{
		`display/logfile="a b"`: "scip.set", "limits/time": "needs a value", "gap=x": "not a share",
	} {
		options, _ := split(text)
		if _, err := forward(options, target.Named("scip")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestFaultyOptions(t *testing.T) {
	for text, want := range map[string]string{
		`log="a b`: "quote", "gap": "needs a value", "gap=": "not a share", "outlev=1": "unknown",
		"jobs=2": "does not apply", "=3": "cannot read",
	} {
		err := new(Job).ApplyOptions(text, nil)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestAnAnswerIsMappedBack(t *testing.T) {
	original := &model.Model{Variables: make([]model.Variable, 3), Constraints: make([]model.Constraint, 2)}
	bound := sol.Suffix{Name: "bestbound", Kind: 2, Entries: []sol.Entry{{Value: 7}}}
	status := func(index int) sol.Suffix {
		return sol.Suffix{Name: "sstatus", Entries: []sol.Entry{{Index: index, Value: 1}}}
	}

	answer := sol.Solution{
		Primals: []float64{12, 10, 11}, Duals: []float64{21, 20}, Suffixes: []sol.Suffix{status(0), bound},
	}
	mapBack(&answer, nl.Order{Variables: []int{1, 2, 0}, Rows: []int{1, 0}}, original)
	want := sol.Solution{
		Primals: []float64{10, 11, 12}, Duals: []float64{20, 21}, Suffixes: []sol.Suffix{status(2), bound},
	}
	if !reflect.DeepEqual(answer, want) {
		t.Errorf("with nothing added: got %+v", answer)
	}

	answer = sol.Solution{
		Primals: []float64{13, 12, 10, 11}, Duals: []float64{22, 21, 20}, Suffixes: []sol.Suffix{status(0), bound},
	}
	mapBack(&answer, nl.Order{Variables: []int{2, 3, 1, 0}, Rows: []int{2, 1, 0}}, original)
	if want = (sol.Solution{Primals: want.Primals, Suffixes: []sol.Suffix{bound}}); !reflect.DeepEqual(answer, want) {
		t.Errorf("with a row added: got %+v", answer)
	}
}
