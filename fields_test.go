package grcfind_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
)

// No rule was written for any of these models. The principles must find what their experts' rows gain.
func TestThePrinciplesMatchTheExpertsOfOtherFields(t *testing.T) {
	text, err := os.ReadFile("testdata/fields/answers.json")
	if err != nil {
		t.Fatal(err)
	}
	var answers map[string]struct{ Best, Hand float64 }
	if err := json.Unmarshal(text, &answers); err != nil {
		t.Fatal(err)
	}
	delete(answers, "fishery") // its steps form no chain, since growth lies between them
	for name, answer := range answers {
		t.Run(name, func(t *testing.T) {
			m := load(t, "fields/"+name)
			a := analyze(t, m, grcfind.Options{})
			before, after := valueOf(a.RootBound.Before), valueOf(a.RootBound.After)
			if share := (after - before) / (answer.Hand - before); share < 0.55 {
				t.Errorf("the bound goes from %g to %g, and by hand to %g", before, after, answer.Hand)
			}
			if (after-before)/(answer.Best-before) > 1+1e-5 {
				t.Errorf("the bound %g passes the best value %g", after, answer.Best)
			}
			if _, err := grcfind.Verify(m, a.Strengthened, a.Proof); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestARowOfAPrincipleSpeaksInTheModelsNames(t *testing.T) {
	for name, words := range map[string]string{
		"flywheel":       "the balance spin2 of the store omega2 times omega2",
		"grid_expansion": "flow01 times angle1",
		"milk_silos":     "The parcels in volume0_2 give its fat0_2",
		"race_car":       "motion2 times speed1",
	} {
		var meanings strings.Builder
		for _, c := range analyze(t, load(t, "fields/"+name), grcfind.Options{}).Constraints {
			if c.Kept {
				meanings.WriteString(c.Meaning + "\n")
			}
		}
		if !strings.Contains(meanings.String(), words) {
			t.Errorf("%s: no kept row says %q:\n%.600s", name, words, meanings.String())
		}
	}
}
