package proof_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modelfile"
	"github.com/grcfind/grcfind/model/modeljson"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/proof/compare"
	"github.com/grcfind/grcfind/symbolic"
)

// A splitter whose inlet cannot be idle, with a balance, a product, a quotient and a bound added.
const (
	original = `{"variables": [{"name": "f", "lower": 1, "upper": 10}, {"name": "a", "lower": 0},
	{"name": "b", "lower": 0},
		{"name": "s", "lower": 0, "upper": 1}, {"name": "t", "lower": 0, "upper": 1},
		{"name": "z", "lower": -1, "upper": 1} VARIABLES],
	"objective": {"sense": "min", "expr": "a - b"},
	"constraints": [{"name": "split_a", "expr": "a == s*f"}, {"name": "split_b", "expr": "b == t*f"},
		{"name": "fractions", "expr": "s + t == 1"}, {"name": "cap", "expr": "a + z <= 4"} ROWS]}`
	addedVariables = `, {"name": "phi", "lower": 0}`
	addedRows      = `, {"name": "balance", "expr": "a + b == f"}, {"name": "product", "expr": "a*s + z*s <= 4*s"},
		{"name": "ratio", "expr": "phi*f == a"}`
	certificate = `{"steps": [
		{"kind": "equal", "name": "split_a"}, {"kind": "equal", "name": "split_b"}, {"kind": "equal", "name": "fractions"},
		{"kind": "sum", "claim": "a + b - f", "equality": true, "terms": [
			{"multiplier": "1", "steps": [1]}, {"multiplier": "1", "steps": [2]}, {"multiplier": "f", "steps": [3]}]},
		{"kind": "upper", "name": "cap"},
		{"kind": "sum", "claim": "(4 - a - z)*s", "terms": [{"multiplier": "s", "steps": [5]}]},
		{"kind": "define", "defines": ["phi"], "args": ["a", "f"]},
		{"kind": "sum", "claim": "phi", "divisor": "f", "terms": [{"multiplier": "1", "steps": [7]}]}],
	"rows": {"balance": [4], "product": [6], "ratio": [7]}}`
)

