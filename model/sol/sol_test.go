package sol_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/model/sol"
)

const text = "done\n5 nodes\n\nOptions\n5\n1\n3\n0\n1\n0\n2\n2\n1e-07\n0.5\n-3\nobjno 0 400\nsuffix 0 1 8 6 1\n" +
	"sstatus\n1 bas\n1 1\n"

var solution = &sol.Solution{
	Message: "done\n5 nodes", Options: []int{1, 3, 0}, Tolerance: 1e-7, Rows: 1, Variables: 2,
	Primals: []float64{0.5, -3}, Code: sol.Limit,
	Suffixes: []sol.Suffix{{Name: "sstatus", Table: []string{"1 bas"}, Entries: []sol.Entry{{Index: 1, Value: 1}}}},
}

func TestBothWays(t *testing.T) {
	if got, err := sol.Encode(solution); err != nil || string(got) != text {
		t.Errorf("%v\n%s", err, got)
	}
	got, err := sol.Decode([]byte(" \r\n\b\b" + strings.ReplaceAll(text, "\n", "\r\n")))
	if err != nil || !reflect.DeepEqual(got, solution) {
		t.Errorf("%v\n%+v", err, got)
	}
}

func TestUndeclaredDualsAreSkipped(t *testing.T) {
	got, err := sol.Decode([]byte(strings.Replace(text, "0.5\n", "9\n0.5\n", 1)))
	if err != nil || !reflect.DeepEqual(got, solution) {
		t.Errorf("%v\n%+v", err, got)
	}
}

func TestMessageCannotEndEarly(t *testing.T) {
	written, _ := sol.Encode(&sol.Solution{Message: "a\n\nOptions\n9"})
	if !strings.HasPrefix(string(written), "a\n9\n\nOptions\n3\n") {
		t.Errorf("%q", written)
	}
}

func TestRefusals(t *testing.T) {
	if _, err := sol.Encode(&sol.Solution{Rows: 2, Duals: []float64{1}}); err == nil {
		t.Error("some of the duals are written")
	}
	for _, bad := range []string{
		"", text[:strings.Index(text, "-3")], strings.Replace(text, "0.5", "0,5", 1),
		strings.Replace(text, "2\n2\n", "3\n2\n", 1),
		strings.Replace(text, "2\n2\n", "2\n2000000000\n", 1), "\x06\x00\x00\x00binary",
	} {
		if _, err := sol.Decode([]byte(bad)); err == nil {
			t.Errorf("accepted %q", bad)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(text))
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := sol.Decode(data)
		if err != nil {
			return
		}
		written, err := sol.Encode(s)
		if err != nil {
			t.Fatal(err)
		}
		if read, err := sol.Decode(written); err != nil || len(read.Primals) != len(s.Primals) || read.Code != s.Code {
			t.Fatalf("%v in %q", err, written)
		}
	})
}
