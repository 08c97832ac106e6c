package relax_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/faultylp"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/simplex"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// slack allows for the rounding of a planted point to doubles.
func slack(x float64) float64 { return 1e-9 * max(1, math.Abs(x)) }

// checkPlanted solves and tightens in ever smaller boxes around a planted point, and then in the whole box again.
func checkPlanted(ctx context.Context, t *testing.T, seed uint64, o relax.Options) {
	m, point := planted.Generate(seed)
	s := model.NewSystem(m)
	o.ForSearch = seed%4 > 0
	r := relax.New(s, o)
	defer r.Close()
	value := symbolic.Evaluate(m.Minimand(), point)
	check := func(stage string) {
		t.Helper()
		if result := r.Root(ctx, relax.RootOptions{Rounds: 1}); result.Infeasible || result.Bound > value+100*slack(value) {
			t.Fatalf("seed %d, %s: %+v cuts off the value %v", seed, stage, result, value)
		}
		r.TightenByCosts()
		for i, x := range r.AppendRanges(nil) {
			if point[i] < x.Lo-slack(x.Lo) || point[i] > x.Hi+slack(x.Hi) {
				t.Fatalf("seed %d, %s: %s = %v is outside %v", seed, stage, m.Variables[i].Name, point[i], x)
			}
		}
	}
	if o.ForSearch {
		r.Solve(ctx)
		r.Probe(ctx, 1e7)
		r.Refine(ctx, relax.Effort{Rounds: 5, Patience: 5, Age: 2, SearchRounds: 5, AtRoot: true})
	}
	var whole relax.Snapshot
	r.Save(&whole)
	random := rand.New(rand.NewPCG(seed, 1))
	for i, x := range point { // a box elsewhere leaves estimators behind that are false at the point
		if i%3 == int(seed%3) {
			r.Restrict(s.Ring.Variable(i), interval.Interval{Lo: x + 0.05*math.Abs(x), Hi: math.Inf(1)})
		}
	}
	r.Solve(ctx)
	r.Restore(&whole)
	check("whole box")
	r.SetCutoff(value + 1e-3*max(1, math.Abs(value)))
	for _, radius := range []float64{1, 1e-2} {
		for i, x := range point {
			reach := radius * max(1, math.Abs(x))
			around := interval.Interval{Lo: x - reach*random.Float64() - slack(x), Hi: x + reach*random.Float64() + slack(x)}
			r.Restrict(s.Ring.Variable(i), around)
		}
		check("small box")
	}
}

func TestNoPlantedPointIsCutOff(t *testing.T) {
	for seed := range uint64(200) {
		checkPlanted(t.Context(), t, seed, relax.Options{Threads: 1 + int(seed%5/4)})
	}
}

func TestALyingEngineFalsifiesNothing(t *testing.T) {
	for seed := range uint64(200) {
		checkPlanted(t.Context(), t, seed, relax.Options{Engine: faultylp.New(seed)})
	}
}

// strict is an engine that calls every LP infeasible, with the given ray.
type strict struct {
	lp.Engine
	ray []float64
}

func (strict) Solve(context.Context, lp.Limits) lp.Status { return lp.Infeasible }
func (s strict) Ray() []float64                           { return s.ray }

func TestARayMustHaveAMargin(t *testing.T) {
	for miss, want := range map[string]bool{"0.00000001": false, "0.001": true} {
		m := planted.Written("x y", "min x", "x - y >= 0", "y - x >= "+miss)
		r, _ := relaxed(t, m, relax.Options{Engine: func() lp.Engine { return strict{simplex.New(), []float64{1, 1}} }})
		if got := r.Solve(t.Context()); got.Infeasible != want {
			t.Errorf("rows that miss each other by %s gave %+v", miss, got)
		}
	}
}
