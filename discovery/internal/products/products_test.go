package products

import (
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// separate returns the products that cut off a point, which is given by monomial.
func separate(t *testing.T, text string, level Level, values map[string]float64) (*proof.Ledger, []proof.Fact) {
	l := models.Ledger(t, text)
	index, point := view.Of(l), map[symbolic.Mono]float64{}
	for term, value := range values {
		point[models.Poly(t, l, term)[0].Mono] = value
	}
	at := func(m symbolic.Mono) (float64, bool) { value, lifted := point[m]; return value, lifted }
	var facts []proof.Fact
	for _, cut := range NewSeparator(index, index.Rows).Separate(t.Context(), at, level, Limits{Cuts: 20, NewTerms: 20}) {
		facts = append(facts, cut.Fact)
	}
	return l, facts
}

func TestARowTimesABoundCutsOffMcCormicksPoint(t *testing.T) {
	const model = "min -x*z - y*z; 0 <= x, y, z <= 1; x + y <= 1"
	l, facts := separate(t, model, OwnTerms, map[string]float64{"x": 0.5, "y": 0.5, "z": 0.5, "x*z": 0.5, "y*z": 0.5})
	models.Expect(t, l, facts, "x*z + y*z <= z")
	_, facts = separate(t, model, Everything, map[string]float64{"x": 0.5, "y": 0.5, "z": 0.5, "x*z": 0.25, "y*z": 0.25})
	if len(facts) > 0 {
		t.Error("a true point was cut off")
	}
}

func TestThreeBinariesCannotAllDiffer(t *testing.T) {
	l, facts := separate(t, "min x*y + x*z + y*z; binary x y z", LinearRows,
		map[string]float64{"x": 0.5, "y": 0.5, "z": 0.5, "x*y": 0, "x*z": 0, "y*z": 0})
	models.Expect(t, l, facts, "x + y + z - x*y - x*z - y*z <= 1")
}

func TestFiveBinariesInARingCannotAllDifferFromTheirNeighbours(t *testing.T) {
	point := map[string]float64{"a": 0.5, "b": 0.5, "c": 0.5, "d": 0.5, "e": 0.5, "a*b": 0, "b*c": 0, "c*d": 0,
		"d*e": 0, "a*e": 0}
	const ring = "min a*b + b*c + c*d + d*e + a*e; binary a b c d e"
	l, facts := separate(t, ring, OwnTerms, point)
	models.Expect(t, l, facts, "a + b + c + d + e - a*b - b*c - c*d - d*e - a*e <= 2")
	point["a*e"] = 0.5
	if _, facts = separate(t, ring, OwnTerms, point); len(facts) > 0 {
		t.Error("the mean of two true points was cut off")
	}
}

func TestACycleIsFoundInAnyBox(t *testing.T) {
	point := map[string]float64{"a": 0, "b": 0, "c": 0, "d": 0, "a*b": 2, "b*c": 6, "c*d": 3, "a*d": -1}
	l, facts := separate(t, "min a*b + b*c + c*d + a*d; -1 <= a, d <= 1; -2 <= b <= 2; -3 <= c <= 3", Pairs, point)
	models.Expect(t, l, facts, "a*b/2 + b*c/6 + c*d/3 - a*d <= 2")
}

func TestAProductOfSpinsIsAtLeastMinusOne(t *testing.T) {
	const model = "min (2*x - 1)*(2*y - 1)*(2*z - 1); binary x y z"
	l, facts := separate(t, model, OwnTerms,
		map[string]float64{"x": 0.5, "y": 0.5, "z": 0.5, "x*y": 0.5, "x*z": 0.5, "y*z": 0.5, "x*y*z": 0})
	models.Expect(t, l, facts, "(2*x - 1)*(2*y - 1)*(2*z - 1) >= -1")
}
