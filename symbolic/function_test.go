package symbolic

import (
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/symbolic/interval"
)

// forEachFunction tests every registered function, and powers of each kind.
func forEachFunction(t *testing.T, test func(t *testing.T, name string, f Function, r *rand.Rand)) {
	all := maps.Clone(functions)
	for _, tenths := range []int64{0, 10, 20, 30, 40, 50, 650, -10, -20, -30, 7, 15, 23, -5, -13} {
		p := Fraction(tenths, 10)
		all["^"+p.String()] = Power(p)
	}
	for name, f := range all {
		t.Run(name, func(t *testing.T) { test(t, name, f, rand.New(rand.NewPCG(1, 2))) })
	}
}

func awkwardArgument(r *rand.Rand) float64 {
	switch r.IntN(6) {
	case 0:
		return float64(r.IntN(5) - 2)
	case 1:
		return math.Nextafter(float64(r.IntN(17)-8)*math.Pi/2, r.NormFloat64()*100)
	case 2:
		return r.NormFloat64() * math.Pow10(r.IntN(20)-11)
	}
	return r.NormFloat64() * 3
}

func awkwardInterval(r *rand.Rand) (x Interval, inside []float64) {
	a, b := awkwardArgument(r), awkwardArgument(r)
	if r.IntN(8) == 0 {
		b = math.Nextafter(a, b)
	}
	x = span(min(a, b), max(a, b))
	inside = []float64{a, b}
	if r.IntN(6) == 0 {
		x.Lo = math.Inf(-1)
	}
	if r.IntN(6) == 0 {
		x.Hi = math.Inf(1)
	}
	for range 8 {
		for _, t := range []float64{a + (b-a)*r.Float64(), awkwardArgument(r)} {
			if x.Contains(t) {
				inside = append(inside, t)
			}
		}
	}
	return x, inside
}

func TestRangeHoldsTheTrueValue(t *testing.T) {
	forEachFunction(t, func(t *testing.T, name string, f Function, r *rand.Rand) {
		reference, ok := references[name]
		for i := 0; ok && i < 150; i++ {
			x := awkwardArgument(r)
			if math.Abs(x) < 1e-30 || (math.Abs(x) > 800 && name != "sin" && name != "cos") || math.IsNaN(f.Value(x)) {
				continue
			}
			got, want := f.Range(interval.Point(x)), reference(precise(x))
			if precise(got.Lo).Cmp(want) > 0 || precise(got.Hi).Cmp(want) < 0 {
				t.Fatalf("at %v: %v is outside %v", x, want, got)
			}
		}
	})
}

func TestEnclosuresMissNoPoint(t *testing.T) {
	forEachFunction(t, func(t *testing.T, _ string, f Function, r *rand.Rand) {
		for range 400 {
			x, inside := awkwardInterval(r)
			slope := awkwardArgument(r)
			if s := f.Derivative(inside[r.IntN(len(inside))]); r.IntN(2) == 0 && interval.IsFinite(s) {
				slope = s
			}
			values := f.Range(x)
			support := Support(f, slope, x).Intersect(span(Intercept(f, slope, x, false), Intercept(f, slope, x, true)))
			for _, at := range inside {
				point := interval.Point(at)
				if math.IsNaN(f.Value(at)) {
					if f.Defined(x) || !f.Range(point).IsEmpty() {
						t.Fatalf("undefined at %v, yet defined on %v", at, x)
					}
					continue
				}
				value := f.Range(point)
				if values.Intersect(value).IsEmpty() || value.Intersect(around(f.Value(at))).IsEmpty() {
					t.Fatalf("the range %v on %v misses %v at %v", values, x, value, at)
				}
				if support.Intersect(value.Sub(point.Scale(slope))).IsEmpty() || math.IsNaN(support.Hi-support.Lo) {
					t.Fatalf("the support %v for slope %v on %v misses %v", support, slope, x, at)
				}
				if got := f.Reverse(value, x); !got.Contains(at) {
					t.Fatalf("the reverse %v of %v on %v misses %v", got, value, x, at)
				}
			}
		}
	})
}

func TestDerivativesMatchDifferences(t *testing.T) {
	const h = 1e-6
	forEachFunction(t, func(t *testing.T, _ string, f Function, r *rand.Rand) {
		for range 200 {
			x := r.NormFloat64() * 2
			if near := span(x-0.05, x+0.05); near.Contains(0) || !f.Defined(near) {
				continue
			}
			first, second := f.Derivative(x), f.SecondDerivative(x)
			if math.Abs((f.Value(x+h)-f.Value(x-h))/(2*h)-first) > 1e-5*(1+math.Abs(first)) ||
				math.Abs((f.Derivative(x+h)-f.Derivative(x-h))/(2*h)-second) > 1e-5*(1+math.Abs(second)) {
				t.Fatalf("wrong derivatives %v, %v at %v", first, second, x)
			}
			if slopes := f.Slopes(span(x-h, x+h)); !slopes.Contains(first) {
				t.Fatalf("the slopes %v miss %v at %v", slopes, first, x)
			}
			if curvature, _ := f.Shape(span(x, x+h)); float64(curvature)*second < 0 {
				t.Fatalf("curvature %v with second derivative %v at %v", curvature, second, x)
			}
		}
	})
}

