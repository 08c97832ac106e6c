package gams_test

import (
	"math"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/gams"
	"github.com/grcfind/grcfind/model/internal/modeltest"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/proof/compare"
	"github.com/grcfind/grcfind/symbolic"
)

const scalar = `$offlisting
$ontext
Sets are only mentioned here;
$offtext
VARIABLES z 'the goal; free', x flow in tonnes
   y, b, n;
Positive Variables x; Binary Variables b; Integer Variable n;
Scalar k "rate" / -0.5 /;
Equations e1, e2, unused;
* a comment
e1.. Z =e= -x**2**3 + POWER(y, 3)/sqr(x)
   * arctan[y] + errorf(x);
e2 .. k*x*y + b + n =L= 4;
unused.. x =n= 0;
x.up = 2*4; y.lo = -INF; y.up = 1e20; n.fx = 3; b.prior = 2; e2.m = 1;
$if set nostart $goto modeldef
x.l = 1.5;
$label modeldef
Model m / e1, e2 /;
m.optfile = 1; option nlp=conopt;
$if NOT '%gams.u1%' == '' $include '%gams.u1%'
$if not set MINLP $set MINLP MINLP
Solve m using %MINLP% maximizing z;
display x.l;
`

const described = `
z in [none, none]
x in [0, 8] from 1.5
y in [none, none]
b in [0, 1] binary
n in [3, 3] integer from 3
max z
e1: z == -(x^2)^3 + y^3/x^2*atan(y) + errorf(x)
e2: -0.5*x*y + b + n <= 4
`

func TestDecodeAndWriteBack(t *testing.T) {
	m, err := gams.Decode([]byte(scalar))
	modeltest.Expect(t, m, err, described)
	written, err := gams.Encode(modeltest.Extend(t, m, []model.Variable{{Name: "M"}}, "new: 1 <= M^1.5*x^-1 <= 2"))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`* grcfind: variable M_1 "M"`, "new_lo.. M_1**1.5*power(x, -1) =G= 1;", "b.prior = 2;\ne2.m = 1;\n",
		"Model m / all /;\nScalar k; k = -0.5;\nEquation unused;\n",
		"$set MINLP MINLP\noption nlp=conopt;\nm.optfile = 1;\nSolve m using MINLP maximizing z;\ndisplay x.l;\n",
	} {
		if !strings.Contains(string(written), want) {
			t.Errorf("no %q in\n%s", want, written)
		}
	}
}

func TestRelaxedModelTypeDropsIntegrality(t *testing.T) {
	m, err := gams.Decode([]byte(strings.Replace(scalar, "%MINLP%", "RMINLP", 1)))
	modeltest.Expect(t, m, err, strings.NewReplacer(" binary", "", " integer", "").Replace(described))
}

func TestModelTypeFollowsTheRows(t *testing.T) {
	for row, want := range map[string]string{
		"x/2 <= 1": " LP ", "x^2 <= 1": " QCP ", "1/x <= 1": " NLP ", "abs(x) <= 1": " DNLP ",
	} {
		written, _ := gams.Encode(modeltest.Extend(t, &model.Model{}, []model.Variable{{Name: "x"}}, "row: "+row))
		if !strings.Contains(string(written), want) {
			t.Errorf("%s: no %q in\n%s", row, want, written)
		}
	}
}

func TestCommentsCannotHideARow(t *testing.T) {
	const text = `* grcfind: objective z ""
* grcfind: row hi "other"
Variables x, z; Equations lo, hi, def;
lo.. x =G= 0; hi.. z =L= 1; def.. z =E= 2*x;
Model m /all/; Solve m using lp min z;`
	m, err := gams.Decode([]byte(text))
	modeltest.Expect(t, m, err, "x in [none, none]\nz in [none, none]\nmin z\nlo: x >= 0\nother: z <= 1\ndef: z == 2*x\n")
	modeltest.ExpectRefusals(t, text, gams.Decode, []modeltest.Edit{{Old: "other", New: "lo", Message: "used twice"}})
}

