package relax_test

import (
	"context"
	"math"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

func TestRowsComeAndGo(t *testing.T) {
	s := model.NewSystem(models.Read(t, "ex1_separation.by-hand"))
	own := len(models.Read(t, "ex1_separation").Constraints)
	balances := s.Rows[own:]
	s.Rows = s.Rows[:own]
	r := relax.New(s, relax.Options{})
	defer r.Close()
	plain := r.Solve(t.Context()).Bound
	untouched := r.Clone()
	defer untouched.Close()

	ids := r.AddRows(balances)
	if got := r.Solve(t.Context()).Bound; !near(got, -652.026, 1e-5) {
		t.Errorf("bound %v with the balances", got)
	}
	if r.Dual(ids[0])+r.Dual(ids[1]) <= 0 {
		t.Error("the balances have no multiplier")
	}
	if got := untouched.Solve(t.Context()).Bound; !near(got, plain, 1e-9) {
		t.Errorf("the clone's bound moved from %v to %v", plain, got)
	}
	r.RemoveRows(ids)
	if got := r.Solve(t.Context()).Bound; !near(got, plain, 1e-6) || r.Dual(ids[0]) != 0 {
		t.Errorf("bound %v without the balances, want %v", got, plain)
	}
}

func TestAnAddedCone(t *testing.T) {
	r, s := relaxed(t, planted.Written("x[0,4] y[0,4] c[1,]", "min x + y"), relax.Options{})
	r.Solve(t.Context())
	ring := s.Ring
	atom := ring.Variable(2)
	c, xy := ring.PolyOf(atom), ring.Mul(ring.PolyOf(0), ring.PolyOf(1))
	ids := r.AddRows([]model.Row{{Body: ring.Mul(c, c).Sub(xy), Upper: model.At(symbolic.Int(0))}})
	if got := r.Solve(t.Context()).Bound; !near(got, 2, 1e-5) || r.Dual(ids[0]) <= 0 {
		t.Errorf("bound %v and multiplier %v", got, r.Dual(ids[0]))
	}
	if value, ok := r.Value(ring.MonoOf(atom)); !ok || !near(value, 1, 1e-6) || len(r.Point()) != 3 {
		t.Errorf("the cone's variable has the value %v, %v", value, ok)
	}
	cube := ring.MulMono(xy[0].Mono, ring.MonoOf(0))
	if _, ok := r.Value(cube); ok || r.Range(cube).Hi != 64 {
		t.Errorf("x^2*y is not lifted, yet has a value or the range %v", r.Range(cube))
	}
}

func TestProductsFollowTheBox(t *testing.T) {
	r, s := relaxed(t, planted.Written("x[0,4] y[0,4]", "max x*y", "x + y <= 4"), relax.Options{})
	room := symbolic.Constant(symbolic.Int(4)).Sub(s.Ring.PolyOf(0)).Sub(s.Ring.PolyOf(1))
	r.AddProducts([]relax.Product{{Row: room, Variable: 0}})
	var whole relax.Snapshot
	r.Save(&whole)
	r.Restrict(0, interval.Interval{Lo: 3, Hi: 4})
	if got := r.Solve(t.Context()).Bound; !near(got, -3, 1e-6) {
		t.Errorf("bound %v for x >= 3", got)
	}
	r.Restore(&whole)
	if got := r.Solve(t.Context()).Bound; !near(got, -4, 1e-5) {
		t.Errorf("bound %v on the whole box, where McCormick's rows give -8", got)
	}
}

func TestPropagationTakesOutCommonFactors(t *testing.T) {
	r, s := relaxed(t, planted.Written("x y[1,2] z[1,2] u", "", "x^2 - 2*x <= 3", "-8 <= u*y + u*z <= 8"), relax.Options{})
	for atom, want := range map[symbolic.Atom]interval.Interval{0: {Lo: -1, Hi: 3}, 3: {Lo: -4, Hi: 4}} {
		if got := r.Range(s.Ring.MonoOf(atom)); got != want {
			t.Errorf("variable %d lies in %v, want %v", atom, got, want)
		}
	}
}

func TestTighteningAgainstACutoff(t *testing.T) {
	for threads := 1; threads <= 2; threads++ {
		r, _ := relaxed(t, models.Read(t, "ex7_water_3x3.by-hand"), relax.Options{Threads: threads})
		before := r.Solve(t.Context()).Bound
		narrowed := r.Tighten(t.Context(), relax.TightenOptions{HasCutoff: true, Cutoff: 395000})
		if after := r.Solve(t.Context()).Bound; narrowed == 0 || after <= before || after > 394863 {
			t.Errorf("%d threads: %d ranges narrowed, and the bound went from %v to %v", threads, narrowed, before, after)
		}
		r.SetCutoff(0)
		if got := r.Solve(t.Context()); got != (relax.Result{Bound: 0}) {
			t.Errorf("%+v below a cutoff that nothing reaches", got)
		}
	}
}

func TestAnEndedContextLeavesAValidBound(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r, _ := relaxed(t, models.Read(t, "ex1_separation"), relax.Options{})
	if got := r.Root(ctx, relax.RootOptions{Rounds: 9}); got.Bound > -816.7 || math.IsInf(got.Bound, 0) || r.HasPoint() {
		t.Errorf("%+v, want the bound of propagation alone", got)
	}
}
