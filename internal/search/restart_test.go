package search

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax/lp/simplex"
	"github.com/grcfind/grcfind/rules"
)

// cliqueProgram is Motzkin and Straus's on a random graph. Only the products of its row close much of the gap, and
// those bring new terms.
func cliqueProgram(t *testing.T, seed uint64) *model.Model {
	const vertices = 16
	random := rand.New(rand.NewPCG(seed, 1))
	var weights, edges []string
	for i := range vertices {
		weights = append(weights, fmt.Sprint("x", i))
		for j := range i {
			if random.IntN(2) == 0 {
				edges = append(edges, fmt.Sprintf("x%d*x%d", i, j))
			}
		}
	}
	return models.Parse(t, fmt.Sprintf("min -(%s); 0 <= %s <= 1; %s <= 1",
		strings.Join(edges, " + "), strings.Join(weights, ", "), strings.Join(weights, " + ")))
}

// The first discovery keeps no row here. The clock is a fake one, on which each report of progress takes a minute.
func TestAStalledSearchRestartsWithMoreRows(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := cliqueProgram(t, 0)
		r := Run(t.Context(), m, model.NewSystem(m), Options{
			Tree: bnb.Options{Engine: simplex.New, Threads: 1}, Rules: &rules.Set{},
			Proposing: func() {}, Progress: func(bnb.Progress) { time.Sleep(time.Minute) },
		})
		clique := 1 / (1 + 2*r.Best)                              // the size of the largest one
		endsAtNewRoot := bits.OnesCount64(uint64(r.Nodes-1)) == 1 // a tree is given up when its nodes have doubled
		if r.Status != bnb.Optimal || math.Abs(clique-math.Round(clique)) > 0.01 || r.Rows == 0 || !endsAtNewRoot {
			t.Errorf("status %d with a clique of %g, after %d nodes with %d rows", r.Status, clique, r.Nodes, r.Rows)
		}
	})
}
