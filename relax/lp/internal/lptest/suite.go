package lptest

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/grcfind/grcfind/relax/lp"
)

// Run holds the engines of a factory to the contract of lp.Engine. Of some 3,000 solves, up to mayFail may end with
// the status Failed; none may give a wrong answer.
func Run(t *testing.T, factory lp.Factory, mayFail int) {
	s := suite{factory, &mayFail}
	t.Run("known answers", s.knownAnswers)
	t.Run("random", func(t *testing.T) { s.random(t, 0) })
	t.Run("badly scaled", func(t *testing.T) { s.random(t, 3) })
	t.Run("large", s.large)
	t.Run("changes", s.changes)
	t.Run("warm start", s.warmStart)
	t.Run("limits", s.limits)
	t.Run("interruptions", s.interruptions)
	t.Run("not a number", s.notANumber)
}

type suite struct {
	factory lp.Factory
	mayFail *int
}

var inf = math.Inf(1)

func (s suite) load(t *testing.T, p *problem) lp.Engine {
	engine := p.load(s.factory())
	t.Cleanup(engine.Close)
	return engine
}

// solve solves without limits and checks the evidence.
func (s suite) solve(t *testing.T, p *problem, engine lp.Engine, label ...any) lp.Status {
	t.Helper()
	status := engine.Solve(t.Context(), lp.Limits{})
	if status == lp.Failed && *s.mayFail > 0 {
		*s.mayFail--
	} else if err := p.check(engine, status, s.factory); err != nil {
		t.Errorf("%v: %v", label, err)
	}
	return status
}

func dense(lower, upper float64, values ...float64) lp.Row {
	row := lp.Row{Lower: lower, Upper: upper, Value: values}
	for j := range values {
		row.Index = append(row.Index, int32(j))
	}
	return row
}

func column(cost, lower, upper float64) lp.Column {
	return lp.Column{Cost: cost, Lower: lower, Upper: upper}
}

func (s suite) knownAnswers(t *testing.T) {
	type columns = []lp.Column
	type rows = []lp.Row
	for name, c := range map[string]struct {
		problem
		status    lp.Status
		objective float64
	}{
		"empty":       {problem{}, lp.Optimal, 0},
		"no rows":     {problem{columns{column(1, 2, 3), column(-1, 0, 5)}, nil}, lp.Optimal, -3},
		"no columns":  {problem{nil, rows{dense(-1, 1)}}, lp.Optimal, 0},
		"empty row":   {problem{columns{column(1, 0, 1)}, rows{dense(1, 2)}}, lp.Infeasible, 0},
		"open column": {problem{columns{column(1, -inf, 0)}, nil}, lp.Unbounded, 0},
		"zero entry":  {problem{columns{column(1, 0, 9), column(1, 0, 9)}, rows{dense(2, inf, 0, 1)}}, lp.Optimal, 2},
		"wide bounds": {problem{columns{column(-1, -1e12, 1e12), column(0, -1e12, 0.5)},
			rows{dense(-inf, 0.25, 1, -1)}}, lp.Optimal, -0.75},
		"tiny entry": {problem{columns{column(-1, 0, 9), column(0, 0, 1e10)},
			rows{dense(-inf, 0, 1, -5e-10)}}, lp.Optimal, -5},
		"free columns": {problem{columns{column(1, -inf, inf), column(0, -inf, inf)},
			rows{dense(1, inf, 1, 1), dense(3, inf, 1, -1)}}, lp.Optimal, 2},
		"both infeasible": {problem{columns{column(-1, 0, inf), column(-1, 0, inf)},
			rows{dense(1, inf, 1, -1), dense(1, inf, -1, 1)}}, lp.Infeasible, 0},
		"Beale's cycle": {problem{columns{column(-0.75, 0, inf), column(150, 0, inf), column(-0.02, 0, 1), column(6, 0, inf)},
			rows{dense(-inf, 0, 0.25, -60, -0.04, 9), dense(-inf, 0, 0.5, -90, -0.02, 3)}}, lp.Optimal, -0.05},
	} {
		engine := s.load(t, &c.problem)
		status := s.solve(t, &c.problem, engine, name)
		if status != c.status || status == lp.Optimal && math.Abs(engine.Objective()-c.objective) > 1e-9 {
			t.Errorf("%s: status %d at %g, want %d at %g", name, status, engine.Objective(), c.status, c.objective)
		}
	}
	crossed := s.load(t, &problem{columns{column(1, 2, 1)}, rows{dense(0, 5, 1)}})
	if status := crossed.Solve(t.Context(), lp.Limits{}); status != lp.Infeasible {
		t.Errorf("crossed bounds: status %d", status)
	}
}

