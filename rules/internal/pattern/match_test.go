package pattern

import (
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/rules/internal/syntax"
)

func TestASumAndItsProductsMatchTogether(t *testing.T) {
	rule, err := syntax.Parse([]byte(`
name: shares
family: test
meaning: A test.
kinds: {share: variable, inlet: atom}
match:
  - sum(share[k]) == 1
  - for k: has share[k]*inlet
where: inlet >= 0
derive: sum(share[k]*inlet) == inlet
`))
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]int{
		"min a*f + b*f; f >= 0; 2*a + 2*b == 2":                 1,
		"min a*f + b*f + a*g - b*g; 0 <= f, g <= 1; a + b == 1": 2,
		"min a*f + b*f; a + b == 1":                             0, // the guard fails
		"min a*f; f >= 0; a + b == 1":                           0, // a product is missing
	} {
		matches := 0
		l := models.Ledger(t, text)
		Find(view.Of(l).Forms(t.Context()), nil, rule, func(Match) { matches++ })
		if matches != want {
			t.Errorf("%s: %d matches, not %d", text, matches, want)
		}
	}
}