func decode(t testing.TB, text string) *model.Model {
	t.Helper()
	m, err := modeljson.Decode([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func plain(text string) string { return strings.NewReplacer("VARIABLES", "", "ROWS", "").Replace(text) }

func extended(text string) string {
	return strings.NewReplacer("VARIABLES", addedVariables, "ROWS", addedRows).Replace(text)
}

func verify(t testing.TB, original, strengthened, certificate string) error {
	t.Helper()
	c, err := proof.Decode([]byte(certificate))
	if err != nil {
		return err
	}
	return compare.Models(decode(t, original), decode(t, strengthened), c)
}

func TestHonestProofIsAccepted(t *testing.T) {
	if err := verify(t, plain(original), extended(original), certificate); err != nil {
		t.Fatal(err)
	}
}

func TestForgeriesAreRefused(t *testing.T) {
	type edit struct{ old, new string }
	for name, c := range map[string]struct {
		both, written, proof edit
		want                 string
	}{
		"a coefficient": {
			written: edit{"a + b == f", "a + 1.000000000001*b == f"}, want: `"balance" is not proved`,
		},
		"a coefficient, in the proof": {
			written: edit{"a + b == f", "a + 2*b == f"}, proof: edit{"a + b - f", "a + 2*b - f"}, want: "do not add up",
		},
		"a sign":                       {written: edit{"<= 4*s", ">= 4*s"}, want: `"product" is not proved`},
		"a constant":                   {written: edit{"<= 4*s", "<= 4*s - 0.5"}, want: `"product" is not proved`},
		"an inequality made equal":     {written: edit{"<= 4*s", "== 4*s"}, want: `"product" is not proved`},
		"an equality from a slack row": {proof: edit{`*s",`, `*s", "equality": true,`}, want: "cannot rest on an inequality"},
		"a multiplier of unknown sign": {
			proof: edit{`s", "terms": [{"multiplier": "s"`, `z", "terms": [{"multiplier": "z"`}, want: "may be negative",
		},
		"a missing side condition": {both: edit{`"f", "lower": 1`, `"f", "lower": 0`}, want: "denominator to be zero"},
		"a divisor near zero": {
			both: edit{`"f", "lower": 1`, `"f", "lower": 1e-7`},
			proof: edit{`"claim": "a + b - f", "equality": true, "terms": [`,
				`"claim": "s + t - 1", "divisor": "f", "equality": true, "terms": [{"multiplier": "-1", "steps": [1]},
			{"multiplier": "-1", "steps": [2]},`}, want: "cancellation",
		},
		"a divisor of unknown sign": {proof: edit{`"divisor": "f"`, `"divisor": "z"`}, want: "divisor's sign"},
		"a tighter new bound": {
			written: edit{`"phi", "lower": 0`, `"phi", "lower": 0.01`}, want: `"phi" are not proved`,
		},
		"an unproved new bound": {
			written: edit{`"phi", "lower": 0`, `"phi", "lower": 0, "upper": 0.9`}, want: `"phi" are not proved`,
		},
		"an integer new variable": {
			written: edit{`"phi", "lower": 0`, `"phi", "lower": 0, "type": "integer"`}, want: `"phi" are not proved`,
		},
		"a tighter old bound": {written: edit{`"upper": 10`, `"upper": 9`}, want: `"f" were changed`},
		"an old variable made integer": {
			written: edit{`"upper": 10`, `"upper": 10, "type": "integer"`}, want: `"f" were changed`,
		},
		"a changed row": {written: edit{"z <= 4", "z <= 3"}, want: `"cap" was changed`},
		"a dropped row": {
			written: edit{`, {"name": "cap", "expr": "a + z <= 4"}`, ""}, want: `"cap" is missing`,
		},
		"a changed objective":     {written: edit{`"a - b"`, `"a - b + 1"`}, want: "objective"},
		"a changed sense":         {written: edit{`"min"`, `"max"`}, want: "objective"},
		"a row without a proof":   {proof: edit{`"balance": [4], `, ""}, want: `"balance" is not proved`},
		"a row proved by no step": {proof: edit{`"balance": [4]`, `"balance": [99]`}, want: `"balance" is not proved`},
		"a variable without a proof": {
			written: edit{`{"name": "phi"`, `{"name": "psi"}, {"name": "phi"`}, want: `"psi" has no definition`,
		},
		"a hidden domain":              {written: edit{"a + b == f", "a + b + 0*log(z) == f"}, want: "log(z) is defined"},
		"a hidden domain, in old rows": {written: edit{"s + t == 1", "s + t + 0/z == 1"}, want: "1/z is defined"},
		"a circular definition":        {proof: edit{`["a", "f"]`, `["phi + 1"]`}, want: "phi"},
		"a second definition":          {proof: edit{`["phi"]`, `["z"]`}, want: "not new"},
		"a circular step":              {proof: edit{`"steps": [5]`, `"steps": [6]`}, want: "does not come before"},
		"a bound from a later step":    {proof: edit{`"divisor"`, `"bounds": [8], "divisor"`}, want: "does not come before"},
		"an inequality read as equal":  {proof: edit{`"kind": "upper"`, `"kind": "equal"`}, want: "no equal side"},
		"an unknown step":              {proof: edit{`"kind": "upper"`, `"kind": "axiom"`}, want: "no step is called"},
		"a later format":               {proof: edit{`{"steps"`, `{"version": 3, "steps"`}, want: "version 3"},
		"no JSON":                      {proof: edit{`{"steps"`, `steps`}, want: "not in the certificate format"},
	} {
		t.Run(name, func(t *testing.T) {
			apply := func(text string, e edit) string {
				if !strings.Contains(text, e.old) {
					t.Fatalf("no %q to forge", e.old)
				}
				return strings.Replace(text, e.old, e.new, 1)
			}
			source := apply(original, c.both)
			err := verify(t, plain(source), apply(extended(source), c.written), apply(certificate, c.proof))
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		})
	}
}

// TestSteps checks one true and one false use of each lemma. The last step is the one on trial.
func TestSteps(t *testing.T) {
	const source = `{"variables": [{"name": "x", "lower": 0, "upper": 3}, {"name": "y", "lower": 0, "upper": 3},
	{"name": "u"},
		{"name": "n", "type": "integer", "lower": 0, "upper": 3}, {"name": "b", "type": "binary"},
		{"name": "p", "lower": 1, "upper": 2}],
	"constraints": [{"name": "line", "expr": "x + 3*y == 3"}, {"name": "rounded", "expr": "0.333333333*x + y == 1"},
		{"name": "disc", "expr": "u^2 <= 4"}, {"name": "count", "expr": "2*n >= 1"},
		{"name": "blend", "expr": "(x + y)*(u - p) == 0"},
		{"name": "angle", "expr": "sin(x) <= 1"}]}`
	const (
		line     = `{"kind": "equal", "name": "line"}, `
		disc     = `{"kind": "upper", "name": "disc"}, `
		count    = `{"kind": "lower", "name": "count"}, `
		signs    = `{"kind": "sum", "claim": "x"}, {"kind": "sum", "claim": "y"}, `
		shares   = signs + `{"kind": "shares", "defines": ["q", "r"], "args": ["x", "y"], "premises": [1, 2]}, `
		blend    = signs + `{"kind": "equal", "name": "blend"}, `
		estimate = `{"kind": "estimate", "args": ["exp(x)", "1", "-1"], "claim": "exp(x) - x - %s"}`
	)
	for _, c := range []struct{ template, honest, forged string }{
		{disc + `{"kind": "exclude", "claim": "%s - u", "premises": [1]}`, "2.000001", "1.999999"},
		{count + `{"kind": "exclude", "claim": "n - %s", "premises": [1]}`, "1", "1.5"},
		{`{"kind": "sum", "claim": "p - %s"}`, "1", "1.0000000000000000001"},
		{`{"kind": "sum", "claim": "u^2 - 2*u + %s", "terms": [{"multiplier": "1", "square": "u - 1"}]}`, "1", "0.9"},
		{`{"kind": "identity", "name": "binary", "args": ["%s"]}`, "b", "n"},
		{`{"kind": "identity", "name": "binary", "args": ["%s"]}`, "b", "b/2"},
		{`{"kind": "identity", "name": "log-of-product", "args": ["p", "%s"]}`, "p + 1", "x"},
		{`{"kind": "identity", "name": "sum-of-exponents", "args": ["%s", "1", "-1"]}`, "p", "0"},
		{`{"kind": "identity", "name": "power-of-power", "args": ["%s", "2", "0.5"]}`, "x", "u"},
		{`{"kind": "identity", "name": "exp-of-multiple", "args": ["x", "%s"]}`, "2.5", "y"},
		{line + `{"kind": "congruence", "args": ["sin(x)", "%s"], "premises": [1]}`, "3 - 3*y", "3*y"},
		{estimate, "0.999", "1.001"},
		{signs + `{"kind": "shares", "defines": ["q", "r"], "args": ["x", "%s"], "premises": [1, 2]}`, "y", "u"},
		{shares + `{"kind": "share-of", "name": "%s", "premises": [3]}`, "r", "u"},
		{blend + `{"kind": "part", "args": ["%s"], "premises": [3, 1, 2]}`, "u - p", "u"},
		{blend + `{"kind": "part", "args": ["u - p"], "premises": [3, 1, %s]}`, "2", "1"},
		{line + `{"kind": "sum", "claim": "3 - x - 3*y", "terms": [{"multiplier": "-1", "steps": [1]}]},
		{"kind": "sum", "claim": "x"},
			{"kind": "squeeze", "premises": [1, %s]}`, "2", "3"},
		{line + `{"kind": "equal", "name": "rounded"}, {"kind": "sum", "equality": true, %s}`,
			`"claim": "x + 3*y - 3", "terms": [{"multiplier": "1", "steps": [1]}]`,
			`"claim": "x", "terms": [{"multiplier": "1e9", "steps": [1]}, {"multiplier": "-3e9", "steps": [2]}]`},
	} {
		check := func(part string) error {
			return verify(t, source, source, `{"steps": [`+fmt.Sprintf(c.template, part)+`]}`)
		}
		if err := check(c.honest); err != nil {
			t.Errorf("%s with %s: %v", c.template, c.honest, err)
		}
		if check(c.forged) == nil {
			t.Errorf("%s with %s was accepted", c.template, c.forged)
		}
	}
}

func TestAFunctionWithoutRelaxationHidesNoNewDomain(t *testing.T) {
	const source = `{"variables": [{"name": "x"}], "constraints": [{"name": "step", "expr": "floor(x%s) <= 1"}]}`
	for part, accepted := range map[string]bool{" + 0*exp(x)": true, " + 0*log(x)": false} {
		if err := verify(t, fmt.Sprintf(source, ""), fmt.Sprintf(source, part), "{}"); (err == nil) != accepted {
			t.Errorf("with%s: %v", part, err)
		}
	}
}

// FuzzVerify checks that no certificate makes the checker panic, or accept a row that is false.
func FuzzVerify(f *testing.F) {
	f.Add(certificate)
	source, forged := decode(f, plain(original)),
		decode(f, strings.Replace(extended(original), "a + b == f", "a + b == f + 1", 1))
	f.Fuzz(func(t *testing.T, text string) {
		if c, err := proof.Decode([]byte(text)); err == nil && compare.Models(source, forged, c) == nil {
			t.Fatal("a false row was accepted")
		}
	})
}

// TestTheWholeMeaningIsCompared edits a model that has nothing added. An empty message means the same problem.
func TestTheWholeMeaningIsCompared(t *testing.T) {
	const json = `{"variables": [{"name": "x", "lower": -4, "upper": 4}, {"name": "p", "lower": 1, "upper": 2},
	{"name": "y", "lower": 0},
		{"name": "on", "type": "binary"}, {"name": "s", "type": "semicontinuous", "lower": 2, "upper": 5}],
	"objective": {"sense": "min", "expr": "x + 0*sqrt(x) + 0*log(p)"},
	"sos": [{"type": 2, "members": ["x", "p", "y"]}],
	"constraints": [{"name": "cap", "expr": "x + y + 0/y <= 4"}, {"name": "moles", "expr": "6e23*y <= 3e24"},
	{"name": "far", "expr": "x <= 1e+20"},
		{"name": "branch", "expr": "if(le(x, 1), p + 0*log(y - 1), p) <= 2"},
		{"name": "pair", "expr": "x - 1", "complements": "y"},
		{"if": "on == 1", "expr": "x + p <= 2"}]}`
	const lp = "Maximize\n x + y + z\nSubject To\n a: x + y <= 9\nSOS\n s: S1 :: x:1 z:2\nGeneral Constraints\n" +
		" g: z = ABS ( y )\nEnd\n"
	const gms = "Variables x, z; Equation e; e.. z =E= sqr(x); Model m /all/; option optcr = 0;\n" +
		"Solve m using nlp minimizing z;\n"
	nl := strings.ReplaceAll("g3 1 1 0| 1 1 2 0 0| 0 0| 0 0| 0 0 0| 0 0 0 1| 0 0 0 0 0| 1 2| 0 0| 0 0 0 0 0|"+
		"C0|n0|O0 0|n0|O1 0|n0|r|1 3|b|3|k0|J0 1|0 1|G0 1|0 1|G1 1|0 7|", "|", "\n")
	for _, c := range []struct{ format, old, new, want string }{
		{json, " + 0*sqrt(x)", "", "objective no longer requires sqrt(x)"},
		{json, " + 0*log(p)", "", ""},
		{json, " + 0/y", "", `"cap" no longer requires 1/y`},
		{json, "p + 0*log(y - 1), p)", "p, p)", "no longer requires log(y - 1)"},
		{json, "p + 0*log(y - 1), p)", "p, p + 0*log(y - 1))", "log(y - 1) is defined"},
		{json, `<= 4"`, `<= 4", "redundant": true`, "marked redundant"},
		{json, "x + y + 0/y <= 4", "3*x + 3*y + 0/y <= 12", ""},
		{json, "x + y + 0/y <= 4", "1e-9*(x + y) + 0/y <= 4e-9", `"cap" was changed`},
		{json, "3e24", "4e24", `"moles" was changed`},
		{json, "6e23*y <= 3e24", "6*y <= 30", ""},
		{json, `x <= 1e+20"`, `x", "free": true`, ""},
		{json, `"x <= 1e+20"`, `"1e30*x <= 1e+20"`, `"far" was changed`},
		{json, `{"name": "far"`, `"1e30*x <= 1e20", {"name": "far"`, "is not proved"},
		{json, `{"name": "far"`, `{"expr": "x", "free": true}, {"name": "far"`, "no finite side"},
		{json, `"x", "p", "y"]`, `"p", "x", "y"]`, "SOS sets were changed"},
		{json, `"type": 2`, `"type": 1`, "SOS sets were changed"},
		{json, `"lower": 2`, `"lower": 3`, "semi-continuous variables were changed"},
		{json, "on == 1", "on == 0", "indicator rows were changed"},
		{json, "x + p <= 2", "x + p + 0*sqrt(-x) <= 2", "indicator rows were changed"},
		{json, `"x - 1"`, `"x - 2"`, "complementarity conditions were changed"},
		{lp, "x:1 z:2", "z:5 x:7", ""},
		{lp, "Maximize", "\\ grcfind: variable y \"x\"\n\\ grcfind: variable x \"y\"\nMaximize", `"g" was changed`},
		{lp, " a:", "User Cuts\n a:", "marked redundant"},
		{gms, "option optcr = 0;", "", ""},
		{gms, "option optcr = 0;", "m.cutoff = -1;", "m.cutoff"},
		{gms, "z;\n", "z;\n$include more.gms\n", "more.gms"},
		{nl, "C0\n", "S1 1 check\n0 0\nC0\n", `suffix check = 0 on row "c1"`},
		{nl, "0 7\n", "0 8\n", "further objectives were changed"},
	} {
		read := func(text string) *model.Model {
			m, _, err := modelfile.Decode(modelfile.File{Path: "-", Data: []byte(text)})
			if err != nil {
				t.Fatal(err)
			}
			return m
		}
		if !strings.Contains(c.format, c.old) {
			t.Fatalf("no %q to change", c.old)
		}
		err := compare.Models(read(c.format), read(strings.Replace(c.format, c.old, c.new, 1)), &proof.Certificate{})
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q for %q: got %v, want %q", c.new, c.old, err, c.want)
		}
	}
}

func TestNumbersBeyondDoublesAreReadBack(t *testing.T) {
	m := decode(t, `{"variables": [{"name": "x", "lower": 0}]}`)
	for _, factor := range []symbolic.Rat{
		symbolic.Int(7).PowInt(3000), symbolic.Fraction(1, 2).PowInt(30_000), symbolic.Int(7).PowInt(20_000),
	} {
		l := proof.NewLedger(model.NewSystem(m))
		ring := l.System().Ring
		fact, refusal := l.Combine(proof.Nonnegative(ring.PolyOf(ring.Variable(0)).Scale(factor)))
		if (refusal != nil) != (factor.BitLen() > 50_000) {
			t.Errorf("%d bits: %v", factor.BitLen(), refusal)
		}
		if err := compare.Models(m, m, l.Certificate(map[string][]proof.Fact{"row": {fact}}, nil)); err != nil {
			t.Errorf("%d bits: %v", factor.BitLen(), err)
		}
	}
}
