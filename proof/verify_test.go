package proof_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/modeljson"
	"github.com/grcfind/grcfind/proof"
)

// A splitter whose inlet cannot be idle, with a balance, a product, a quotient and a bound added.
const (
	original = `{"variables": [{"name": "f", "lower": 1, "upper": 10}, {"name": "a", "lower": 0}, {"name": "b", "lower": 0},
		{"name": "s", "lower": 0, "upper": 1}, {"name": "t", "lower": 0, "upper": 1}, {"name": "z", "lower": -1, "upper": 1} VARIABLES],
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
	return proof.Verify(decode(t, original), decode(t, strengthened), c)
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
		"a coefficient":                {written: edit{"a + b == f", "a + 1.000000000001*b == f"}, want: `"balance" is not proved`},
		"a coefficient, in the proof":  {written: edit{"a + b == f", "a + 2*b == f"}, proof: edit{"a + b - f", "a + 2*b - f"}, want: "do not add up"},
		"a sign":                       {written: edit{"<= 4*s", ">= 4*s"}, want: `"product" is not proved`},
		"a constant":                   {written: edit{"<= 4*s", "<= 4*s - 0.5"}, want: `"product" is not proved`},
		"an inequality made equal":     {written: edit{"<= 4*s", "== 4*s"}, want: `"product" is not proved`},
		"an equality from a slack row": {proof: edit{`*s",`, `*s", "equality": true,`}, want: "cannot rest on an inequality"},
		"a multiplier of unknown sign": {proof: edit{`s", "terms": [{"multiplier": "s"`, `z", "terms": [{"multiplier": "z"`}, want: "may be negative"},
		"a missing side condition":     {both: edit{`"f", "lower": 1`, `"f", "lower": 0`}, want: "denominator to be zero"},
		"a divisor near zero":          {both: edit{`"f", "lower": 1`, `"f", "lower": 1e-7`}, proof: edit{`"claim": "a + b - f", "equality": true, "terms": [`, `"claim": "s + t - 1", "divisor": "f", "equality": true, "terms": [{"multiplier": "-1", "steps": [1]}, {"multiplier": "-1", "steps": [2]},`}, want: "cancellation"},
		"a divisor of unknown sign":    {proof: edit{`"divisor": "f"`, `"divisor": "z"`}, want: "divisor's sign"},
		"a tighter new bound":          {written: edit{`"phi", "lower": 0`, `"phi", "lower": 0.01`}, want: `"phi" are not proved`},
		"an unproved new bound":        {written: edit{`"phi", "lower": 0`, `"phi", "lower": 0, "upper": 0.9`}, want: `"phi" are not proved`},
		"an integer new variable":      {written: edit{`"phi", "lower": 0`, `"phi", "lower": 0, "type": "integer"`}, want: `"phi" are not proved`},
		"a tighter old bound":          {written: edit{`"upper": 10`, `"upper": 9`}, want: `"f" were changed`},
		"an old variable made integer": {written: edit{`"upper": 10`, `"upper": 10, "type": "integer"`}, want: `"f" were changed`},
		"a changed row":                {written: edit{"z <= 4", "z <= 3"}, want: `"cap" was changed`},
		"a dropped row":                {written: edit{`, {"name": "cap", "expr": "a + z <= 4"}`, ""}, want: `"cap" is missing`},
		"a changed objective":          {written: edit{`"a - b"`, `"a - b + 1"`}, want: "objective"},
		"a changed sense":              {written: edit{`"min"`, `"max"`}, want: "objective"},
		"a row without a proof":        {proof: edit{`"balance": [4], `, ""}, want: `"balance" is not proved`},
		"a row proved by no step":      {proof: edit{`"balance": [4]`, `"balance": [99]`}, want: `"balance" is not proved`},
		"a variable without a proof":   {written: edit{`{"name": "phi"`, `{"name": "psi"}, {"name": "phi"`}, want: `"psi" has no definition`},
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
	const source = `{"variables": [{"name": "x", "lower": 0, "upper": 3}, {"name": "y", "lower": 0, "upper": 3}, {"name": "u"},
		{"name": "n", "type": "integer", "lower": 0, "upper": 3}, {"name": "b", "type": "binary"}, {"name": "p", "lower": 1, "upper": 2}],
	"constraints": [{"name": "line", "expr": "x + 3*y == 3"}, {"name": "rounded", "expr": "0.333333333*x + y == 1"},
		{"name": "disc", "expr": "u^2 <= 4"}, {"name": "count", "expr": "2*n >= 1"}, {"name": "blend", "expr": "(x + y)*(u - p) == 0"},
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
		{line + `{"kind": "sum", "claim": "3 - x - 3*y", "terms": [{"multiplier": "-1", "steps": [1]}]}, {"kind": "sum", "claim": "x"},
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
	source, forged := decode(f, plain(original)), decode(f, strings.Replace(extended(original), "a + b == f", "a + b == f + 1", 1))
	f.Fuzz(func(t *testing.T, text string) {
		if c, err := proof.Decode([]byte(text)); err == nil && proof.Verify(source, forged, c) == nil {
			t.Fatal("a false row was accepted")
		}
	})
}
