package nl_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/modeltest"
	"github.com/grcfind/grcfind/model/nl"
	"github.com/grcfind/grcfind/symbolic"
)

// everything has one of each part. Its lines are joined by "|".
var everything = strings.ReplaceAll("g3 1 3 0 1e-07| 5 3 2 1 0 1| 1 2 1 0| 0 0| 2 2 1| 0 1 0 1| 1 1 0 1 0| 6 2| 0 "+
	"0| 1 0 0 0 0|"+
	"F0 1 -1 steam|S0 2 sosno|2 1|3 1|S5 2 scale|1 0.5|3 4|"+
	"V5 1 0|0 3|o77|v0|C0|o0|o2|v5|v1|o64|2|n-1|n0|s2|v0|C1|n0|C2|n0|L0|o23|v1|n4|"+
	"O0 1|o49|v5|O1 0|f0 2|h3:a b|v0|d1|1 7|x1|2 .25|r|1 8|0 -1 1e+20|5 1 3|b|3|0 0 9|2 0|0 0 1|4 2|k4|1|2|4|5|"+
	"J0 2|0 0|1 0|J1 3|2 1|3 -1|4 2.5|J2 1|2 1|G0 1|0 0|G1 1|0 0|", "|", "\n")

func decode(data []byte) (*model.Model, error) { return nl.Decode(nl.Files{NL: data}) }

func encode(m *model.Model) ([]byte, error) {
	files, _, err := nl.Encode(m)
	return files.NL, err
}

func TestDecodeEveryPart(t *testing.T) {
	m, err := decode([]byte(everything))
	modeltest.Expect(t, m, err, `
x1 in [none, none]
x2 in [0, 9] integer
x3 in [0, none] from 0.25
x4 in [0, 1] binary
x5 in [2, 2] integer
max atan(x1^2 + 3*x1)
c1: (x1^2 + 3*x1)*x2 + piecewise(-1, 0, 2, x1) <= 8
c2: -1 <= x3 - x4 + 2.5*x5 <= 1e+20
c3: x3 <= 1e+20
c3 complements x3
sos1 x3 x4
`)
	options, tolerance := nl.Options(m)
	if !slices.Equal(options, []int{1, 3, 0}) || tolerance != 1e-7 || len(m.SpecialParts()) != 5 {
		t.Errorf("options %v, tolerance %g, unsupported %q", options, tolerance, m.SpecialParts())
	}
}

