package ldl

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"
)

func TestQuasidefiniteSystemsAreSolved(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		n, density := 1+r.IntN(60), r.Float64()*r.Float64()
		var entries []Entry
		for i := range int32(n) {
			for j := range i {
				if r.Float64() < density {
					entries = append(entries, Entry{i, j})
				}
			}
		}
		m, negative := New(n, entries, math.MaxInt64), r.IntN(n+1)
		want, b, got := make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range n {
			if m.Diagonal[i] = float64(n); i < negative {
				m.Diagonal[i] *= -1
			}
			want[i] = r.NormFloat64()
			b[i] = m.Diagonal[i] * want[i]
		}
		for k, e := range entries {
			m.Values[k] = 2*r.Float64() - 1
			b[e.Row] += m.Values[k] * want[e.Column]
			b[e.Column] += m.Values[k] * want[e.Row]
		}
		if m.Factor(context.Background(), negative+1) || m.Factor(context.Background(), negative-1) {
			t.Fatal("a wrong inertia was confirmed")
		}
		if !m.Factor(context.Background(), negative) || m.Solve(got, b) > accurate {
			t.Fatal("the system was not solved")
		}
		for i := range got {
			if math.Abs(got[i]-want[i]) > 1e-9 {
				t.Fatalf("element %d is %v, want %v", i, got[i], want[i])
			}
		}
	}
}

func TestOrderingKeepsFillLow(t *testing.T) {
	const side = 60
	var arrow, mesh []Entry
	for i := int32(1); i < side*side; i++ {
		arrow = append(arrow, Entry{0, i})
		if i%side > 0 {
			mesh = append(mesh, Entry{i - 1, i})
		}
		if i >= side {
			mesh = append(mesh, Entry{i - side, i})
		}
	}
	if size := len(New(side*side, arrow, math.MaxInt64).index); size != len(arrow) {
		t.Errorf("an arrow's factor has %d entries, want %d", size, len(arrow))
	}
	if size, banded := len(New(side*side, mesh, math.MaxInt64).index), side*side*side; size > banded/3 {
		t.Errorf("a mesh's factor has %d entries, against %d in the natural order", size, banded)
	}
	if New(side*side, mesh, 1000) != nil {
		t.Error("the limit on work was ignored")
	}
}