func (s suite) random(t *testing.T, spread float64) {
	seen := map[lp.Status]int{}
	for seed := range uint64(300) {
		g := newGenerator(seed, spread)
		columns := 1 + g.IntN([]int{5, 30, 120}[seed%3])
		p := g.problem(columns, g.IntN(5*columns), 0.02*float64(seed%2))
		seen[s.solve(t, p, s.load(t, p), "seed", seed)]++
	}
	if seen[lp.Optimal] == 0 || seen[lp.Infeasible] == 0 || seen[lp.Unbounded] == 0 {
		t.Errorf("some outcome never occurred: %v", seen)
	}
}

// large solves a relaxation of a chain of products, cold and then for the bounds of some columns.
func (s suite) large(t *testing.T) {
	const links = 1500
	g, p := newGenerator(1, 0), &problem{}
	for range links + 1 {
		p.columns = append(p.columns, column(g.NormFloat64(), -1, 1))
	}
	for j := range int32(links) {
		product := int32(len(p.columns))
		p.columns = append(p.columns, column(g.NormFloat64(), -inf, inf))
		for _, corner := range [][2]float64{{1, 1}, {-1, -1}, {1, -1}, {-1, 1}} {
			a, b := corner[0], corner[1] // (1 + a·x)(1 + b·y) >= 0
			plane := lp.Row{Index: []int32{j, j + 1, product}, Value: []float64{a, b, a * b}, Lower: -1, Upper: inf}
			p.rows = append(p.rows, plane)
		}
		link := lp.Row{Index: []int32{j, j + 1}, Value: []float64{1, 1}, Lower: -g.Float64(), Upper: g.Float64()}
		p.rows = append(p.rows, link)
	}
	engine := s.load(t, p)
	for probe := range 10 {
		if status := s.solve(t, p, engine, "probe", probe); status != lp.Optimal {
			t.Errorf("probe %d: status %d", probe, status)
		}
		for j := range p.columns {
			p.columns[j].Cost = 0
			engine.SetCost(j, 0)
		}
		j := g.IntN(len(p.columns))
		p.columns[j].Cost = g.NormFloat64()
		engine.SetCost(j, p.columns[j].Cost)
	}
}

// interruptions stops solves after a few pivots, in whichever phase, and changes the LP before going on.
func (s suite) interruptions(t *testing.T) {
	for seed := range uint64(100) {
		g := newGenerator(seed, 0)
		p := g.problem(20, 50, 0)
		engine := s.load(t, p)
		for range g.IntN(5) {
			engine.Solve(t.Context(), lp.Limits{Iterations: 1 + g.IntN(10)})
			g.change(p, engine)
		}
		s.solve(t, p, engine, "seed", seed)
	}
}

func (s suite) changes(t *testing.T) {
	for seed := range uint64(60) {
		g := newGenerator(seed, float64(seed%3))
		columns := 2 + g.IntN(30)
		p := g.problem(columns, 3*columns, 0)
		engine := s.load(t, p)
		for step := range 40 {
			s.solve(t, p, engine, "seed", seed, "step", step)
			for range 1 + g.IntN(3) {
				g.change(p, engine)
			}
		}
	}
}

func feasible(size int) *problem {
	g := newGenerator(1, 0)
	g.open = 0
	return g.problem(size, size, 0)
}

// LoadFeasible gives an empty engine a boxed, feasible LP with this many rows and as many columns.
func LoadFeasible(engine lp.Engine, size int) { feasible(size).load(engine) }

