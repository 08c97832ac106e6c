package symbolic

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func overXYZW(t *testing.T, text string) *Expr {
	t.Helper()
	e, err := Parse(text, func(name string) (*Expr, bool) {
		index := strings.Index("xyzw", name)
		return Var(index), index >= 0
	})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestCanonicalFormIgnoresSpelling(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"(x + y)^2", "y^2 + 2*x*y + x*x", true},
		{"0.1*x + 0.2*x", "0.3*x", true},
		{"sin(y - x)", "-sin(x - y)", true},
		{"cos(y - x)", "cos(x - y)", true},
		{"z/(x*y)", "z/y/x", true},
		{"1/(y - x)", "-1/(x - y)", true},
		{"sqrt(x)", "x^0.5", true},
		{"min(x, y)", "min(y, x)", true},
		{"sqrt(x^2)", "x", false},
		{"x/x", "1", false},
		{"sqrt(y - x)", "sqrt(x - y)", false},
	} {
		polys := NewRing(4).Canonical(overXYZW(t, c.a), overXYZW(t, c.b))
		if polys[0].Equal(polys[1]) != c.same {
			t.Errorf("%s and %s: same is %v", c.a, c.b, !c.same)
		}
	}
}

func TestLargeExpressionsStayUnexpanded(t *testing.T) {
	doubling := overXYZW(t, "3*x + y")
	for range 200 {
		doubling = Sum(Product(doubling, doubling), doubling)
	}
	for _, e := range []*Expr{overXYZW(t, "(x + y + z + w)^60"), overXYZW(t, "(3*x)^1000000000"), doubling} {
		r := NewRing(4)
		if r.Canonical(e); r.NumMonos() > 200_000 {
			t.Errorf("the form has %d monomials", r.NumMonos())
		}
	}
}

func randomTree(random *rand.Rand, depth int) *Expr {
	if depth == 0 {
		if random.IntN(3) == 0 {
			return Const(Fraction(random.Int64N(41)-20, 4))
		}
		return Var(random.IntN(4))
	}
	a, b := randomTree(random, depth-1), randomTree(random, random.IntN(depth))
	exponent := Const([]Rat{Int(2), Int(3), Int(-1), Int(-2), Fraction(1, 2), Fraction(-7, 10)}[random.IntN(6)])
	function := []string{"exp", "log", "sin", "cos", "abs", "tanh", "sqrt"}[random.IntN(7)]
	return []*Expr{
		Sum(a, b), Sub(a, b), Neg(a), Product(a, b), Div(a, b), Pow(a, exponent), Pow(Const(Int(2)), a), Call(function, a),
		Call("max", a, b),
	}[random.IntN(9)]
}

func TestFormsKeepTheValueAndReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 3000 {
		e, r := randomTree(random, 3), NewRing(4)
		x := []float64{random.NormFloat64(), random.NormFloat64(), random.Float64(), random.Float64()}
		want, canonical := Evaluate(e, x), r.Canonical(e)[0]
		text := Format(e, strings.Split("xyzw", ""))
		for _, p := range []Poly{canonical, r.Factored(e)[0]} {
			if got := Evaluate(r.Expr(p), x); math.Abs(want) < 1e4 && !(math.Abs(got-want) < 1e-6*max(1, math.Abs(want))) {
				t.Fatalf("%s is %g, and %g in canonical form", text, want, got)
			}
		}
		if !r.Canonical(r.Expr(canonical))[0].Equal(canonical) {
			t.Fatalf("the form of %s does not read back", text)
		}
	}
}
