package lpfile_test

import (
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/modeltest"
	"github.com/grcfind/grcfind/model/lpfile"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/proof/compare"
)

const tight = `\ names stop at operators here
MINIMIZE
 cost: 2x-y[a-1]+3+[4x^2-x*y[a-1]]/2
s.t.
 x + bin >= -1e30
 range: -1 <= x - n <= 1
 q:
  +1 n + [ +1 x * x ] =< +4
bounds
 x free
 -inf <= y[a-1] <= 1.5
 2 >= n
binary
  bin
general
  n
end
`

const spaced = `\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  ship[New-York] + 0 b + [ 2 ship[New-York] * a-b ] / 2
Subject To
 empty: <= 1
 when: b = 1 -> a-b + s
   <= 2
Lazy Constraints
 late: a-b - s >= -8
Bounds
 1 <= s <= 3
 a-b = 2
Binaries
 b
Semi-continuous
 s
SOS
 s0: S1 :: s:1 a-b:2
General Constraints
 GC1: s = MAX ( b , a-b )
End
`

func TestDecodeWithoutSpaces(t *testing.T) {
	m, err := lpfile.Decode([]byte(tight))
	modeltest.Expect(t, m, err, strings.ReplaceAll(`
x in [none, none]
y[a-1] in [none, 1.5]
bin in [0, 1] binary
n in [0, 2] integer
min 2*x - 'y[a-1]' + 3 + 2*x^2 - 0.5*x*'y[a-1]'
c1: x + bin <= 1e+20
range: -1 <= x - n <= 1
q: n + x*x <= 4
`, "'", "`"))
}

func TestGurobiNamesAndSpecialPartsPassThrough(t *testing.T) {
	m, err := lpfile.Decode([]byte(spaced))
	if err != nil || len(m.SpecialParts()) != 3 || m.Variables[3].Lower.Value.Sign() != 0 {
		t.Fatalf("%v, %+v", err, m)
	}
	m = modeltest.Extend(t, m, []model.Variable{{Name: "GC1"}}, "when: GC1*s <= 1")
	written, err := lpfile.Encode(m)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"[ + 2 ship[New-York] * a-b ] / 2", " when_2: b = 1 -> + 1 a-b + 1 s <= 2\n", " 1 <= s <= 3\n",
		"Semi-continuous\n s\nSOS\n s0: S1 :: s:1 a-b:2\n",
		`variable GC1_1 "GC1"`, " GC1: s = MAX ( b , a-b )\n",
	} {
		if !strings.Contains(string(written), want) {
			t.Errorf("no %q in\n%s", want, written)
		}
	}
	read, err := lpfile.Decode(written)
	if err == nil {
		err = modeltest.Same(m, read)
	}
	if err != nil {
		t.Error(err)
	}
}

func TestEncodeScalesThirdsAndRefusesWhatNoSolverReads(t *testing.T) {
	variables := []model.Variable{{Name: "x"}, {Name: "y"}}
	written, _ := lpfile.Encode(modeltest.Extend(t, &model.Model{}, variables, "row: x/3 + y/14 <= 1"))
	if !strings.Contains(string(written), "row: + 7 x + 1.5 y <= 21\n") {
		t.Errorf("%s", written)
	}
	for _, row := range []string{"x^y <= 1", "abs(x) <= 1", "x*y <= 1e22"} {
		if _, err := lpfile.Encode(modeltest.Extend(t, &model.Model{}, variables, "row: "+row)); err == nil {
			t.Errorf("%s is written", row)
		}
	}
}

func TestObjectiveConstantRidesOnAFixedVariable(t *testing.T) {
	m, _ := lpfile.Decode([]byte("min\n x + 4\nend"))
	written, _ := lpfile.Encode(m)
	text := string(written)
	if !strings.Contains(text, "obj: + 4 Constant + 1 x\n") || !strings.Contains(text, " Constant = 1\n") {
		t.Errorf("%s", written)
	}
	m, err := lpfile.Decode(written)
	modeltest.Expect(t, m, err, "x in [0, none]\nmin 4 + x\n")
	modeltest.ExpectRefusals(t, string(written), lpfile.Decode, []modeltest.Edit{
		{Old: "Constant = 1", New: "Constant = 2", Message: "must equal 1"},
		{Old: "Constant = 1", New: "", Message: "must fix it"},
		{Old: "End", New: "Generals\n Constant\nEnd", Message: "no other use"},
	})
}

func TestRefusals(t *testing.T) {
	modeltest.ExpectRefusals(t, tight, lpfile.Decode, []modeltest.Edit{
		{Old: "]/2", New: "]", Message: "/ 2"},
		{Old: "4x^2", New: "4x^3", Message: "line 3, column 24: expected 2"},
		{Old: "x - n", New: "x * n", Message: "square brackets"},
		{Old: "+4\n", New: "+4 n\n", Message: "only a number"},
		{Old: "n <= 1", New: "n >= 1", Message: "a range"},
		{Old: "1.5", New: "1,5", Message: "written with a point"},
		{Old: "2x", New: "NaN x", Message: "not a number"},
		{Old: "2 >= n", New: "n <= -2", Message: "crossed bounds"},
		{Old: "x - n", New: "x – n", Message: "line 6, column 17: an en dash"},
		{Old: "x - n", New: "x–n", Message: "an en dash"},
		{Old: "end\n", New: "Special Things\n x\nend", Message: `unknown section "Special Things"`},
		{Old: "end\n", New: "SOS\n s: S1 :: x:1\nSpecial Things\nend", Message: `found "Special"`},
		{Old: "end\n", New: "General Constraints\n x = ABS ( n )\nSpecial Things\nend", Message: `found "Things"`},
		{Old: "end\n", New: "General Constraints\n x = ERF ( n )\nend", Message: `unknown function "ERF"`},
		{Old: "end\n", New: "Nonlinear Constraints\n ( EXP , -1 , -1 ) ( VARIABLE , x , 1 ) <= 1\nend",
			Message: `"EXP" of 0 operand`},
		{Old: "end\n", New: "Partial Integers\n x > 2\nend", Message: "not supported"},
		{Old: "x + bin >= -1e30", New: "bin = 1 <-> x >= 1", Message: "only ->"},
		{Old: "MINIMIZE", New: "Minimize multi-objectives", Message: "several objectives"},
		{Old: "bounds", New: "PWLObj", Message: "not supported"},
		{Old: "end\n", New: "", Message: "truncated"},
	})
}

