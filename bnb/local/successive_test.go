package local

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/relax/lp/simplex"
)

func TestSuccessiveLPsSolveAPool(t *testing.T) {
	s := New(models.Read(t, "pooling/haverly2_p"), simplex.New)
	best := math.Inf(1)
	for range 8 {
		r := s.begin(t.Context(), nil, nil, 1)
		if !r.isSmooth() {
			t.Fatal("there are no derivatives")
		}
		r.solveBySuccessiveLPs(r.randomPoint())
		best = min(best, r.merit)
	}
	if math.Abs(best+600) > 1 {
		t.Errorf("got %g, want -600", best)
	}
}

func TestPolishingZeroesNoiseButKeepsSmallValues(t *testing.T) {
	m := planted.Written("f[0,9] g[0,9] c[0,1] h[0,1] k[0,1]", "min f", "f*c == g", "g <= 0", "h*k == 1e-14", "k + c == 1")
	point, feasible := New(m, nil).Check([]float64{3e-10, 1e-10, 0.5, 2.1e-14, 0.5})
	if x := point.X; !feasible || x[0] != 0 || x[1] != 0 || math.Abs(x[3]*x[4]/1e-14-1) > 1e-6 {
		t.Errorf("got %v (%v)", x, feasible)
	}
}

// The long row is slack at the start, so it stays out of the first LP, and it binds at the optimum.
func TestAWaitingRowJoinsTheLPOnceItIsViolated(t *testing.T) {
	var declared, flows []string
	for i := range longRow {
		declared, flows = append(declared, fmt.Sprintf("f%d[0,1]", i)), append(flows, fmt.Sprint("f", i))
	}
	total := strings.Join(flows, " + ")
	m := planted.Written(strings.Join(declared, " "), "max "+total, total+" <= 7")
	r := New(m, simplex.New).begin(t.Context(), nil, nil, 1)
	if !r.isSmooth() {
		t.Fatal("there are no derivatives")
	}
	start := make([]float64, longRow)
	p := r.newTangentLP(start, 1)
	waited := len(p.waiting)
	if point, feasible := r.Check(p.step(start, r.box.Variables())); waited != 1 || !feasible || point.Objective != -7 {
		t.Errorf("%d rows waited, and the step gives %v (%v)", waited, point, feasible)
	}
}
