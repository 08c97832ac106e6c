package grcfind_test

import (
	"fmt"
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
	d := diagnosisOf(t, `min -V*y1 + 3*L*x2*z1 + 9*sin(5*K1)*K2; 0 <= F, V, L <= 10; 0.1 <= z1, z2 <= 1
		0.1 <= K1, K2 <= 5; 0 <= x1, x2, y1, y2 <= 1; F == V + L
		F*z1 == V*y1 + L*x1; F*z2 == V*y2 + L*x2; y1 == K1*x1; y2 == K2*x2; x1 + x2 == 1; y1 + y2 == 1; K1*K2 <= 0.5`)
	lacksSign := func(miss grcfind.NearMiss) bool { return miss.Missing == "F > 0, with F = F" && len(miss.From) > 1 }
	if !slices.ContainsFunc(d.NearMisses, lacksSign) {
		t.Errorf("got %+v", d.NearMisses)
	}
}

func TestTermsAreAddedUpByFamilyAndTheirBoundsAreTried(t *testing.T) {
	text := "min 0"
	var rows string
	for i := range 8 {
		text += fmt.Sprintf(" - sin(%d*`a[%d]`)*`b[%[2]d]`", 3+i%2, i)
		rows += fmt.Sprintf("; 0 <= `a[%d]` <= 9; 0 <= `b[%[1]d]` <= 2; `a[%[1]d]` + `b[%[1]d]` <= 1", i)
	}
	d := diagnosisOf(t, text+rows)
	if first := d.WeakTerms[0]; first.Count != 8 || first.Share < 0.99 || !strings.Contains(first.Term, "b[i]") {
		t.Errorf("got %+v", d.WeakTerms)
	}
	if len(d.NarrowerBounds) == 0 || d.NarrowerBounds[0].Count != 8 || d.NarrowerBounds[0].Gain < 0.3 ||
		d.Integers != nil {
		t.Errorf("got %+v", d)
	}
}

func TestIntegersAreBlamedOnlyWhereATrialAgrees(t *testing.T) {
	const knapsack = "binary p q r; 3*p + 4*q + 5*r + x <= 7.5; 0 <= x, y <= 1; "
	d := diagnosisOf(t, knapsack+"min -4*p - 5*q - 7*r + x^2")
	if d.Integers == nil || d.Integers.AtLeast < 0.99 {
		t.Errorf("the integers alone make the gap: %+v", d.Integers)
	}
	d = diagnosisOf(t, knapsack+"min -4*p - 5*q - 6*r - 90*sin(4*x)*y; x + 3*y <= 1")
	if d.Integers == nil || d.Integers.AtMost > 0.5 || len(d.WeakTerms) == 0 {
		t.Errorf("a term makes the gap: %+v", d.Integers)
	}
}
