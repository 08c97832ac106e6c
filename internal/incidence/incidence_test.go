package incidence

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

func TestAroundFollowsAChain(t *testing.T) {
	m := planted.Written("a b c d e", "min a + b + c + d + e", "c + d <= 1", "a + b <= 1", "b*c <= 1")
	g := New(model.NewSystem(m), 5, 3)
	if order := g.Around(3, rand.New(rand.NewPCG(1, 1))); !slices.Equal(order, []int{3, 2, 1, 0, 4}) {
		t.Errorf("got %v", order)
	}
}

func TestACoverLeavesEachTermLinear(t *testing.T) {
	for seed := range uint64(100) {
		m, _ := planted.Generate(seed)
		s := model.NewSystem(m)
		cover := New(s, len(s.Variables), len(s.Rows)).Cover(rand.New(rand.NewPCG(seed, 1)))
		isFixed := func(j int) bool { return s.Variables[j].Type != model.Continuous || slices.Contains(cover, j) }
		for _, row := range append(s.Rows, model.Row{Body: s.Objective}) {
			for _, term := range row.Body {
				degree := 0
				for _, f := range s.Ring.Factors(term.Mono) {
					free := len(slices.DeleteFunc(VariablesOf(s.Ring, s.Ring.PolyOf(f.Atom)), isFixed))
					if degree += free * int(f.Power); s.Ring.Info(f.Atom).Kind != symbolic.VariableAtom {
						degree += free
					}
				}
				if degree > 1 {
					t.Fatalf("seed %d: the cover %v leaves a term of %s nonlinear", seed, cover, row.Name)
				}
			}
		}
	}
}