// The estimator must reach the lowest chord across its point, among the chords of a fine grid.
func TestEstimatorsReachTheEnvelope(t *testing.T) {
	const cells = 200
	forEachFunction(t, func(t *testing.T, name string, f Function, r *rand.Rand) {
		for range 60 {
			lower := r.NormFloat64() * 2
			x := span(lower, lower+r.ExpFloat64()*4)
			if !f.Defined(span(x.Lo-0.3, x.Hi+0.3)) || name == "^65" {
				continue
			}
			var grid, values [cells + 1]float64
			for i := range grid {
				grid[i] = x.Lo + (x.Hi-x.Lo)*float64(i)/cells
				values[i] = f.Value(grid[i])
			}
			k, sign := min(max(r.IntN(cells+60)-30, 0), cells), float64(1-2*r.IntN(2))
			want := sign * values[k]
			for i := range k {
				for j := k + 1; j <= cells; j++ {
					want = min(want, sign*(values[i]+(values[j]-values[i])*float64(k-i)/float64(j-i)))
				}
			}
			slope, ok := EnvelopeSlope(f, x, grid[k], sign < 0)
			support := Support(f, slope, x).Scale(sign)
			got, scale := support.Lo+sign*slope*grid[k], f.Range(x)
			if !ok || got < want-0.01*(scale.Hi-scale.Lo)-1e-9 || got > want+1e-9*(1+scale.Abs().Hi) {
				t.Fatalf("side %v on %v at %v: slope %v (%v) reaches %v, want %v", sign, x, grid[k], slope, ok, got, want)
			}
		}
	})
}

func TestExactAndUnboundedCases(t *testing.T) {
	inf, all, point := math.Inf(1), interval.Entire(), interval.Point
	for i, c := range []struct{ got, want Interval }{
		{functions["exp"].Range(span(-inf, 0)), span(0, 1)},
		{functions["log"].Range(span(0, 1)), span(-inf, 0)},
		{functions["log10"].Range(span(1, 1000)), span(0, 3)},
		{functions["sin"].Range(span(0, 2)), span(0, 1)},
		{functions["cos"].Range(span(0, 4)), span(-1, 1)},
		{functions["xlogx"].Range(point(0)), point(0)},
		{functions["tan"].Range(span(1, 2)), all},
		{Power(Fraction(7, 10)).Range(span(-1, 1)), span(0, 1)},
		{Power(Int(2)).Reverse(span(4, 9), span(-1, inf)), span(2, 3)},
		{Support(Power(Int(2)), 2, all), span(-1, inf)},
		{Support(Power(Int(2)), 4, span(1, 3)), span(-4, -3)},
		{Support(functions["abs"], 1, all), span(0, inf)},
		{Support(functions["abs"], 0.5, span(-2, 6)), span(0, 3)},
		{Support(functions["sqrt"], 0.25, span(0, inf)), span(-inf, 1)},
		{Support(Power(Int(-1)), -1, span(0, inf)), span(2, inf)},
	} {
		if c.got != c.want {
			t.Errorf("case %d: got %v, want %v", i, c.got, c.want)
		}
	}
}

func TestEnvelopeSlopeAtEdges(t *testing.T) {
	inf := math.Inf(1)
	for i, c := range []struct {
		f     Function
		x     Interval
		at    float64
		above bool
		want  float64 // NaN for no estimator
	}{
		{Power(Int(3)), span(-2, inf), -1, false, 3},
		{Power(Int(3)), interval.Entire(), 1, false, math.NaN()},
		{Power(Int(-1)), span(-1, 1), 0.5, false, math.NaN()},
		{functions["tanh"], span(-1, inf), 2, false, 0},
		{functions["abs"], span(-1, inf), 2, true, 1},
		{functions["exp"], span(-inf, 1), 0, true, 0},
		{functions["log"], span(0, 1), 0.5, false, math.NaN()},
		{functions["sqrt"], span(0, 1), 0, true, 0.5 / math.Sqrt(inset)},
		{functions["sin"], span(-100, 100), 1, false, 0},
	} {
		got, ok := EnvelopeSlope(c.f, c.x, c.at, c.above)
		if ok == math.IsNaN(c.want) || math.Abs(got-c.want) > 1e-6 {
			t.Errorf("case %d: got %v, %v, want %v", i, got, ok, c.want)
		}
	}
}

func BenchmarkEstimator(b *testing.B) {
	for name, f := range map[string]Function{"square": Power(Int(2)), "^0.7": Power(Fraction(7, 10)), "sin": sine{}} {
		b.Run(name, func(b *testing.B) {
			for x := span(0.5, 5); b.Loop(); {
				slope, _ := EnvelopeSlope(f, x, 3, true)
				Support(f, slope, x)
			}
		})
	}
}

// TestEveryDocumentedFunctionIsRead takes the words in backticks from the tables and the list of opaque functions.
func TestEveryDocumentedFunctionIsRead(t *testing.T) {
	page, err := os.ReadFile("../docs/internals.md")
	if err != nil {
		t.Fatal(err)
	}
	_, text, _ := strings.Cut(string(page), "\n## Operators\n")
	text, _, _ = strings.Cut(text, "### Intervals")
	documented := map[string]bool{}
	for _, word := range regexp.MustCompile("`([a-z][a-z0-9]+)`").FindAllStringSubmatch(text, -1) {
		_, errOne := Parse(word[1]+"(1)", nil)
		_, errTwo := Parse(word[1]+"(1, 2)", nil)
		if documented[word[1]] = true; errOne != nil && errTwo != nil && !IsWrittenFunction(word[1]) {
			t.Error(errOne)
		}
	}
	for name := range functions {
		if !documented[name] {
			t.Errorf("%s is not documented", name)
		}
	}
}
