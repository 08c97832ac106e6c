package program_test

import (
	"testing"

	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/relax/internal/relaxtest"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic/interval"
)

func TestASlackCutAgesOutAndMayComeBack(t *testing.T) {
	p := relaxtest.Program("x[0,4] y[0,4]", "min x*y + x", "x + y >= 1")
	made := program.Recipe{Kind: program.CornerCut}
	one := []interval.Interval{interval.Point(1)}
	p.AppendRow(&lifted.Linear{Index: p.Domain.Graph.Variables[:1], Coef: one, Bounds: interval.AtMost(3)}, made)
	for solves := range 3 {
		if !p.Pool.Holds(made) || len(p.Rows) != 2 || p.Run(t.Context(), lp.Limits{}) != lp.Optimal {
			t.Fatalf("%d rows after %d solves", len(p.Rows), solves)
		}
		p.TakeDuals()
		p.Retire(3)
	}
	if p.Pool.Holds(made) || len(p.Rows) != 1 {
		t.Errorf("%d rows are left", len(p.Rows))
	}
}
