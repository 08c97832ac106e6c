package domain_test

import (
	"testing"

	"github.com/grcfind/grcfind/relax/internal/relaxtest"
	"github.com/grcfind/grcfind/symbolic/interval"
)

func TestPropagationRunsBothWays(t *testing.T) {
	d := relaxtest.Domain("x[1,9] y[1,9] n:integer", "", "x*y <= 4", "2*n == x + 1")
	x, y, n := d.Graph.Variables[0], d.Graph.Variables[1], d.Graph.Variables[2]
	if d.Box[n] != (interval.Interval{Lo: 1, Hi: 2}) || d.Box[x].Hi != 3 || d.Box[y].Hi != 4 {
		t.Fatalf("x in %v, y in %v, n in %v", d.Box[x], d.Box[y], d.Box[n])
	}
	other := d.Clone()
	other.Narrow(y, interval.AtLeast(2), 0)
	if !other.Propagate() || other.Box[x] != interval.Point(1) || d.Box[x].Hi != 3 {
		t.Errorf("x in %v where y >= 2, and in %v elsewhere", other.Box[x], d.Box[x])
	}
	if other.Narrow(n, interval.AtLeast(2), 0); other.Propagate() {
		t.Error("an empty box went unnoticed")
	}
}