func TestRefusals(t *testing.T) {
	modeltest.ExpectRefusals(t, scalar, gams.Decode, []modeltest.Edit{
		{Old: "Scalar k", New: "Set i /1*3/; Variable w(i); Scalar k", Message: "line 8, column 23: w is indexed"},
		{Old: "display x.l", New: "Positive Variable y", Message: "after the solve statement"},
		{Old: "* a comment", New: "$if %system.filesys% == UNIX x.up = 1;", Message: "only GAMS knows"},
		{Old: "* a comment", New: "$maxcol 10", Message: "cut a line short"},
		{Old: "2*4", New: "–1", Message: "an en dash"},
		{Old: "Scalar k", New: "Set i /a.b/; Scalar k",
			Message: "line 8, column 5: a set that is not a plain list of labels; only scalar GAMS is read. Run `gams"},
		{Old: "y, b", New: "y(i), b", Message: "y is indexed"},
		{Old: "k*x*y", New: "sum(i, x)", Message: "sum is indexed"},
		{Old: "k*x*y", New: "k*x*yy", Message: `line 13, column 11: unknown variable "yy"`},
		{Old: "k*x*y", New: strings.Repeat("exp(", 2_000_000), Message: "limit"},
		{Old: "* a comment", New: "$include other.gms", Message: "$include is not supported"},
		{Old: "2*4", New: "2,4", Message: "decimal comma"},
		{Old: "2*4", New: "-1", Message: "crossed bounds"},
		{Old: "x.up", New: "x.upp", Message: `no attribute "upp"`},
		{Old: "x.l = 1.5", New: "k = 2", Message: "changes after"},
		{Old: "x.l = 1.5", New: "Positive Variable y", Message: "before its attributes"},
		{Old: "e1, e2, unused", New: "e1, e2, x", Message: "used twice"},
		{Old: "e2 .. k*x*y + b + n =L= 4;", New: "", Message: "never defined"},
		{Old: "m.optfile = 1", New: "m. 1", Message: "an assignment"},
		{Old: "nlp=conopt", New: "intVarUp=1", Message: "intVarUp"},
		{Old: "display x.l", New: "solve m using nlp min z", Message: "second solve"},
	})
}

func TestConditionsHeedCaseAndUnsetMacros(t *testing.T) {
	for condition, holds := range map[string]bool{
		"$if %size% == large": false, "$ifi %size% == large": true, "$if %size% == Large": true,
		"$if not %size% == large": true,
		"$if '%other%' == ''":     false, "$if %copy% == VeryLarge": true,
	} {
		m, err := gams.Decode([]byte("$set size Large\n$set copy Very%size%\nVariable x; Equation e; e.. x =G= 0;\n" +
			condition + " x.up = 5;\nModel m /all/; Solve m using lp min x;"))
		if err != nil || m.Variables[0].Upper.Finite != holds {
			t.Errorf("%s: %v", condition, err)
		}
	}
}

