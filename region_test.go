package grcfind_test

import (
	"math"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
)

func splitterOfTwo(t *testing.T, further string) *model.Model {
	t.Helper()
	m, _, err := modelfile.Decode(modelfile.File{Path: "m.json", Data: []byte(`{
		"variables": [{"name": "a", "lower": 0, "upper": 10}, {"name": "b", "lower": 0, "upper": 10},
			{"name": "f", "lower": 0, "upper": 10}, {"name": "s", "lower": 0, "upper": 1},
			{"name": "t", "lower": 0, "upper": 1}],
		"constraints": [{"expr": "a == s*f"}, {"expr": "b == t*f"}, {"expr": "s + t == 1"}` + further + `]}`)})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// McCormick's planes leave the triangle a + b <= 10, of which a + b <= 5 cuts three quarters off.
func TestRelaxedRegionMeasuresWhatARowCutsOff(t *testing.T) {
	a := &grcfind.Analysis{Original: splitterOfTwo(t, ""), Strengthened: splitterOfTwo(t, `, {"expr": "a + b <= 5"}`)}
	region, err := grcfind.RelaxedRegion(t.Context(), a, grcfind.Options{})
	if err != nil || region == nil {
		t.Fatalf("got %v, %v", region, err)
	}
	if region.X != "a" || region.Y != "b" || math.Abs(region.Removed-0.75) > 1e-3 {
		t.Errorf("got %+v", region)
	}
	for _, p := range region.With {
		if p.X+p.Y > 5.001 {
			t.Errorf("the corner %v breaks the row", p)
		}
	}
}

func TestRelaxedRegionIsNilWhenARowChangesNothing(t *testing.T) {
	a := &grcfind.Analysis{Original: splitterOfTwo(t, ""), Strengthened: splitterOfTwo(t, `, {"expr": "a + b <= 10"}`)}
	if region, err := grcfind.RelaxedRegion(t.Context(), a, grcfind.Options{}); region != nil || err != nil {
		t.Errorf("got %+v, %v", region, err)
	}
}
