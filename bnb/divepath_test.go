package bnb

import (
	"slices"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/relax"
)

// Unit a fills both tanks, and z needs room in one of them, which only the LP sees. The others have no part in that.
func TestARepairReleasesTheCauseAndKeepsTheLaterFixings(t *testing.T) {
	const a, z = 0, 1
	m := planted.Written("a:binary z:binary b:binary c:binary d:binary u[0,9] v[0,9] w[0,9]", "min u + v + w",
		"u + v - 6*a >= 0", "v + w - 6*a >= 0", "u + w - 6*a >= 0", "u + v + w + 4*z <= 12", "b + c + d >= 1")
	r := relax.New(problemOf(m).System, relax.Options{})
	path := newDivePath(r)
	for _, f := range []fixing{{a, 1}, {2, 1}, {3, 0}, {4, 1}} {
		if !path.extend(t.Context(), f) {
			t.Fatalf("%v does not fit", f)
		}
	}
	if path.extend(t.Context(), fixing{z, 1}) || len(path.fixings) != 4 {
		t.Fatalf("z fits beside a, or a failure changed the path: %v", path.fixings)
	}
	nearest := []int{z, 5, 6, 7, a, 2, 3, 4}
	repaired := path.repair(t.Context(), fixing{z, 1}, nearest, 1)
	if want := []fixing{{z, 1}, {4, 1}, {3, 0}, {2, 1}}; !repaired || !slices.Equal(path.fixings, want) {
		t.Errorf("got %v (%v), want %v", path.fixings, repaired, want)
	}
}