func TestFunctions(t *testing.T) {
	for _, c := range []struct {
		call    string
		value   float64 // at x = -4, y = 3
		written string
	}{
		{"edist(x, y, 12)", 13, " NLP "},
		{"poly(x, 1, 2, 3, 0.5)", 9, " NLP "},
		{"errorf(y)", 0.9986501019683699, "errorf(y)"},
		{"entropy(y)", -3 * math.Log(3), "entropy(y)"},
		{"centropy(y, 2)", 3 * math.Log(1.5), " NLP "},
		{"centropy(y, 2, 1)", 3 * math.Log(4./3), " NLP "},
		{"2*signpower(x, 1.5)*y", -48, "signpower(x, 1.5)"},
		{"signpower(x + y, 3)", -1, " NLP "},
		{"signpower(x, 0.5)", -2, "signpower(x, 0.5)"},
		{"ifthen(x < 0 and not (y = 2 or y ge 4), x, y)", math.NaN(),
			"ifthen(bool_and(rel_lt(x, 0), bool_not(bool_or(rel_eq(y, 2), rel_ge(y, 4)))), x, y)"},
	} {
		text := "Variables x, y, z; Equation e; e.. " + c.call + " =E= 0; Model m /all/; Solve m using nlp min z;"
		m, err := gams.Decode([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		got := symbolic.Evaluate(m.Constraints[0].Body, []float64{-4, 3, 0})
		if !math.IsNaN(c.value) && !(math.Abs(got-c.value) < 1e-12) {
			t.Errorf("%s is %v, want %v", c.call, got, c.value)
		}
		written, _ := gams.Encode(m)
		read, err := gams.Decode(written)
		if err == nil {
			err = compare.Models(m, read, &proof.Certificate{})
		}
		if err != nil || !strings.Contains(string(written), c.written) {
			t.Errorf("%v, or no %q in\n%s", err, c.written, written)
		}
	}
}

const special = `*  MINLP written by GAMS Convert at 01/02/03 04:05:06
Sets  s1 /2*4/;
Variables  x1,s2s1(s1),sc5,si6;
SOS2 Variables  s2s1(s1);
SemiCont Variables sc5; SemiInt Variables si6;
Equations  e1,e2;
e1..  x1 - 3*s2s1('3') + sc5 + si6 =E= 0;
e2..  s2s1('2') =G= 2*sc5;
s2s1.up(s1) = 9; s2s1.lo('4') = -1; s2s1.prior('2') = 3; sc5.lo = 2.5; x1.lo = 0;
Model m / e1, e2.x1 /;
Solve m using MPEC minimizing x1;
`

func TestSpecialVariablesAndComplements(t *testing.T) {
	m, err := gams.Decode([]byte(special))
	modeltest.Expect(t, m, err, strings.ReplaceAll(`
x1 in [0, none]
s2s1('2') in [0, 9]
s2s1('3') in [0, 9]
s2s1('4') in [-1, 9]
sc5 in [0, none]
si6 in [0, none] integer
min x1
e1: x1 - 3*~s2s1('3')~ + sc5 + si6 == 0
e2: ~s2s1('2')~ - 2*sc5 <= 1e+20
e2 complements x1
sc5 is 0 or at least 2.5
si6 is 0 or at least 1
sos2 s2s1('2') s2s1('3') s2s1('4')
`, "~", "`"))
	written, _ := gams.Encode(m)
	read, err := gams.Decode(written)
	if err == nil {
		err = modeltest.Same(m, read)
	}
	if err != nil {
		t.Errorf("%v in\n%s", err, written)
	}
	modeltest.ExpectRefusals(t, special, gams.Decode, []modeltest.Edit{
		{Old: "=G=", New: "=L=", Message: "does not suit the bounds"},
		{Old: "('3')", New: "('5')", Message: "is indexed"},
	})
}

func TestNamesFromTheDictionary(t *testing.T) {
	const header = "NLP written by GAMS Convert at 01/02/03 04:05:06\n"
	const text = "*  " + header + "Variables x1,x2; Equations e1; e1.. x1*x1 =L= x2; Model m /all/; " +
		"Solve m using nlp minimizing x2;"
	const dictionary = header + "\nEquation counts\n  Total E\n\nEquations 1 to 1\n  e1  cap(a)\n\nVariables 1 to 2\n" +
		"  x1  flow(a,'b c')\n  x2  cost\n"
	m, err := gams.DecodeWithNames([]byte(text), []byte(dictionary))
	modeltest.Expect(t, m, err, "flow(a,'b c') in [none, none]\ncost in [none, none]\nmin cost\n"+
		"cap(a): `flow(a,'b c')`*`flow(a,'b c')` <= cost\n")
	written, _ := gams.Encode(m)
	if read, err := gams.DecodeWithNames(written, []byte(dictionary)); err != nil || modeltest.Same(m, read) != nil {
		t.Errorf("%v in\n%s", err, written)
	}
	decode := func(data []byte) (*model.Model, error) { return gams.DecodeWithNames([]byte(text), data) }
	modeltest.ExpectRefusals(t, dictionary, decode, []modeltest.Edit{
		{Old: "04:05", New: "04:09", Message: "another model"},
		{Old: "  x2  cost\n", New: "", Message: "another model"},
	})
}

func FuzzDecode(f *testing.F) { modeltest.Fuzz(f, gams.Decode, gams.Encode, scalar, special) }
