package hunt

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/internal/testkit/faultylp"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof/compare"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/simplex"
	"github.com/grcfind/grcfind/rules"
	"github.com/grcfind/grcfind/symbolic"
)

func TestEachKindOfFalseAnswerIsCaught(t *testing.T) {
	m, point := planted.Pool.Generate(1, planted.Plain)
	c, value := Case{Model: m, Points: [][]float64{point}}, symbolic.Evaluate(m.Objective.Expr, point)
	beyond := value + 1e-4
	if m.Objective.Maximize {
		beyond = value - 1e-4
	}
	name := m.Variables[0].Name
	for want, spoil := range map[string]func(*grcfind.Analysis){
		"called infeasible": func(a *grcfind.Analysis) { a.Status = grcfind.StatusInfeasible },
		"the bound after":   func(a *grcfind.Analysis) { a.RootBound.After = &beyond },
		"cuts off": func(a *grcfind.Analysis) {
			a.Constraints[0].Expr = fmt.Sprintf("%s >= %g", name, point[0]+1e-6)
		},
		"out of its bounds": func(a *grcfind.Analysis) { a.Variables[0].Upper = new(-1e-6) },
		"stronger.nl":       func(a *grcfind.Analysis) { a.Strengthened.Variables[0].Upper = model.Bound{} },
	} {
		a, err := c.Analyze(context.Background(), grcfind.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if spoil(a); !strings.Contains(fmt.Sprint(c.CheckAnalysis(a)), want) {
			t.Errorf("got %v, want %q", c.CheckAnalysis(a), want)
		}
	}
	for want, spoil := range map[string]func(*grcfind.Solution){
		"called infeasible": func(s *grcfind.Solution) { s.Status = grcfind.StatusInfeasible },
		"called optimal":    func(s *grcfind.Solution) { s.Status, s.Bound = grcfind.StatusOptimal, nil },
		"the root bound":    func(s *grcfind.Solution) { s.RootBound = &beyond },
		"is infeasible by":  func(s *grcfind.Solution) { s.Values[name] = -1 },
		"and reports":       func(s *grcfind.Solution) { *s.Objective += 1e-9 * max(1, math.Abs(*s.Objective)) },
	} {
		s, err := c.Solve(context.Background(), grcfind.SolveOptions{NodeLimit: 5})
		if err != nil {
			t.Fatal(err)
		}
		if spoil(s); !strings.Contains(fmt.Sprint(c.CheckSolution(s)), want) {
			t.Errorf("got %v, want %q", c.CheckSolution(s), want)
		}
	}
}

func TestAdmittedPointIsFeasible(t *testing.T) {
	m, point := planted.Pool.Generate(7, planted.Plain)
	c := Case{Model: m, Points: [][]float64{point}}
	moved := slices.Clone(c.Points[0])
	for j := range moved {
		moved[j] -= 1e-3
	}
	wide := c.Admitting(moved)
	if planted.Violation(c.Model, moved) == 0 || planted.Violation(wide.Model, wide.Points[len(c.Points)]) > 0 {
		t.Error("the model was not widened to the point")
	}
}

func TestLyingEngineFalsifiesNothing(t *testing.T) {
	set, err := rules.Load("")
	if err != nil {
		t.Fatal(err)
	}
	ctx := context.Background()
	seeds := []uint64{165, 1042} // here duals of the wrong length follow a ray
	for seed := range uint64(60) {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		c, o := Generate(seed), discovery.Options{Engine: faultylp.New(seed)}
		if len(c.Model.Variables) <= 8 {
			o.Goal = discovery.TightestBound
		}
		findings := discovery.Propose(ctx, c.Model, set, simplex.New, false)
		outcome := findings.Select(ctx, o)
		stronger, certificate := findings.Strengthen(nil)
		system, products := findings.System()
		problem := bnb.Problem{Model: c.Model, System: system, Products: products}
		result := bnb.Solve(ctx, problem, bnb.Options{Engine: o.Engine, NodeLimit: 10})
		err := errors.Join(
			compare.Models(c.Model, stronger, certificate), c.CheckBound("the bound after", outcome.After),
			c.CheckBound("the search's bound", result.Bound),
		)
		if err != nil || outcome.Infeasible {
			t.Errorf("seed %d: %+v: %v", seed, outcome, err)
		}
	}
}

// brittle panics in the n-th solve of any clone.
type brittle struct {
	lp.Engine
	left  *atomic.Int32
	clone bool
}

func (b *brittle) SetBasis(basis lp.Basis) {
	b.clone = true
	b.Engine.SetBasis(basis)
}

func (b *brittle) Solve(ctx context.Context, limits lp.Limits) lp.Status {
	if b.clone && b.left.Add(-1) == 0 {
		panic("broken engine")
	}
	return b.Engine.Solve(ctx, limits)
}

func TestPanicOnAnotherThreadReachesTheCaller(t *testing.T) {
	water, _ := planted.WaterNetwork(1, 4)
	for name, m := range map[string]*model.Model{"tightening": water, "the tree": hardToSearch()} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if fault := recover(); !strings.HasPrefix(fmt.Sprint(fault), "broken engine") {
					t.Errorf("the caller saw %v", fault)
				}
			}()
			left := new(atomic.Int32)
			left.Store(2)
			engine := func() lp.Engine { return &brittle{Engine: simplex.New(), left: left} }
			problem := bnb.Problem{Model: m, System: model.NewSystem(m)}
			bnb.Solve(context.Background(), problem, bnb.Options{Engine: engine, Threads: 3})
		})
	}
}

// hardToSearch asks to split three lists of numbers evenly at once, which takes a tree of any LP-based search.
func hardToSearch() *model.Model {
	m, random := &model.Model{}, rand.New(rand.NewPCG(1, 1))
	for j := range 20 {
		m.Variables = append(m.Variables, model.Variable{Name: fmt.Sprint("b", j), Type: model.Binary})
	}
	for i := range 3 {
		var terms []*symbolic.Expr
		total := int64(0)
		for j := range m.Variables {
			weight := 1 + random.Int64N(99)
			terms, total = append(terms, symbolic.Product(symbolic.Const(symbolic.Int(weight)), symbolic.Var(j))), total+weight
		}
		half := model.At(symbolic.Int(total / 2))
		row := model.Constraint{Name: fmt.Sprint("half", i), Body: symbolic.Sum(terms...), Lower: half, Upper: half}
		m.Constraints = append(m.Constraints, row)
	}
	return m
}
