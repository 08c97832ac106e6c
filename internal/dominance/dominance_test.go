package dominance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/presolve"
	"github.com/grcfind/grcfind/symbolic"
)

func TestWhatIsOrdered(t *testing.T) {
	for name, c := range map[string]struct {
		model *model.Model
		want  string
	}{
		"three circles": {planted.Written("a[0,1] b[0,1] c[0,1] u[0,2] v[0,2] w[0,2]", "min a + b + c",
			"(a - b)^2 + (u - v)^2 >= 1", "(a - c)^2 + (u - w)^2 >= 1", "2 <= 2*(c - b)^2 + 2*(w - v)^2"),
			"[{[1] [2]} {[0] [1]}]"},
		"a ring": {planted.Written("a[0,1] b[0,1] c[0,1]", "min a*b^2 + b*c^2 + c*a^2"), "[{[0] [1]} {[0] [2]}]"},
		"two machines": {planted.Written("a:binary b:binary c:binary d:binary", "min a*c + b*d", "a + b == 1", "c + d <= 1"),
			"[{[0 2] [1 3]}]"},
		"other bounds":    {planted.Written("a[0,1] b[0,2]", "min -a*b"), "[]"},
		"other weights":   {planted.Written("a[0,1] b[0,1]", "min -a*b", "a + 1.0000000001*b <= 1"), "[]"},
		"a hidden domain": {planted.Written("a[0,1] b[0,1]", "min a + b + 0*log(b - 0.5)"), "[]"},
	} {
		s := model.NewSystem(c.model)
		domains, _ := domainsOf(s)
		if got := fmt.Sprint(comparisons(t.Context(), s, domains)); got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
}

// gridModel has a matrix of variables. Its terms are summed over shifts of the rows, the columns or both, and a few are
// not.
func gridModel(random *rand.Rand) *model.Model {
	rows, columns := 2, 2+random.IntN(2)
	kind := []string{":binary", ":binary", ":integer[0,2]", "[0,1]", "[0,2]", "[0,2]"}[random.IntN(6)]
	if !strings.HasPrefix(kind, ":") {
		columns = 2 // the grid is finer
	}
	var names []string
	for j := range rows * columns {
		names = append(names, fmt.Sprint("x", j, kind))
	}
	images := func() (terms []string) {
		a, b, weight := random.IntN(len(names)), random.IntN(len(names)), random.IntN(7)-3
		form := []string{"(%d)*x%d*x%d", "(%d)*(x%d - x%d)^2", "(%d)*(x%d + 2*x%d)", "(%d)*x%d^2*x%d"}[random.IntN(4)]
		for i := range rows - random.IntN(4)/3 {
			for k := range columns - random.IntN(12)/11 {
				shifted := func(j int) int { return (j/columns+i)%rows*columns + (j+k)%columns }
				terms = append(terms, fmt.Sprintf(form, weight, shifted(a), shifted(b)))
			}
		}
		return terms
	}
	var constraints []string
	if limit := random.IntN(4); random.IntN(3) == 0 {
		for _, term := range images() {
			constraints = append(constraints, fmt.Sprint(term, " <= ", limit))
		}
	}
	objective := "min " + strings.Join(append(images(), images()...), " + ")
	return planted.Written(strings.Join(names, " "), objective, constraints...)
}

// leastOnGrid returns the least objective over the feasible points whose coordinates are in the list.
func leastOnGrid(s *model.System, values []float64) float64 {
	least, x := math.Inf(1), make([]float64, len(s.Variables))
	m := &model.Model{Variables: s.Variables, Objective: &model.Objective{Expr: s.Ring.Expr(s.Objective)}}
	for _, row := range s.Rows {
		body := s.Ring.Expr(row.Body)
		m.Constraints = append(m.Constraints, model.Constraint{Body: body, Lower: row.Lower, Upper: row.Upper})
	}
	var fill func(j int)
	fill = func(j int) {
		if j == len(x) {
			if value := symbolic.Evaluate(m.Objective.Expr, x); value < least && planted.Violation(m, x) < 1e-9 {
				least = value
			}
			return
		}
		lower, upper := s.Variables[j].Range()
		for _, x[j] = range values {
			if lower.Below() <= x[j] && x[j] <= upper.Above() {
				fill(j + 1)
			}
		}
	}
	fill(0)
	return least
}

func TestAnOptimumStays(t *testing.T) {
	found := map[string]int{}
	for seed := range uint64(500) {
		m := gridModel(rand.New(rand.NewPCG(seed, 1)))
		statistics := plugin.NewStatistics([]string{}, true)
		ctx := plugin.With(t.Context(), statistics)
		reduced := presolve.Run(plugin.With(ctx, plugin.NewStatistics(allPlugins(), false)), m).Reduce()
		values := []float64{0, 0.5, 1, 2}
		want := leastOnGrid(model.NewSystem(m), values)
		if got := leastOnGrid(Reduce(ctx, model.NewSystem(m), reduced), values); got != want {
			t.Errorf("seed %d: the least value is %v, and %v after the reductions", seed, want, got)
		}
		for _, totals := range statistics.Totals() {
			found[totals.Name] += min(1, int(totals.Found))
		}
	}
	for _, r := range reductions.Enabled(t.Context()) {
		if found[r.Name] < 5 {
			t.Errorf("%s acted on only %d models", r.Name, found[r.Name])
		}
	}
}

func allPlugins() (names []string) {
	for _, p := range plugin.All() {
		names = append(names, p.Name)
	}
	return names
}
