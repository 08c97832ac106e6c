package univariate

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

func build(a *Algebra, e *symbolic.Expr) Expr {
	args := make([]Expr, len(e.Args))
	for i, arg := range e.Args {
		args[i] = build(a, arg)
	}
	minus := Constant(one.Neg())
	switch e.Op {
	case symbolic.OpConst:
		return Constant(e.Value)
	case symbolic.OpVar:
		return Variable()
	case symbolic.OpSum:
		return Sum(args...)
	case symbolic.OpSub:
		return Sum(args[0], args[1].Times(minus))
	case symbolic.OpNeg:
		return args[0].Times(minus)
	case symbolic.OpDiv:
		return args[0].Times(a.Power(args[1], one.Neg()))
	case symbolic.OpPow:
		return a.Power(args[0], args[1][0].coef)
	case symbolic.OpCall:
		return a.Call(e.Name, args[0])
	}
	for _, arg := range args[1:] {
		args[0] = args[0].Times(arg)
	}
	return args[0]
}

func analyse(t *testing.T, text string, domain span) (*symbolic.Expr, *Function) {
	e, err := symbolic.Parse(text, func(string) (*symbolic.Expr, bool) { return symbolic.Var(0), true })
	if err != nil {
		t.Fatal(err)
	}
	a := NewAlgebra()
	f, ok := a.Function(build(a, e), domain)
	if !ok {
		t.Fatalf("%s was not analysed", text)
	}
	return e, f
}

func TestRangesAreTight(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		text         string
		domain, want span
	}{
		{"x^3 - 3*x^2", interval.AtLeast(0), span{Lo: -4, Hi: inf}},
		{"x*exp(-x)", interval.AtLeast(0), span{Hi: 1 / math.E}},
		{"x^6/3 - 2*x^2", interval.Entire(), span{Lo: -4 * math.Sqrt2 / 3, Hi: inf}},
		{"x/(1 + x^2)", span{Lo: -9, Hi: 9}, span{Lo: -0.5, Hi: 0.5}},
		{"(1 - exp(-x))/x", span{Hi: 1e-5}, span{Lo: 1, Hi: 1}},
		{"(1 - cos(x))/x^2", span{Lo: -1e-3, Hi: 1e-3}, span{Lo: 0.5, Hi: 0.5}},
		{"(x - 1)/log(x)", span{Lo: 0.99999, Hi: 1.00001}, span{Lo: 1, Hi: 1}},
	} {
		_, f := analyse(t, c.text, c.domain)
		got := f.Range(c.domain)
		if math.Abs(got.Lo-c.want.Lo) > 2e-5 || got.Hi != c.want.Hi && !(math.Abs(got.Hi-c.want.Hi) <= 2e-5) {
			t.Errorf("%s: range %v, want %v", c.text, got, c.want)
		}
	}
}

func TestNoPointEscapesAnEstimator(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, text := range []string{
		"x*abs(x)", "x^2 - abs(x)", "abs(x - 0.3)*x - x^2", "(x^2)^0.25 + x^3", "1/x + x^2", "1/(x - 0.3) + x^3",
		"x^0.6 - x^1.5", "x^2/(x^2 - 2)", "sin(x)/x", "(1 - (1 + x)^(-10))/x", "exp(-3/x)", "x*log(x^2)",
		"sin(3*x)*exp(-x^2)", "tanh(x)*x^2 - atan(x)", "(x - 1)^(-2) + x^2", "(x + 1)^1.5*x", "log(1 + exp(x)) - x^2",
		"x^(-2) + x^4", "abs(x^2 - 1) + x^2", "(x - 1)/log(x)", "abs(x - 1)^0.5 + x^2",
	} {
		e, analysed := analyse(t, text, span{Lo: -4, Hi: 4})
		for round := range 200 {
			k := []symbolic.Rat{one, one, symbolic.Fraction(-1, 3), symbolic.Fraction(7, 10)}[round%4]
			f := analysed.Times(k)
			a, b := math.Round(32*random.Float64()-16)/4, 8*random.Float64()-4
			x, slope := span{Lo: min(a, b), Hi: max(a, b)}, 3*random.NormFloat64()
			values, support := f.Range(x), symbolic.Support(f, slope, x)
			for range 20 {
				at := x.Lo + x.Width()*random.Float64()
				value := k.Float() * symbolic.Evaluate(e, []float64{at})
				near := span{Lo: value, Hi: value}.Add(span{Lo: -1e-9, Hi: 1e-9}.Scale(max(1, math.Abs(value))))
				if interval.IsFinite(value) && (values.Intersect(near).IsEmpty() || !f.Reverse(near, x).Contains(at) ||
					support.Intersect(near.Sub(interval.Point(slope*at))).IsEmpty()) {
					t.Fatalf("%s is %v at %v: on %v its range is %v, and its support %v for the slope %v",
						text, value, at, x, values, support, slope)
				}
			}
		}
	}
}

func TestMultiplesShareAKey(t *testing.T) {
	a := NewAlgebra()
	kernel := func(constant, slope int64) (string, symbolic.Rat) {
		line := Sum(Constant(symbolic.Int(constant)), Variable().Times(Constant(symbolic.Int(slope))))
		return a.KeyUpToFactor(a.Power(line, one).Times(a.Call("exp", Variable())))
	}
	key, lead := kernel(2, 6)
	if same, other := kernel(-1, -3); same != key || !lead.Quo(other).Equal(symbolic.Int(-2)) {
		t.Errorf("a multiple has the key %s and the lead %v, beside %s and %v", same, other, key, lead)
	}
	if same, _ := kernel(2, 5); same == key {
		t.Error("another function has the same key")
	}
}