func TestAddedRowMovesEverythingAlong(t *testing.T) {
	original, _ := decode([]byte(everything))
	m := modeltest.Extend(t, original, []model.Variable{{Name: "w"}}, "new: w*x4 == 1")
	files, order, err := nl.Encode(m)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(order.Variables, []int{0, 2, 4, 3, 5, 1}) || !slices.Equal(order.Rows, []int{0, 2, 3, 1}) {
		t.Errorf("order %v", order)
	}
	text := strings.ReplaceAll(string(files.NL), "\n", "|")
	for _, want := range []string{
		"| 4 1 1\t", "| 0 1 0 2 0\t", "| 1 0 0 0 0\t", "F0 1 -1 steam|", "S0 2 sosno|3 1|4 1|", "S5 2 scale|2 0.5|4 4|",
		"|V6 0 0|", "|L0|o23|v2|n4|", "|f0 2|h3:a b|v0|", "|d1|2 7|", "|x1|4 0.25|", "|5 1 5|", "|k5|1|2|3|5|7|",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
	binary, _, _ := nl.EncodeBinary(m)
	for _, written := range []nl.Files{files, binary} {
		read, err := nl.Decode(written)
		if err == nil {
			err = modeltest.Same(m, read)
		}
		if err != nil {
			t.Error(err)
		}
	}
}

func TestChangedSOSChangesTheDescription(t *testing.T) {
	a, _ := decode([]byte(everything))
	b, _ := decode([]byte(strings.Replace(everything, "2 1\n3 1\n", "2 1\n4 1\n", 1)))
	if modeltest.Same(a, b) == nil {
		t.Error("another SOS set goes unnoticed")
	}
}

func TestBinaryIsExactToo(t *testing.T) {
	for seed := range uint64(300) {
		m := modeltest.Random(seed, false)
		files, _, err := nl.EncodeBinary(m)
		if err != nil {
			t.Fatal(err)
		}
		read, err := nl.Decode(files)
		if err == nil {
			err = modeltest.Same(m, read)
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestBigEndianBinary(t *testing.T) {
	m, err := decode([]byte("b3 1 1 0\n 1 0 1\n 0 1\n 0 0\n 0 1 0\n 0 0 2 0\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\n" +
		"O\x00\x00\x00\x00\x00\x00\x00\x00o\x00\x00\x00\x05v\x00\x00\x00\x00s\xff\xfe" +
		"b2\x3f\xb9\x99\x99\x99\x99\x99\x9a"))
	modeltest.Expect(t, m, err, "x1 in [0.1, none]\nmin x1^(-2)\n")
}

func TestRowsAreLinearWheneverThatIsExact(t *testing.T) {
	third := model.At(symbolic.Fraction(1, 3))
	m := modeltest.Extend(t, &model.Model{}, []model.Variable{{Name: "x", Lower: third, Upper: third}, {Name: "y"}},
		"folded: 0.1*(x + 0.2)/4 + 0.2*x <= y", "third: x/3 + y == 1")
	files, _, _ := nl.Encode(m)
	read, err := nl.Decode(files)
	modeltest.Expect(t, read, err, `
x in [0.3333333333333333, 0.33333333333333337]
y in [none, none]
third: 1/3*x + y == 1
folded: 0.225*x - y <= -0.005
`)
	if !strings.Contains(string(files.NL), "C1\nn0\n") {
		t.Errorf("the folded row has a tree:\n%s", files.NL)
	}
}

func TestNameFilesMustBelongToTheModel(t *testing.T) {
	variables := []model.Variable{{Name: "a"}, {Name: "b"}}
	files, _, _ := nl.Encode(modeltest.Extend(t, &model.Model{}, variables, "row: a <= b"))
	for col, want := range map[string]string{
		"a\n": "1 names where the model needs 2", "": "0 names", "b\na\n": "not the one that was written",
	} {
		files.Col = []byte(col)
		if _, err := nl.Decode(files); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", col, err, want)
		}
	}
	if _, err := nl.Decode(nl.Files{NL: []byte(everything), Col: []byte("a\nb\nc\nd\na\n")}); err == nil {
		t.Error("a repeated name is accepted")
	}
}

func TestDamageIsRefused(t *testing.T) {
	modeltest.ExpectRefusals(t, everything, decode, []modeltest.Edit{
		{Old: " 5 3 2", New: " 2000000000 3 2", Message: "line 2, column 2: the header claims 2000000000"},
		{Old: " 1 1 0 1 0", New: " 4 1 0 1 0", Message: "contradict"},
		{Old: "o49", New: "o99", Message: "unknown operator o99"},
		{Old: "o77\nv0", New: "o77\nv5", Message: "before its definition"},
		{Old: "o23\nv1", New: "o23\nv6", Message: "variable 6 is out of range"},
		{Old: "n4", New: "nNaN", Message: "not a number"},
		{Old: "4 2.5", New: "4 2,5", Message: "written with a point"},
		{Old: "C2", New: "C1", Message: "given twice"},
		{Old: "b\n3", New: "b\n0 2 1", Message: `"x1" has crossed bounds`},
		{Old: "o49\n", New: strings.Repeat("o44\n", 2_000_000), Message: "nests deeper than the limit"},
	})
}

func TestLongChainOfAdditionsIsOneSum(t *testing.T) {
	const terms = 3 * symbolic.MaxDepth
	m, err := decode([]byte(strings.Replace(everything, "o49\n", strings.Repeat("o0\nv0\n", terms-1), 1)))
	if err != nil || len(m.Objective.Expr.Args) != terms {
		t.Fatal(err)
	}
}

func TestDoublingDefinedVariablesAreRefused(t *testing.T) {
	text := "g3 1 1 0\n 1 0 1\n 0 1\n 0 0\n 0 1 0\n 0 0\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 100 0 0\n"
	for i := range 100 {
		text += fmt.Sprintf("V%d 0 0\no2\nv%d\nv%[2]d\n", i+1, i)
	}
	if _, err := decode([]byte(text + "O0 0\nv100\nb\n3\n")); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	m, _ := decode([]byte(everything))
	binary, _, _ := nl.EncodeBinary(m)
	modeltest.Fuzz(f, decode, encode, everything, string(binary.NL))
}

func TestSCIPListsNoJacobianForNonlinearRows(t *testing.T) {
	text := strings.ReplaceAll("g3 1 1 0| 2 2 1 0 0| 1 0| 0 0| 2 2 0| 0 0 0 1| 0 0 0 0 0| 4 1| 0 0| 0 0 0 0 0|"+
		"b|0 0 4|0 0 4|r|2 1|1 3|C0|o2|v0|v1|C1|n0|O0 0|n0|J1 2|0 1|1 1|G0 1|0 1|", "|", "\n")
	m, err := decode([]byte(text))
	modeltest.Expect(t, m, err, "x1 in [0, 4]\nx2 in [0, 4]\nmin x1\nc1: x1*x2 >= 1\nc2: x1 + x2 <= 3\n")
	for length := range len(text) {
		if _, err := decode([]byte(text[:length])); err == nil {
			t.Errorf("accepted\n%s", text[:length])
		}
	}
}
