package nl

import (
	"slices"
	"testing"

	"github.com/grcfind/grcfind/model"
)

func TestARowSuffixLeavesThoseOfLogicalRowsInPlace(t *testing.T) {
	x := &extras{rowsRead: 1, suffixes: []suffix{{name: "check", kind: onRows, entries: []entry{{0, 1}, {1, 7}}}}}
	m := &model.Model{Constraints: []model.Constraint{{Name: "own"}, {Name: "added"}}, Extras: x}
	marked, all := WithRowSuffix(m, "check", []int{1}, 0), func(string) bool { return true }
	want := []string{
		`the suffix check = 1 on row "own"`, "the suffix check = 7 on logical row 1",
		`the suffix check = 0 on row "added"`,
	}
	if got := extrasOf(marked).Advice(marked, all, all); !slices.Equal(got, want) || x.suffixes[0].entries[1].index != 1 {
		t.Errorf("got %q, and the original has %v", got, x.suffixes)
	}
}
