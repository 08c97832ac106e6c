package span

import (
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/symbolic"
)

func TestADependentRowIsTracedToItsSources(t *testing.T) {
	l, budget := models.Ledger(t, "0 <= a, b, c <= 1"), work.NewBudget(t.Context(), 1000)
	rows := []symbolic.Poly{models.Poly(t, l, "a + b*c - 1"), models.Poly(t, l, "b*c/3 - c"),
		models.Poly(t, l, "2*a + 6*c - 2")}
	var s Span
	s.Insert(rows[0], 0, budget)
	s.Insert(rows[1], 1, budget)
	trace, dependent := s.Insert(rows[2], 2, budget)
	var sum symbolic.Poly
	for _, part := range s.Sources(trace) {
		sum = sum.AddScaled(part.Coef, rows[part.Index])
	}
	if !dependent || !sum.Equal(rows[2]) {
		t.Errorf("the sources add up to %v", sum)
	}
	if image, _ := s.Image(models.Poly(t, l, "b*c")[0].Mono); !image.Equal(models.Poly(t, l, "1 - a")) {
		t.Errorf("b*c has the image %v", image)
	}
}
