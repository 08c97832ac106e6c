package modeljson_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model/internal/modeltest"
	"github.com/grcfind/grcfind/model/modeljson"
)

const handWritten = `// a model as a person types it
{"Constraints": [
  {"name": "c2", "expr": "k × x*y ≤ 4"}, /* unnamed: */ {"expr": "x = LN(n)"}, "2*k >= x/y >= 1/3",
 ],
 "parameters": {"k": "0.5"},
 "variables": [
  {"name": "x", "Lower": "−1.5", "upper": 1e20, "start": 2},
  {"name": "y", "lower": -Infinity, "upper": "inf", "type": null},
  {"name": "n", "type": "Integer", "lower": null, "upper": "7/3",},
 ],
 "start": {"y": 3},
 "objective": {"sense": "MAX", "expr": "-x^2"}}
`

const described = `
x in [-1.5, none] from 2
y in [none, none] from 3
n in [none, 7/3] integer
max -x^2
c2: k*x*y <= 4
c2_2: x == log(n)
c3: 1/3 <= x/y <= 1
`

func TestHandWrittenFileAndItsCopy(t *testing.T) {
	m, err := modeljson.Decode([]byte(handWritten))
	modeltest.Expect(t, m, err, described)
	written, err := modeljson.Encode(m)
	if err != nil || !json.Valid(written) {
		t.Fatalf("%v\n%s", err, written)
	}
	m, err = modeljson.Decode(written)
	modeltest.Expect(t, m, err, described)
}

func TestAmbiguityIsRefusedWithItsPlace(t *testing.T) {
	modeltest.ExpectRefusals(t, handWritten, modeljson.Decode, []modeltest.Edit{
		{Old: `"upper": 1e20`, New: `"uper": 1`,
			Message: `line 7, column 34: unknown key "uper" in a variable; did you mean "upper"?`},
		{Old: `"upper": 1e20`, New: `"lower": 1`, Message: `"lower" is given twice`},
		{Old: "1e20", New: "1,5", Message: "line 7, column 44: a decimal comma"},
		{Old: "1e20", New: `"1,5"`, Message: "written with a point"},
		{Old: "1e20", New: "NaN", Message: "not a number"},
		{Old: "1e20", New: "-2", Message: "crossed bounds"},
		{Old: "1e20", New: `"-inf"`, Message: "sign is wrong"},
		{Old: "1e20", New: "1e999999999", Message: "limit"},
		{Old: "1e20", New: strings.Repeat("[", 1e6), Message: "expected a string or a number"},
		{Old: `"name": "y"`, New: `"name": "x"`, Message: `"x" is used twice`},
		{Old: `"name": "y"`, New: `"name": "k"`, Message: `"k" is used twice`},
		{Old: `"name": "y"`, New: `"name": "a\nb"`, Message: "control character"},
		{Old: "x*y", New: "x*yy", Message: `line 3, column 33: row "c2": unknown variable "yy"; did you mean "y"?`},
		{Old: "2*k >=", New: "2*y >=", Message: "ends of a range"},
		{Old: `"sense": "MAX", `, New: "", Message: `needs the key "sense"`},
		{Old: "Integer", New: "intger", Message: `did you mean "integer"`},
		{Old: `{"y": 3}`, New: `{"x": 3}`, Message: "given twice"},
		{Old: `"start": {`, New: `"version": 2, "start": {`, Message: "version is 2"},
		{Old: "}}\n", New: "}} {}", Message: "end of the file"},
	})
}

func FuzzDecode(f *testing.F) { modeltest.Fuzz(f, modeljson.Decode, modeljson.Encode, handWritten) }
