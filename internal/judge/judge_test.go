package judge

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/symbolic"
)

func TestValuesAtTheDecimalsAsPrinted(t *testing.T) {
	for _, c := range []struct {
		expression string
		x, want    float64
	}{
		{"sqrt(0.3 - 0.1*x)", 3, 0}, {"(0.3 - x - 0.2)^0.6", 0.1, 0}, {"ceil(1.1*x)", 50, 55}, {"floor(0.29*x)", 100, 29},
		{"floor(sqrt(x))", 49, 7}, {"(1e17 + x) - 1e17", 1, 1}, {"log(1 + exp(x))", 750, 750},
		{"1e12*sqrt(x)*sqrt(x) - 2e12", 2, 0},
		{"if(gt(x, 0), log(x), 7)", 0, 7}, {"if(le(x, 0.3), 1, 2)", 0.3, 1}, {"and(gt(x, 0), gt(log(x), 1))", -1, 0},
		{"or(eq(x, 0), gt(1/x, 1))", 0, 1}, {"mod(x, 0.1)", 0.3, 0}, {"mod(x, 2)", -3, -1}, {"round(x, 1)", -0.25, -0.3},
		{"trunc(x, 0)", -1.5, -1}, {"div(x, 2)", -7, -3}, {"atan2(1, x)", -1, 3 * math.Pi / 4},
		{"atan2(-1, x)", 0, -math.Pi / 2}, {"count(lt(x, 1), ne(x, 1), ge(x, 1))", 0, 2}, {"x^x", 0, 1},
		{"x^(x + 5)", -2, -8}, {"min(x, 2) + max(x, 2) + abs(-x)", 1, 4},
	} {
		verdict, got := New(planted.Written("x", "min "+c.expression)).Printed([]float64{c.x})
		if verdict != Feasible || math.Abs(got-c.want) > 1e-14*max(1, math.Abs(c.want)) {
			t.Errorf("%s at %v: verdict %d and value %v, want %v", c.expression, c.x, verdict, got, c.want)
		}
	}
}

func TestVerdictsOnRows(t *testing.T) {
	for _, c := range []struct {
		row  string
		x    float64
		want Verdict
	}{
		{"1/(0.3 - 0.1*x) <= 1e99", 3, Infeasible}, {"0*log(x) <= 1", 0, Infeasible}, {"sqrt(x) <= 1", -1e-300, Infeasible},
		{"5e15 - x <= 4999999999999998", 1.6, Infeasible}, {"5e15 - x <= 4999999999999998", 1.9999995, Feasible},
		{"1e12*x == 1e11", 0.1, Feasible}, {"x <= 1", 1.0000011, Infeasible}, {"x^0.5 >= -1", -1, Infeasible},
		{"1/(sqrt(x)^2 - x) <= 1", 2, Undecided}, {"floor(sqrt(x)^2) <= 1", 2, Undecided},
		{"1e20*sin(x) == 1e20*sin(x)", 1, Undecided},
		// Below 1 a row is judged by its own terms, however it is scaled or bracketed.
		{"x^2 == 1e-14", 2e-7, Infeasible}, {"x^2 == 1e-14", 1.0000004e-7, Feasible}, {"x <= 0", 1e-300, Infeasible},
		{"1e-12*(3*x - 1) == 0", 0.3333333, Feasible}, {"1e-12*(3*x - 1) == 0", 0.33333, Infeasible},
		{"x <= 1e-7 + 1000*(1 - 1)", 2e-7, Infeasible}, {"(x - 1)^2 <= 1e-8", 1.0002, Infeasible},
		// A function's zero need not be a double, and its pole earns no allowance.
		{"sin(x) == 0", math.Pi, Feasible}, {"sin(x) == 0", 3.141592, Infeasible},
		{"1e-20/(x - 1) == 5e-20", 1 + 1e-13, Infeasible},
		// Large terms allow for their rounding, but a large constant does not.
		{"x^2 == 2e16", math.Sqrt2 * 1e8, Feasible}, {"x^2 == 2e16", 141421356.23, Infeasible},
		{"x + 1e12 <= 1e12", 1e-3, Infeasible},
		{"x^2 - 2e9*x + 1e18 <= -1", 1e9, Infeasible}, {"2*x - x - x >= 1", 1e16, Infeasible},
	} {
		if got, _ := New(planted.Written("x", "", c.row)).Printed([]float64{c.x}); got != c.want {
			t.Errorf("%s at %v: verdict %d, want %d", c.row, c.x, got, c.want)
		}
	}
}

func TestOnlyACertainViolationEmptiesABox(t *testing.T) {
	for row, want := range map[string]float64{
		"x <= 2": 2, "x <= 1.9999999999": math.Inf(1), "sin(x)^2 + cos(x)^2 == 1": 2,
	} {
		if got := New(planted.Written("x", "min x", row)).LowerBound([]float64{2}); got != want {
			t.Errorf("%s: bound %v, want %v", row, got, want)
		}
	}
}

func TestBallsHoldTheirIdentities(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		x := exactly(symbolic.Decimal(math.Exp(40 * random.NormFloat64())))
		third := x.pow(exactly(symbolic.Fraction(1, 3)))
		for name, ratio := range map[string]ball{
			"exp(log)": x.log().exp().mul(x.inverse()), "cubed root": third.powInt(-3).mul(x),
		} {
			if miss := ratio.add(whole(-1)); miss.state != Feasible || !miss.enclosure().Contains(0) || miss.radius > 1e-50 {
				t.Fatalf("%s of %v misses by %v", name, x.centre, miss.enclosure())
			}
		}
	}
}
