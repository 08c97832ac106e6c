package cuts_test

import (
	"context"
	"math"
	"testing"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax/internal/cuts"
	"github.com/grcfind/grcfind/relax/internal/program"
	"github.com/grcfind/grcfind/relax/internal/relaxtest"
	"github.com/grcfind/grcfind/relax/lp"
)

// closure returns the LP's value once no separator finds a cut.
func closure(ctx context.Context, p *program.Program) float64 {
	s := cuts.New(p)
	for range 200 {
		p.Run(ctx, lp.Limits{})
		p.TakePoint()
		p.TakeDuals()
		if added, _ := s.Separate(ctx, cuts.Round{Tolerance: cuts.CutTolerance}); added == 0 {
			break
		}
	}
	return p.Engine.Objective() / p.CostScale
}

func TestEachSeparatorIsNeededSomewhere(t *testing.T) {
	for _, c := range []struct {
		separator, variables, objective string
		rows                            []string
		want                            float64
	}{
		{"envelopes", "x[0,4] y[0,4]", "max x*y", []string{"x + y <= 4"}, -8},
		{"cones", "c[1,1] v[0,9] w[0,9]", "min v + 4*w", []string{"c^2 <= v*w"}, 4},
	} {
		without := plugin.With(t.Context(), plugin.NewStatistics([]string{c.separator}, false))
		got := closure(t.Context(), relaxtest.Program(c.variables, c.objective, c.rows...))
		weaker := closure(without, relaxtest.Program(c.variables, c.objective, c.rows...))
		if math.Abs(got-c.want) > 1e-5 || weaker > c.want-1e-2 {
			t.Errorf("%s: %v with it and %v without, want %v", c.separator, got, weaker, c.want)
		}
	}
}
