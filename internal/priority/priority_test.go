package priority

import (
	"math/rand/v2"
	"slices"
	"testing"
)

type number int

func (a number) Before(b number) bool { return a < b }

func TestTheLeastItemLeavesFirst(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var queue Queue[number]
	var held []number
	for range 2000 {
		if len(held) == 0 || random.IntN(5) < 3 {
			item := number(random.IntN(100))
			queue.Push(item)
			held = append(held, item)
			continue
		}
		slices.Sort(held)
		if got := queue.Pop(); got != held[0] {
			t.Fatalf("got %d, want %d", got, held[0])
		}
		held = held[1:]
	}
}
