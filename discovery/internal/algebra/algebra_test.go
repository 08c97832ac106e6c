package algebra

import (
	"slices"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
)

func TestCircuitsAreMinimalDependentSets(t *testing.T) {
	l := models.Ledger(t, "0 <= a, b, c, d <= 1")
	var vectors []Vector
	for _, text := range []string{"a + b", "d", "b/3 - c", "a + 3*c"} {
		vectors = append(vectors, VectorOf(models.Poly(t, l, text)))
	}
	circuits := Circuits(vectors, new(1000))
	if len(circuits) != 1 || !slices.Equal(circuits[0], []int{0, 2, 3}) {
		t.Errorf("got %v", circuits)
	}
}
