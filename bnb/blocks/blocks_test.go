package blocks

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/relax/lp/simplex"
)

// plant returns a model of several stages. Each makes an amount on some units, at a concave cost, and the given rows
// say how much. In them, MADE stands for that amount, @ for the stage's number and # for the next.
func plant(stages, units int, variables, stageVariables, lastRow string, stageRows ...string) bnb.Problem {
	var costs, rows []string
	for t := range stages {
		var made []string
		for u := range units {
			x, y := fmt.Sprintf("x%d_%d", t, u), fmt.Sprintf("y%d_%d", t, u)
			variables += fmt.Sprintf(" %s[0,1] %s[0,1]", x, y)
			made, costs = append(made, x), append(costs, fmt.Sprintf("%g*%s - 2*%s^2", 3+0.3*float64(u)+0.01*float64(t%3), x, y))
			rows = append(rows, fmt.Sprintf("%s <= %s", y, x), fmt.Sprintf("%s + x%d_%d <= 2", y, t, (u+1)%units))
		}
		written := strings.NewReplacer("MADE", strings.Join(made, " + "), "@", fmt.Sprint(t), "#", fmt.Sprint(t+1))
		variables += " " + written.Replace(stageVariables)
		for _, row := range stageRows {
			rows = append(rows, written.Replace(row))
		}
	}
	m := planted.Written(variables, "min "+strings.Join(costs, " + "), append(rows, lastRow)...)
	return bnb.Problem{Model: m, System: model.NewSystem(m)}
}

// periods are joined by a small store, and by a limit on one unit over all periods.
func periods(n int) bnb.Problem {
	var total []string
	for t := range n {
		total = append(total, fmt.Sprintf("x%d_0 + x%d_1 + x%d_2 + x%d_3 + x%d_4", t, t, t, t, t))
	}
	limit := strings.Join(total, " + ") + fmt.Sprint(" <= ", 3*n)
	return plant(n, 16, "s0[0,0]", "s#[0,0.01]", limit, "s# == s@ + MADE - 2.5")
}

// scenarios share one decision.
func scenarios(n int) bnb.Problem {
	return plant(n, 8, "size[2.4,2.6]", "", "size >= 2.45", "MADE >= size")
}

func decomposed(t *testing.T, p bnb.Problem) (*decomposition, float64) {
	r := relax.New(p.System, relax.Options{})
	defer r.Close()
	return decompose(t.Context(), p, r.AppendRanges(nil), simplex.New, 2), r.Solve(t.Context()).Bound
}

func TestBlocksAreFoundFromTheRows(t *testing.T) {
	for name, c := range map[string]struct {
		problem       bnb.Problem
		blocks, links int
	}{
		"periods":   {periods(6), 6, 6},
		"scenarios": {scenarios(7), 7, 7},
		"too few":   {scenarios(2), 0, 0},
	} {
		blocks, links := 0, 0
		if d, _ := decomposed(t, c.problem); d != nil {
			blocks, links = len(d.blocks)-1, len(d.links) // the last holds the odds and ends
		}
		if blocks != c.blocks || links != c.links {
			t.Errorf("%s: %d blocks and %d links, want %d and %d", name, blocks, links, c.blocks, c.links)
		}
	}
}

func TestAnyPricesGiveABoundAndTheBestAGoodOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, p := range map[string]bnb.Problem{"periods": periods(4), "scenarios": scenarios(4)} {
		best := bnb.Solve(t.Context(), p, bnb.Options{}).Best
		d, root := decomposed(t, p)
		for range 6 {
			d.round(t.Context(), best-root, 1e9)
		}
		if d.bound > best || d.bound < root+(best-root)/20 {
			t.Errorf("%s: the blocks give %v, the root %v and the optimum is %v", name, d.bound, root, best)
		}
		for range 4 {
			for k := range d.bundle.trial {
				d.bundle.trial[k] = random.NormFloat64() * math.Pow(10, -2*random.Float64())
			}
			if d.round(t.Context(), best-root, 1e9); d.bound > best {
				t.Errorf("%s: random prices give %v, above the optimum %v", name, d.bound, best)
			}
		}
	}
}

func TestBlocksFinishASearchThatTheTreeCannot(t *testing.T) {
	const stages = 40
	p := plant(stages, 8, "size[2.5,3]", "", "size >= 2.5", "MADE == 2.5", "x@_0 + x@_4 + x@_5 + x@_6 <= size")
	r := bnb.Solve(t.Context(), p, bnb.Options{Gap: 0.01, NodeLimit: 1e6, Lift: Lift(p, nil, 1)})
	least := 0.0
	for stage := range stages { // two units run in full, and one by half
		least += 1 + 1.3 + 1.3 + 0.025*float64(stage%3)
	}
	if r.Status != bnb.Optimal || r.Open == 0 || r.Bound > least || r.Bound < 0.98*least {
		t.Errorf("got %v with %+v, and the optimum is %v", r.Status, r.Progress, least)
	}
}