// solved returns such an LP, and an engine that has solved it.
func (s suite) solved(t *testing.T) (*problem, lp.Engine) {
	p := feasible(150)
	engine := s.load(t, p)
	if status := s.solve(t, p, engine); status != lp.Optimal {
		t.Fatalf("status %d", status)
	}
	return p, engine
}

func (s suite) warmStart(t *testing.T) {
	p, engine := s.solved(t)
	basis := engine.Basis()
	expectNoPivot := func(engine lp.Engine, after string) {
		if s.solve(t, p, engine, after); engine.Iterations() != 0 {
			t.Errorf("%d iterations after %s", engine.Iterations(), after)
		}
	}
	expectNoPivot(engine, "no change")
	other := s.load(t, p)
	other.SetBasis(basis)
	expectNoPivot(other, "SetBasis")
	for i, row := range p.rows {
		engine.ReplaceRow(i, row)
	}
	expectNoPivot(engine, "replacing each row by itself")
	slack, drop := slices.Index(basis.Rows, lp.Basic), make([]bool, len(p.rows))
	row := p.rows[slack]
	drop[slack], p.rows = true, slices.Delete(p.rows, slack, slack+1)
	engine.DeleteRows(drop)
	expectNoPivot(engine, "deleting a basic row")
	p.rows = append(p.rows, row)
	engine.AddRows([]lp.Row{row})
	expectNoPivot(engine, "adding a row that holds")
}

func (s suite) limits(t *testing.T) {
	p, reference := s.solved(t)
	optimum := reference.Objective()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		ctx    context.Context
		limits lp.Limits
		status lp.Status
	}{
		"iterations":  {t.Context(), lp.Limits{Iterations: 3}, lp.Interrupted},
		"context":     {ended, lp.Limits{}, lp.Interrupted},
		"low cutoff":  {t.Context(), lp.Limits{HasCutoff: true, Cutoff: optimum - 20}, lp.Cutoff},
		"high cutoff": {t.Context(), lp.Limits{HasCutoff: true, Cutoff: optimum + 1}, lp.Optimal},
	} {
		engine := s.load(t, p)
		status := engine.Solve(c.ctx, c.limits)
		if status != c.status || len(engine.Duals()) != len(p.rows) {
			t.Errorf("%s: status %d with %d duals, want status %d", name, status, len(engine.Duals()), c.status)
		}
		if c.limits.Iterations > 0 && engine.Iterations() > c.limits.Iterations {
			t.Errorf("%s: took %d", name, engine.Iterations())
		}
		if bound := p.bound(engine.Duals(), 1); status == lp.Cutoff && bound < c.limits.Cutoff-tolerance {
			t.Errorf("%s: the duals prove %g, below the cutoff %g", name, bound, c.limits.Cutoff)
		}
		s.solve(t, p, engine, "resumed after", name)
	}
}

func (s suite) notANumber(t *testing.T) {
	p := &problem{[]lp.Column{column(1, 0, 4), column(1, 0, 4)}, []lp.Row{dense(1, inf, 1, 2)}}
	for name, spoil := range map[string]func(lp.Engine){
		"cost":           func(e lp.Engine) { e.SetCost(0, math.NaN()) },
		"bound":          func(e lp.Engine) { e.SetColumnBounds(0, math.NaN(), 1) },
		"entry":          func(e lp.Engine) { e.ReplaceRow(0, dense(1, inf, math.NaN(), 2)) },
		"infinite entry": func(e lp.Engine) { e.ReplaceRow(0, dense(1, inf, inf, 2)) },
	} {
		engine := s.load(t, p)
		spoil(engine)
		if status := engine.Solve(t.Context(), lp.Limits{}); status != lp.Failed {
			t.Errorf("%s: status %d, want Failed", name, status)
		}
		engine.SetCost(0, 1)
		engine.SetColumnBounds(0, 0, 4)
		engine.ReplaceRow(0, p.rows[0])
		s.solve(t, p, engine, "mended", name)
	}
}
