package proof_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/proof"
)

func TestACertificateReadsBackAndStaysLegible(t *testing.T) {
	const name = `débit["a"]<&>`
	want := &proof.Certificate{
		Version: 2,
		Steps:   []proof.StoredStep{{Kind: "row", Name: name, Claim: "x <= 1"}},
		Rows:    map[string][]proof.Fact{name: {1}},
	}
	text, err := want.Encode()
	if err != nil || !strings.Contains(string(text), "x <= 1") {
		t.Fatalf("wrote %s, %v", text, err)
	}
	if got, err := proof.Decode(text); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v, %v from %s", got, err, text)
	}
}

func TestABrokenCertificateIsRefusedWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                                    "line 1: unexpected end",
		"[]":                                  "line 1: unexpected array for the whole",
		"{\n\"version\": 1,\n\"steps\": [":    "line 3: unexpected end",
		"{\n\"rows\": {\"d\xe9bit\": []}}":    "line 2 is not UTF-8",
		"\xff\xfe[\x00]\x00":                  "line 1: unexpected array",
		"\ufeff{\n\"version\": one}":          "line 2: invalid character",
		"{\"steps\": [\n\n{\"claim\": 1}]\n}": "line 3: unexpected number for steps.claim",
	} {
		if _, err := proof.Decode([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
