package grcfind_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/testkit/models"
)

func analyzeSpelling(t *testing.T, name string) *grcfind.Analysis {
	t.Helper()
	return analyze(t, models.Read(t, "spellings/"+name), grcfind.Options{})
}

func TestEverySpellingGetsTheBound(t *testing.T) {
	for _, c := range []struct {
		files       []string
		least, most float64
	}{
		{[]string{"plant_equalities.nl", "plant_pairs.nl", "plant_bigm_fixed_on.nl"}, 40.97, 49.499744},
		{[]string{"plant_bigm.nl", "plant_hull.nl"}, 40.7, 49.499744},
		{[]string{"grid_reference_row.nl", "grid_reference_fixed.nl", "grid_currents.nl"}, 16.3, 16.327187},
		{[]string{"arrhenius"}, 0.79705, 0.81},
	} {
		for _, file := range c.files {
			if bound := analyzeSpelling(t, file).RootBound.After; bound == nil {
				t.Errorf("%s has no bound", file)
			} else if *bound < c.least || *bound > c.most {
				t.Errorf("%s has the bound %g, outside [%g, %g]", file, *bound, c.least, c.most)
			}
		}
	}
}

func TestEveryFlashGetsRachfordRice(t *testing.T) {
	for _, file := range []string{"flash_plain.nl", "flash_fixed_pressure.nl", "flash_equal_sums.nl", "flash_raoult.nl"} {
		isRachfordRice := func(c grcfind.Candidate) bool { return c.Family == "rachford-rice" }
		if !slices.ContainsFunc(analyzeSpelling(t, file).Constraints, isRachfordRice) {
			t.Errorf("%s has no Rachford-Rice row", file)
		}
	}
}

func TestAnOffsetKeepsItsBracketsInsideAFunction(t *testing.T) {
	m := models.Parse(t, "min (x + 20)^5*y - y\n-19.999 <= x <= -15\n1 <= y <= 5\n(x + 20)*y >= 2\n(x + 20)^5*y <= 900")
	a, err := grcfind.Suggest(t.Context(), m, grcfind.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var rows []string
	for _, c := range a.Constraints {
		rows = append(rows, c.Expr)
	}
	if text := strings.Join(rows, "\n"); !strings.Contains(text, "log(y*(x + 20)^5)") {
		t.Errorf("the rows are\n%s", text)
	}
}
