package grcfind_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/models"
)

func diagnosisOf(t *testing.T, text string) *grcfind.Diagnosis {
	t.Helper()
	a, err := grcfind.Analyze(t.Context(), models.Parse(t, text), grcfind.Options{})
	if err != nil || a.Diagnosis == nil {
		t.Fatalf("got %+v and %v", a, err)
	}
	return a.Diagnosis
}

func TestAMissingBoundIsNamed(t *testing.T) {
	d := diagnosisOf(t, "min x*y - x^3 + x^4 + z*y; -1 <= y, z <= 1; x^2*y <= 5")
	if !slices.Equal(d.UnboundedVariables, []string{"x"}) {
		t.Errorf("got %+v", d)
	}
}

func TestTheTermThatHoldsTheGapIsNamed(t *testing.T) {
	d := diagnosisOf(t, "min -100*sin(3*a)*b - u*v; 0 <= a <= 9; 0 <= b, u, v <= 2; b*a + b^2 <= 1; u + v <= 2")
	if len(d.WeakTerms) == 0 || !strings.Contains(d.WeakTerms[0].Term, "b") || d.WeakTerms[0].Share < 0.4 {
		t.Errorf("got %+v", d)
	}
}

// The flash may have no feed, so its vapour fraction is not defined.
func TestANearMissNamesItsPremise(t *testing.T) {
	d := diagnosisOf(t, `min -V*y1 + 3*L*x2*z1 + 9*sin(5*K1)*K2; 0 <= F, V, L <= 10; 0.1 <= z1, z2 <= 1; 0.1 <= K1, K2 <= 5; 0 <= x1, x2, y1, y2 <= 1; F == V + L
		F*z1 == V*y1 + L*x1; F*z2 == V*y2 + L*x2; y1 == K1*x1; y2 == K2*x2; x1 + x2 == 1; y1 + y2 == 1; K1*K2 <= 0.5`)
	if !slices.ContainsFunc(d.NearMisses, func(miss grcfind.NearMiss) bool { return miss.Missing == "F > 0, with F = F" && len(miss.From) > 1 }) {
		t.Errorf("got %+v", d.NearMisses)
	}
}
