package symbolic_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/symbolic"
)

var textNames = []string{"x", "y", "débit", "flow[1,'a b']", "lambda", "a`b", "exp"}

func textScope(name string) (*symbolic.Expr, bool) {
	i := slices.Index(textNames, name)
	return symbolic.Var(i), i >= 0
}

func TestParseThenFormat(t *testing.T) {
	for text, want := range map[string]string{
		"x + -2*y":                "x - 2*y",
		"x - (y - 1)":             "x - (y - 1)",
		"x + (y - 1)":             "x + y - 1",
		"-x**2":                   "-x^2",
		"(-x)^2":                  "(-x)^2",
		"(-2)^x":                  "(-2)^x",
		"x^y^2":                   "x^(y^2)",
		"(x^y)^2":                 "(x^y)^2",
		"x^-1":                    "x^(-1)",
		"x/(y*2)/3":               "x/(y*2)/3",
		"x*-y":                    "x*(-y)",
		"- - x":                   "x",
		"LN(x) + EXP(.5e1)":       "log(x) + exp(5)",
		"2\u00a0×\u00a0débit − y": "2*débit - y",
		"max(x, -y, 1e−3)":        "max(x, -y, 0.001)",
		"`flow[1,'a b']`*lambda":  "`flow[1,'a b']`*`lambda`",
		"`a``b` + exp(exp)":       "`a``b` + exp(`exp`)",
	} {
		e, err := symbolic.Parse(text, textScope)
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := symbolic.Format(e, textNames); got != want {
			t.Errorf("%s prints as %s, want %s", text, got, want)
		}
	}
}

func TestParsePrecedence(t *testing.T) {
	for text, want := range map[string]string{
		"-2^2": "-4", "2^3^2": "512", "2^-1*4": "2", "8/2/2": "2", "8/2*2": "8", "1 - 2 - 3": "-4", "0.1 + 0.2": "0.3",
		"1/3": "1/3",
	} {
		e, err := symbolic.Parse(text, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got, ok := symbolic.ExactValue(e); !ok || got.String() != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

func TestParseRelationFaults(t *testing.T) {
	for _, c := range []struct {
		text   string
		column int
		cause  string
	}{
		{"débit + z == 1", 9, `unknown variable "z"`},
		{"sqr(x) == 1", 1, `did you mean "sqrt"`},
		{"exp(x, y) == 1", 1, "takes 1"},
		{"1,5*x == 1", 2, "decimals"},
		{"2 x == 1", 3, "expected an operator"},
		{"(x == 1", 4, "expected )"},
		{"x < 1", 3, "<="},
		{"x + y", 6, "needs =="},
		{"0 <= x >= 1", 8, "one comparison"},
		{"`x == 1", 1, "never closed"},
		{"x == 1e999999999", 6, "limit"},
		{"x == 1e400", 6, "too large"},
		{strings.Repeat("exp(", 2_000_000), 4*symbolic.MaxDepth + 1, "limit"},
		{"x" + strings.Repeat("/2", 2*symbolic.MaxDepth), 2*symbolic.MaxDepth + 1, "limit"},
	} {
		_, _, err := symbolic.ParseRelation(c.text, textScope)
		fault, ok := errors.AsType[*symbolic.SyntaxError](err)
		if !ok || fault.Column != c.column || !strings.Contains(fault.Message, c.cause) {
			t.Errorf("%.30s: got %v, want column %d and %q", c.text, err, c.column, c.cause)
		}
	}
}

func randomArithmetic(random *rand.Rand, depth int) *symbolic.Expr {
	if depth == 0 {
		return symbolic.Const(symbolic.Fraction(random.Int64N(9)-4, random.Int64N(3)+1))
	}
	next := func() *symbolic.Expr { return randomArithmetic(random, random.IntN(depth)) }
	return []func() *symbolic.Expr{
		func() *symbolic.Expr { return symbolic.Sum(next(), next(), next()) },
		func() *symbolic.Expr { return symbolic.Product(next(), next(), next()) },
		func() *symbolic.Expr { return symbolic.Sub(next(), next()) },
		func() *symbolic.Expr { return symbolic.Div(next(), next()) },
		func() *symbolic.Expr { return symbolic.Pow(next(), next()) },
		func() *symbolic.Expr { return symbolic.Neg(next()) },
	}[random.IntN(6)]()
}

func TestFormatKeepsTheValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		e := randomArithmetic(random, 4)
		text := symbolic.Format(e, nil)
		read, err := symbolic.Parse(text, nil)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		want, defined := symbolic.ExactValue(e)
		if got, ok := symbolic.ExactValue(read); defined && (!ok || !got.Equal(want)) {
			t.Fatalf("%s reads as %s, want %s", text, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("-x^2/3 + max(`a``b`, 1.5e-3)*LN(débit) − y")
	f.Fuzz(func(t *testing.T, text string) {
		e, err := symbolic.Parse(text, textScope)
		if err != nil {
			return
		}
		printed := symbolic.Format(e, textNames)
		read, err := symbolic.Parse(printed, textScope)
		if err != nil {
			t.Fatalf("%q does not read back: %v", printed, err)
		}
		if want, constant := symbolic.ExactValue(e); constant {
			if got, ok := symbolic.ExactValue(read); ok && !got.Equal(want) {
				t.Fatalf("%q reads as %s, want %s", printed, got, want)
			}
		}
	})
}
