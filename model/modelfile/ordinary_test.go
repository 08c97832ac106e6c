package modelfile_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/grcfind/grcfind/model/internal/modeltest"
	"github.com/grcfind/grcfind/model/modelfile"
)

func decode(path, text string) (string, error) {
	m, _, err := modelfile.Decode(modelfile.File{Path: path, Data: []byte(text)})
	if err != nil {
		return "", err
	}
	return modeltest.Describe(m), nil
}

func TestFilesAsOtherToolsWriteThem(t *testing.T) {
	for name, want := range map[string]string{
		"after-endata.mps":           "cap: p + q <= 6",
		"dollar-comment.mps":         "cap: p + q <= 6",
		"fixed-binary.mps":           "spare in [0, 0] binary",
		"fixed-format-spaces.mps":    "cap 1: `mix a` + `mix b` <= 6",
		"quadratic-only-column.mps":  "h in [0, 3]\nmin w - w*h",
		"semi-crossed.mps":           "p in [0, 0]",
		"product-without-star.lp":    "a^2 + a*b + b^2",
		"scip-no-objective.nl":       "c2: x + y == 3",
		"float-in-integer-suffix.nl": "sos2 x1 x3 x2",
	} {
		m, _, err := modelfile.Read("testdata/ordinary/" + name)
		must(t, err)
		if got := modeltest.Describe(m); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%s", name, want, got)
		}
		roundTrip(t, m, name)
	}
}

func TestBoundsThatSolversReadAlike(t *testing.T) {
	const mps = "ROWS\n N c\nCOLUMNS\n p c 1\nBOUNDS\n%s\nENDATA\n"
	for bounds, want := range map[string]string{
		" FX b p 1\n BV b p":              "p in [1, 1] binary",
		" UP b p 5\n BV b p $ on or off":  "p in [0, 1] binary",
		" FX b p 0\n SC b p 0\n LO b p 4": "p in [0, 0]",
		" BV b p\n FX b p 0":              "solvers disagree",
		" SC b p 0.5":                     "give both bounds",
		" UP b pp 2":                      `unknown column "pp"`,
		"ENDATA\nQUADOBJ\n p p 2":         "a second ENDATA",
	} {
		if got, err := decode("m.mps", fmt.Sprintf(mps, bounds)); !strings.Contains(fmt.Sprint(got, err), want) {
			t.Errorf("%q: got %q and %v, want %q", bounds, got, err, want)
		}
	}
	for path, text := range map[string]string{
		"m.lp":   "min\n p\nst\nbounds\n 4 <= p <= 2\nsemi\n p\nend\nnotes follow",
		"m.json": `{"variables": [{"name": "p", "type": "semicontinuous", "lower": 4, "upper": 2}]}`,
		"m.osil": `<osil><instanceData><variables><var name="p" type="D" lb="4" ub="2"/></variables></instanceData></osil>`,
	} {
		if got, err := decode(path, text); !strings.Contains(got, "p in [0, 0]") {
			t.Errorf("%s: got %q and %v", path, got, err)
		}
	}
}

func TestOtherEncodingsGetAdvice(t *testing.T) {
	for name, encode := range map[string]func([]byte) ([]byte, error){
		"bare UTF-16":  unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().Bytes,
		"Windows-1252": charmap.Windows1252.NewEncoder().Bytes,
	} {
		for path, text := range map[string]string{
			"m.json": `{"variables": [{"name": "d\u0065ébit"}]}`,
			"m.lp":   "min\n débit\nend\n",
			"m.mps":  "ROWS\n N c\nCOLUMNS\n débit c 1\nENDATA\n",
			"m.gms":  "Variable x; Equation e; e.. x =G= é;",
			"m.osil": `<osil><instanceData><variables><var name="débit"/></variables></instanceData></osil>`,
		} {
			data, err := encode([]byte(text))
			must(t, err)
			if _, err := decode(path, string(data)); err == nil || !strings.HasSuffix(err.Error(), "save the file as UTF-8") {
				t.Errorf("%s in %s: %v", path, name, err)
			}
		}
	}
}

func TestStrayBytesInACommentDoNotMatter(t *testing.T) {
	for extension, mark := range map[string]string{".json": "//", ".gms": "*", ".lp": `\`, ".mps": "*", ".nl": "#"} {
		files, err := modelfile.Encode(small(t), "m"+extension)
		must(t, err)
		files[0].Data = append([]byte(mark+" \xe0 25\xb0C\n"), files[0].Data...)
		read, _, err := modelfile.Decode(files...)
		must(t, err)
		must(t, modeltest.Same(small(t), read))
	}
}

func TestOutsizedFilesAreRefused(t *testing.T) {
	const osil = `<osil><instanceData><variables>%s</variables>%s</instanceData></osil>`
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, _ = writer.Write(bytes.Repeat([]byte("+x"), 1<<20))
	must(t, writer.Close())
	long := strings.Repeat(" x", 10_000_001)
	for _, c := range []struct{ path, text, want string }{
		{"m.osil", fmt.Sprintf(osil, `<var mult="9000000"/>`, ""), "limit of 100000 items"},
		{"m.osil", fmt.Sprintf(osil, `<var/>`, `<constraints><con mult="200000"/></constraints>`), "limit of 100000 items"},
		{"m.osil", fmt.Sprintf(osil, `<var/>`,
			`<linearConstraintCoefficients><value><el mult="9" incr="1e-300">1</el></value>`+
				`</linearConstraintCoefficients>`), "limit of 18 digits"},
		{"m.gms", "Set s /1*900000/;", "limit of 100000 items"},
		{"m.gms", "Set s /1*9000/; SOS1 Variable w(s);" + strings.Repeat("w.m(s) = 1;", 20), "limit of 100000 items"},
		{"m.lp.gz", packed.String(), "limit of 100 times its size"},
		{"m.json", long, "10 million"}, {"m.nl", long, "10 million"}, {"m.gms", long, "10 million"},
		{"m.lp", long, "10 million"}, {"m.mps", long, "10 million"}, {"m.osil", long, "10 million"},
	} {
		if _, err := decode(c.path, c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, %.40q: got %v, want %q", c.path, c.text, err, c.want)
		}
	}
}
