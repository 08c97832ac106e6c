package bnb

import (
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
)

// TestDepthFirstKeepsFewNodesAndLosesNone searches a whole random tree with two workers in turn.
func TestDepthFirstKeepsFewNodesAndLosesNone(t *testing.T) {
	const depth = 12
	for _, depthFirst := range []bool{false, true} {
		random := rand.New(rand.NewPCG(1, 1))
		f := frontier{queue: queue{{}}, dives: make([][]*node, 2), depthFirst: depthFirst}
		leaves, most := 0, 0
		for turn := 0; f.size() > 0; turn++ {
			least, n := f.bound(), f.take(turn%2, depth+1)
			switch {
			case n == nil:
			case n.bound < least:
				t.Fatalf("the bound was %v with a node at %v", least, n.bound)
			case n.depth == depth:
				leaves++
			default:
				child := func() *node { return &node{parent: n, depth: n.depth + 1, bound: n.bound + random.Float64()} }
				f.put(turn%2, []*node{child(), child()})
			}
			most = max(most, f.size())
		}
		if leaves != 1<<depth || (most <= 2*(depth+1)) != depthFirst {
			t.Errorf("depth first = %v: %d leaves, and at most %d open nodes", depthFirst, leaves, most)
		}
	}
}

func TestAMemoryLimitChangesOnlyTheOrder(t *testing.T) {
	runtime.GC() // so that the live heap is known
	m := models.Read(t, "traps/disguised_splitter")
	free := Solve(t.Context(), problemOf(m), Options{NodeLimit: 1000})
	tight := Solve(t.Context(), problemOf(m), Options{NodeLimit: 1000, MemoryLimit: 1})
	if free.DepthFirst || !tight.DepthFirst || tight.Open >= free.Open || tight.Bound > free.Best {
		t.Errorf("without a limit %+v, and with one %+v", free.Progress, tight.Progress)
	}
}
