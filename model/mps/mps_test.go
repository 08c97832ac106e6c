package mps_test

import (
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model/internal/modeltest"
	"github.com/grcfind/grcfind/model/mps"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/proof/compare"
)

const everything = `* a comment
NAME          all parts
OBJSENSE
    MAX
ROWS
 N  cost
 L  q
 E  down
 G  up
 L  when
 N  spare
LAZYCONS 2
 L  moles
USERCUTS
 L  cut
COLUMNS
    x         cost      1            q         2D0
    x         down      1            up        -1
    x         moles     6e23         cut       1   $ a comment
    1y        when      1            q         0
    1y        q         3
    M1        'MARKER'                 'INTORG'
    b         spare     1
    n         cost      0
    k         cost      0
    M2        'MARKER'                 'INTEND'
    s         cost      0
RHS
    R         cost      -4           q         3
    R         down      5            moles     3e24
    R         cut       1e30
RANGES
    down      -2        up           -7
BOUNDS
 UP B         x         4
 MI B         1y
 LO B         n         -1
 SI B         k         7
 LO B         k         2
 SC B         s         1e30
SOS
 S2 SOS       order     5
    s         2
    x:3
    1y        1
QUADOBJ
    x         x         6
    1y        x         1
QCMATRIX      q
    x         1y        0.25
    1y        x         0.5
    x         1y        0.25
    1y        1y        2
INDICATORS
 IF when      b         0
ENDATA
`

func TestDecodeAndWriteBack(t *testing.T) {
	m, err := mps.Decode([]byte(everything))
	modeltest.Expect(t, m, err, strings.ReplaceAll(`
x in [0, 4]
1y in [none, none]
b in [0, 1] binary
n in [-1, none] integer
k in [0, 7] integer
s in [0, none]
max x + 3*x^2 + '1y'*x + 4
q: 2*x + 3*'1y' + x*'1y' + 2*'1y'^2 <= 3
down: 3 <= x <= 5
up: 0 <= -x <= 7
spare: b <= 1e+20
moles: 6e+23*x <= 3e+24
cut: x <= 1e+20
if b == 0 then 1*1y <= 0
k is 0 or at least 2
s is 0 or at least 1
sos2 1y s x
`, "'", "`"))
	written, _ := mps.Encode(m)
	read, err := mps.Decode(written)
	if err == nil {
		err = compare.Models(m, read, &proof.Certificate{})
	}
	text := string(written)
	if err != nil || !strings.Contains(text, "USERCUTS\n G  cut\n") || !strings.Contains(text, " SI BND") {
		t.Errorf("%v in\n%s", err, written)
	}
}

func TestRefusals(t *testing.T) {
	modeltest.ExpectRefusals(t, everything, mps.Decode, []modeltest.Edit{
		{Old: "INDICATORS", New: "CSECTION", Message: `line 54, column 1: unknown section "CSECTION"`},
		{Old: "INDICATORS", New: "GENCONS", Message: "write an .lp file"},
		{Old: " IF", New: " FF", Message: "the type IF"},
		{Old: "when      b", New: "when      n", Message: "not binary"},
		{Old: " L  q", New: " L  my own row q", Message: "can a name hold a space"},
		{Old: " L  q", New: " L  up", Message: "used twice"},
		{Old: "q         0", New: "q         1", Message: "two entries"},
		{Old: "s         cost", New: "x         cost", Message: "stand together"},
		{Old: " MI B ", New: " MI C ", Message: "second vector"},
		{Old: " MI B         1y", New: " UP B x 5", Message: "this bound twice"},
		{Old: " MI B         1y", New: " UP B 1y -5", Message: "give both bounds"},
		{Old: " MI B         1y", New: " PI B 1y 5", Message: `"PI" is not supported`},
		{Old: "x         x         6", New: "x 1y 1", Message: "one triangle"},
		{Old: "x         0.5", New: "x 1", Message: "symmetric"},
		{Old: "-4", New: "–4", Message: "en dash"},
		{Old: "0.25", New: "0,25", Message: "written with a point"},
		{Old: "ENDATA", New: "", Message: "truncated"},
	})
}

func FuzzDecode(f *testing.F) { modeltest.Fuzz(f, mps.Decode, mps.Encode, everything) }
