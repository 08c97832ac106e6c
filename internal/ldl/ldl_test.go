package ldl

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQuasidefiniteSystemsAreSolved(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		n, density := 1+r.IntN(20+r.IntN(200)), math.Pow(r.Float64(), 4)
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
		if !m.Factor(context.Background(), negative) || m.Solve(got, b, 1e-10) > 1e-10 {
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
	if size := fill(New(side*side, arrow, math.MaxInt64)); size != len(arrow) {
		t.Errorf("an arrow's factor has %d entries, want %d", size, len(arrow))
	}
	if size, banded := fill(New(side*side, mesh, math.MaxInt64)), side*side*side; size > banded/3 {
		t.Errorf("a mesh's factor has %d entries, against %d in the natural order", size, banded)
	}
	if New(side*side, mesh, 1000) != nil {
		t.Error("the limit on work was ignored")
	}
}

// fill counts the entries of L below its diagonal.
func fill(m *Matrix) (entries int) {
	for _, node := range m.nodes {
		entries += int(node.width*(node.width-1)/2 + node.width*(node.to-node.from))
	}
	return entries
}

// cube returns a definite matrix on a mesh in three dimensions, whose factor has wide supernodes.
func cube(side int32) *Matrix {
	var entries []Entry
	for i := range side * side * side {
		for _, stride := range [...]int32{1, side, side * side} {
			if i/stride%side > 0 {
				entries = append(entries, Entry{i - stride, i})
			}
		}
	}
	m, r := New(int(side*side*side), entries, math.MaxInt64), rand.New(rand.NewPCG(2, 2))
	for i := range m.Diagonal {
		m.Diagonal[i] = 6
	}
	for k := range m.Values {
		m.Values[k] = -r.Float64()
	}
	return m
}

func TestThreadsChangeNoBit(t *testing.T) {
	m := cube(14)
	if m.factorWork < sharedWork {
		t.Fatal("the matrix is too small for threads")
	}
	var want []float64
	for m.Threads = 1; m.Threads <= 4; m.Threads++ {
		got := make([]float64, len(m.Diagonal))
		if m.Factor(t.Context(), 1) || !m.Factor(t.Context(), 0) || m.Solve(got, m.Diagonal, 1) > 1e-12 {
			t.Fatalf("%d threads: the system was not solved at once, or a wrong inertia was confirmed", m.Threads)
		}
		if want != nil && !slices.Equal(got, want) {
			t.Errorf("%d threads give another solution", m.Threads)
		}
		want = got
	}
}

func BenchmarkFactor(b *testing.B) {
	m := cube(24)
	for m.Threads = 1; m.Threads <= 2; m.Threads++ {
		b.Run(fmt.Sprint(m.Threads, "-threads"), func(b *testing.B) {
			for b.Loop() {
				m.Factor(b.Context(), 0)
			}
			b.ReportMetric(float64(m.factorWork), "work/op")
		})
	}
}
