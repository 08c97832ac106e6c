package bnb

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic"
)

// plant chooses units, each with a flow and a yield, to meet a demand. All of them at full flow is a poor feasible
// point.
func plant(seed uint64, units int) (m *model.Model, poor []float64) {
	random := rand.New(rand.NewPCG(seed, 1))
	var variables, rows, costs, output []string
	for i := range units {
		size := 5 + random.IntN(20)
		variables = append(variables, fmt.Sprintf("y%d:binary f%d[0,%d] q%d[0.5,1]", i, i, size, i))
		rows = append(rows, fmt.Sprintf("f%d - %d*y%d <= 0", i, size, i))
		costs = append(costs, fmt.Sprintf("%d*y%d + f%d + %d*q%d", size+random.IntN(9), i, i, 1+random.IntN(9), i))
		output, poor = append(output, fmt.Sprintf("f%d*q%d", i, i)), append(poor, 1, float64(size), 1)
	}
	rows = append(rows, fmt.Sprint(strings.Join(output, " + "), " >= ", 4.3*float64(units)))
	return planted.Written(strings.Join(variables, " "), "min "+strings.Join(costs, " + "), rows...), poor
}

func TestEachHeuristicFindsAPointAlone(t *testing.T) {
	for _, h := range []heuristic{periodDive, neighbours, rens, feasibilityPump, undercover, rins, vicinity} {
		for seed := range uint64(4) {
			m, poor := plant(seed, 12)
			problem, tree := problemOf(m), newTree(Options{Gap: DefaultGap}, func() {})
			w := newWorker(t.Context(), tree, problem, relax.New(problem.System, relax.Options{}), 0)
			if h.Run.needs&bestPoint != 0 {
				tree.offer(&incumbent{point: poor, value: symbolic.Evaluate(m.Minimand(), poor), foundBy: FromStart})
			}
			root, p := &node{bound: -inf}, w.primal
			w.solveRoot(t.Context(), root)
			p.credited, p.occasion, p.bound = h.Name, cutRoot, root.bound
			p.read(w.relaxation)
			run := h.Run.new(p.subSearches)
			for calls := 0; calls < 10 && tree.incumbent().foundBy != h.Name; calls++ {
				run(t.Context(), &p.site)
			}
			best := tree.incumbent()
			if best.foundBy != h.Name || planted.Violation(m, best.point) > 1e-6 || best.value < root.bound {
				t.Errorf("%s, seed %d: %+v", h.Name, seed, best)
			}
			if again := w.relaxation.Solve(t.Context()).Bound; again > tree.incumbent().value {
				t.Errorf("%s, seed %d: its fixings stayed, and raised the bound to %v", h.Name, seed, again)
			}
		}
	}
}

func TestEachBetterPointIsReportedWithItsSource(t *testing.T) {
	m, poor := plant(1, 8)
	p, last := problemOf(m), Progress{Best: inf}
	p.Start = poor
	r := Solve(t.Context(), p, Options{Threads: 2, Improved: func(point []float64, now Progress) {
		isKnown := slices.ContainsFunc(plugin.All(), func(d plugin.Description) bool { return d.Name == now.FoundBy })
		if now.Best >= last.Best || isKnown == (last.Best == inf) || planted.Violation(m, point) > 1e-6 {
			t.Errorf("%+v after %+v", now, last)
		}
		last = now
	}})
	if r.Status != Optimal || r.Best != last.Best || r.FoundBy != last.FoundBy || r.FoundBy == FromStart {
		t.Errorf("%+v after %+v", r, last)
	}
}
