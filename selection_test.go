package grcfind_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
)

func TestRowsThatStallTheTreeAreDropped(t *testing.T) {
	m := load(t, "flat_tree")
	a := analyze(t, m, grcfind.Options{})
	if !slices.ContainsFunc(a.Constraints, func(c grcfind.Candidate) bool { return strings.Contains(c.Reason, "stalls") }) {
		t.Error("no row was dropped for a stalled tree")
	}
	if len(a.Strengthened.Constraints) != len(m.Constraints) || *a.RootBound.After != *a.RootBound.Before {
		t.Errorf("%d rows were added, and the bound rose to %g", len(a.Strengthened.Constraints)-len(m.Constraints), *a.RootBound.After)
	}
}
