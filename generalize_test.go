package grcfind_test

import (
	"fmt"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/model/modeljson"
)

func TestARowRestsOnWhatItsProofNeeds(t *testing.T) {
	const splitter = `{"variables": [
		{"name": "feed", "lower": 0, "upper": 10}, {"name": "purge", "lower": 0, "upper": 0},
		{"name": "top", "lower": 0, "upper": 20}, {"name": "bottom", "lower": 0, "upper": 20},
		{"name": "s", "lower": 0, "upper": 1}, {"name": "t", "lower": 0, "upper": 1}],
	"objective": {"sense": "max", "expr": "top + bottom - feed"},
	"constraints": ["top == s*feed", "bottom == t*feed", {"name": "shares", "expr": %q}]}`
	for _, test := range []struct {
		shares     string
		mutable    grcfind.Mutable
		restsOn    grcfind.Basis
		forAnyData bool
	}{
		{"s + t == 1", grcfind.Mutable{Lower: []string{"feed"}}, grcfind.BasisRows, true},
		{"s + t == 1", grcfind.Mutable{Rows: []string{"shares"}}, grcfind.BasisRows, false},
		{"s + t <= 1", grcfind.Mutable{Upper: []string{"feed"}}, grcfind.BasisSigns, true},
		{"s + t <= 1", grcfind.Mutable{Lower: []string{"feed"}}, grcfind.BasisSigns, false},
		{"s + t == 1 + purge", grcfind.Mutable{Upper: []string{"purge"}}, grcfind.BasisBounds, false},
	} {
		m, err := modeljson.Decode(fmt.Appendf(nil, splitter, test.shares))
		if err != nil {
			t.Fatal(err)
		}
		a, err := grcfind.Analyze(t.Context(), m, grcfind.Options{})
		if err == nil {
			err = grcfind.Generalize(t.Context(), a, &test.mutable)
		}
		if err != nil {
			t.Fatal(err)
		}
		if c := a.Constraints[0]; !c.Kept || c.RestsOn != test.restsOn || *c.ForAnyData != test.forAnyData {
			t.Errorf("%+v: got %+v", test, c)
		}
	}
}
