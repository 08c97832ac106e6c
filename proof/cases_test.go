package proof_test

import (
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/proof/compare"
	"github.com/grcfind/grcfind/symbolic"
)

const twoUnits = "binary y z w; 0 <= f <= 10; f <= 4 + 6*(1 - y); f <= 4 + 6*(1 - z); y + z + w >= 1; y + z >= 1"

// inCase proves f <= 4 from a row, in the case that a binary is 1.
func inCase(t *testing.T, l *proof.Ledger, binary string, row int) (*proof.Ledger, proof.Fact) {
	atom, _ := l.Variable(binary)
	within, err := l.Assume(atom, 1)
	if err != nil {
		t.Fatal(err)
	}
	fact, err := within.Add(proof.Step{
		Kind: proof.Substitute, Premises: []proof.Fact{l.Row(row, proof.Upper), within.Assumption()},
		Args: []symbolic.Poly{models.Poly(t, l, binary)},
	})
	if err != nil {
		t.Fatal(err)
	}
	return within, fact
}

func TestAClaimLeavesItsCasesOnlyIfTheyCoverEveryPoint(t *testing.T) {
	l := models.Ledger(t, twoUnits)
	first, a := inCase(t, l, "y", 0)
	second, b := inCase(t, l, "z", 1)
	claim, f := models.Claim(t, l, "f <= 4"), models.Poly(t, l, "f")
	if first.Range(f).Hi != 4 || l.Range(f).Hi != 10 {
		t.Error("a case's bound must hold there, and nowhere else")
	}
	one, loose, cover := symbolic.Int(1), l.Row(2, proof.Lower), l.Row(3, proof.Lower)
	for name, step := range map[string]proof.Step{
		"a sum of a case's fact":   {Kind: proof.Sum, Claim: claim, Terms: []proof.Term{proof.Scaled(one, a)}},
		"no cover":                 {Kind: proof.Cases, Claim: claim, Premises: []proof.Fact{a, b}},
		"one case twice":           {Kind: proof.Cases, Claim: claim, Premises: []proof.Fact{a, a}},
		"a missing case":           {Kind: proof.Cases, Claim: claim, Premises: []proof.Fact{cover, a}},
		"a cover that leaks":       {Kind: proof.Cases, Claim: claim, Premises: []proof.Fact{loose, a, b}},
		"an assumption as a cover": {Kind: proof.Cases, Claim: claim, Premises: []proof.Fact{first.Assumption(), a}},
		"a stronger claim": {
			Kind: proof.Cases, Claim: models.Claim(t, l, "f <= 3"), Premises: []proof.Fact{cover, a, b},
		},
		"an equality": {
			Kind: proof.Cases, Claim: models.Claim(t, l, "f == 4"), Premises: []proof.Fact{cover, a, b},
		},
		"a continuous assumption": {Kind: proof.Assume, Claim: models.Claim(t, l, "f == 1")},
	} {
		if _, err := l.Add(step); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	if _, err := second.Combine(claim, proof.Scaled(one, a)); err == nil {
		t.Error("one case used another's fact")
	}
	shared, err := l.Add(proof.Step{Kind: proof.Cases, Claim: claim, Premises: []proof.Fact{cover, a, b}})
	if err != nil {
		t.Fatal(err)
	}
	original, stronger := models.Parse(t, twoUnits), models.Parse(t, twoUnits+"; 2*f <= 8")
	if err := compare.Models(original, stronger, l.Certificate(map[string][]proof.Fact{"c5": {shared}}, nil)); err != nil {
		t.Error(err)
	}
	if compare.Models(original, stronger, l.Certificate(map[string][]proof.Fact{"c5": {a}}, nil)) == nil {
		t.Error("a row was accepted that holds in one case only")
	}
}

func TestSubstitutionReachesIntoFunctionsAndKeepsThemDefined(t *testing.T) {
	l := models.Ledger(t, "log(a) + a*c >= 1; a == 2*b + 1; c - 0.333333333*a >= 0; 3*c == a")
	substitute := func(row proof.Fact, variable string, equality proof.Fact) (proof.Fact, error) {
		return l.Add(proof.Step{Kind: proof.Substitute, Premises: []proof.Fact{row, equality},
			Args: []symbolic.Poly{models.Poly(t, l, variable)}})
	}
	image := models.Poly(t, l, "log(2*b + 1)")
	if l.IsDefined(image) {
		t.Error("nothing shows yet that the logarithm is defined")
	}
	fact, err := substitute(l.Row(0, proof.Lower), "a", l.Row(1, proof.Equal))
	if err != nil || !l.IsDefined(image) {
		t.Fatal(err)
	}
	models.Expect(t, l, []proof.Fact{fact}, "log(2*b + 1) + 2*b*c + c >= 1")
	if _, err := substitute(fact, "c", l.Row(2, proof.Lower)); err == nil {
		t.Error("an inequality was solved for a variable")
	}
	if _, err := substitute(l.Row(2, proof.Lower), "c", l.Row(3, proof.Equal)); err == nil {
		t.Error("a remainder of rounded data was taken for a row")
	}
}
