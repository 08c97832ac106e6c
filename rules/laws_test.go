package rules_test

import (
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/proof"
)

func TestAUserCanWriteTellegensLaw(t *testing.T) {
	if err := load(t, "../testdata/rules").Check(t.Context()); err != nil {
		t.Error(err)
	}
}

func TestTheTangentsOfAFunctionAreProved(t *testing.T) {
	set := load(t, folder(t, "r.yaml",
		header+"kinds: {x: variable, y: variable}\nmatch: y == x^2 + x\ntangents: y >= x^2 + x\n"))
	l, result := match(t, set, models.Parse(t, "min y; 0 <= x <= 17; 0 <= y <= 400; y == x^2 + x"))
	var tangents []proof.Fact
	for _, found := range result.Found {
		for x := range 17 {
			cuts := found.Tangents[0].Near(float64(x))
			tangents = append(tangents, cuts[0].Prove())
		}
	}
	if len(tangents) < 10 {
		t.Fatalf("got %+v", result)
	}
	for _, f := range tangents { // y >= (2*t + 1)*x - t^2
		p := l.Claim(f).Poly
		slope := -p.Coef(models.Poly(t, l, "x")[0].Mono).Float() / p.Coef(models.Poly(t, l, "y")[0].Mono).Float()
		constant, _ := p.Split()
		if at := (slope - 1) / 2; len(p) != 3 || constant.Float() < at*at || constant.Float() > 1.001*at*at {
			t.Errorf("the line of slope %g has the constant %v", slope, constant)
		}
	}
}

func TestAnUnprovedRuleSaysWhatWasMissing(t *testing.T) {
	const start = header + "kinds: {a: variable, x: variable, y: variable}\nmatch: a == x^2 + y^2\n"
	for claim, want := range map[string]string{
		"derive: a == x^2 + y^2 + 3*x*y":        "3*u*v is left over",
		"derive: x^2 + y^2 >= 3*x*y by am-gm":   "the means reach only 0.66666666 times the product",
		"derive: x^2 + y^2 >= x*y + a by am-gm": "it does not say that a sum is at least one product",
		"tangents: a >= x^2 + y^2":              "it needs exactly one term",
	} {
		_, result := match(t, load(t, folder(t, "r.yaml", start+claim+"\n")),
			models.Parse(t, "min p; 0 <= p, u, v <= 9; p == u^2 + v^2"))
		if len(result.Unproved) != 1 || !strings.Contains(result.Unproved[0].Cause, want) {
			t.Errorf("%s: got %+v", claim, result.Unproved)
		}
	}
}