const gurobi = `\ LP format - for model browsing. Use MPS format to capture full model detail.
Minimize
  1_in + 0 2x
Subject To
 cap: 6e23 x <= 3e24
 cap: 2 y <= 1e+20
Lazy Constraints 2
 y >= 1
User Cuts
 x + y <= 9
SOS
 s0:  S2 :: x:3 1_in:2 y:1
Nonlinear Objective
\ exp(x)
( EXP , -1 , -1 ) ( VARIABLE , x , 0 )
Nonlinear Constraints
 n: ( PLUS , -1 , -1 ) ( SIGNPOW , -1 , 0 ) ( VARIABLE , x , 1 ) ( CONSTANT , 1.5 , 1 )
  ( UMINUS , -1 , 0 ) ( SQUARE , -1 , 4 ) ( VARIABLE , y , 5 ) >= -3
General Constraints
 top: y = MAX ( x , -1.5 )
 y = NORM ( Inf ) ( x , 2x )
 y = PWL ( x ) : (0, 1) (1, 0) (2, 3)
 ( FuncPieces=-1 ) y = POLY ( 2 x ^ 3 - x + 4 )
 y = LOG_3 ( x )
 y = NL : ( LOGISTIC , -1 , -1 ) ( VARIABLE , x , 0 )
 b = OR ( c , d )
End
`

const xpress = `Maximize
__OBJ___: 4 + x
Subject To
R1: y * { EXP ( x ) + 1 } - { LOG ( x ) ^ 2 * -1 } <= 3
R2: b=0 ->  x - y >= 1
SOS1: 3 x - y + 0 s = S2
Bounds
s <= 3
Binaries
b
Semi Continuous
s > 2
Semi Integers
y
NLP data
  R1 enforced
End
`

func TestDialects(t *testing.T) {
	for text, want := range map[string]string{gurobi: `
1_in in [0, none]
2x in [0, none]
x in [0, none]
y in [0, none]
b in [0, 1] binary
c in [0, 1] binary
d in [0, 1] binary
min '1_in' + 0*'2x' + exp(x)
cap: 6e+23*x <= 3e+24
cap_2: 2*y <= 1e+20
c3: y >= 1
g1: x + y <= 9
n: x*abs(x)^0.5 - y^2 >= -3
top: y == max(x, -1.5)
g4: y == max(abs(x), abs('2x'))
g5: y == 1 - (x - 0) + 4*max(x - 1, 0)
g6: y == 2*x^3 - x + 4*1
g7: y == log(x)/log(3)
g8: y == 1/(1 + exp(-x))
g9: b == max(c, d)
sos2 y 1_in x
`, xpress: `
x in [0, none]
y in [0, none] integer
b in [0, 1] binary
s in [0, 3]
max 4 + x
R1: y*(exp(x) + 1) - log10(x)^2*(-1) <= 3
if b == 0 then -1*y + 1*x >= 1
s is 0 or at least 2
sos2 y s x
y is 0 or at least 1
`} {
		m, err := lpfile.Decode([]byte(text))
		modeltest.Expect(t, m, err, strings.ReplaceAll(want, "'", "`"))
		written, err := lpfile.Encode(m)
		if err != nil {
			t.Fatal(err)
		}
		read, err := lpfile.Decode(written)
		if err == nil {
			err = compare.Models(m, read, &proof.Certificate{})
		}
		if err != nil {
			t.Errorf("%v in\n%s", err, written)
		}
	}
}

func TestWhatGurobiReadsOtherwiseIsRefused(t *testing.T) {
	modeltest.ExpectRefusals(t, gurobi, lpfile.Decode, []modeltest.Edit{
		{Old: "x + y", New: "x -y", Message: `"-y" as one name`},
		{Old: "1_in +", New: "12 +", Message: "a number without a variable"},
	})
}

func TestEncodeAvoidsWhatSolversMisread(t *testing.T) {
	variables := []model.Variable{{Name: "e"}, {Name: "e2"}, {Name: "w"}}
	m := modeltest.Extend(t, &model.Model{}, variables, "row: e + e2 <= 1", "steep: exp(w) <= 2")
	written, _ := lpfile.Encode(m)
	for _, want := range []string{"row: + 1 n_e + 1 n_e2 <= 1", "obj: + 0 w"} {
		if !strings.Contains(string(written), want) {
			t.Errorf("no %q in\n%s", want, written)
		}
	}
}

func FuzzDecode(f *testing.F) {
	modeltest.Fuzz(f, lpfile.Decode, lpfile.Encode, tight, spaced, gurobi, xpress)
}
