package rules_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/rules"
)

func TestALineIsProvedWhileItsFlowRuns(t *testing.T) {
	const rule = header + `kinds: {q: continuous, h: continuous}
match: has q*h
where: [q >= 0, h <= 7]
derive: q*h %s 5*q while q
examples:
  - given: [0 <= q <= 9, 0 <= h <= 7, 0 <= y <= 1, q <= 9*y, h <= 5 + 2*(1 - y)]
    integer: y
    terms: q*h
    gives: q*h %[1]s 5*q
`
	if err := load(t, folder(t, "r.yaml", fmt.Sprintf(rule, "<="))).Check(t.Context()); err != nil {
		t.Error(err)
	}
	if err := load(t, folder(t, "r.yaml", fmt.Sprintf(rule, "=="))).Check(t.Context()); err == nil {
		t.Error("the switch gives only one side")
	}
}

func TestALineMustHoldWhileItsFlowIsOff(t *testing.T) {
	set := load(t, folder(t, "r.yaml", header+"kinds: {q: continuous, h: continuous}\nmatch: has q*h\n"+
		"where: [upper(q) > 8]\nderive: h <= 5 while q\n"))
	_, result := match(t, set, models.Parse(t, "min q*h; binary y; 0 <= q <= 9; 0 <= h <= 7; q <= 9*y; h <= 7 - 2*y"))
	if len(result.Unproved) != 1 || !strings.Contains(result.Unproved[0].Cause, "where the flow is off") {
		t.Errorf("got %+v", result)
	}
}

func TestFaultsInARuleOnANetworkAreNamed(t *testing.T) {
	const pipes = "each: arc of pipes\nparts: {flow: q}\n"
	for rule, want := range map[string]string{
		"each: arc of pypes\nparts: {flow: q}\nderive: q >= 0":    "the networks are",
		"each: arc of pipes\nparts: {flo: q}\nderive: q >= 0":     "unknown part",
		"each: node of pipes\nparts: {inflow: q}\nderive: q >= 0": "take a name with an index",
		"each: arc of pipes\nderive: 1 >= 0":                      "no name to match",
		"parts: {flow: q}\nmatch: has q^2\nderive: q >= 0":        "needs the key",
		pipes + "test: soon\nderive: q >= 0":                      "law, convex or supplement",
		pipes + "define: s = share(q)\nderive: s >= 0":            "shares need an index",
		pipes + "derive: exponent(q) >= 0":                        "two arguments",
		pipes + "derive: q >= 0 while p":                          `no pattern finds the name "p"`,
		pipes + "kinds: {t: parameter}\nderive: t*q >= 0":         "only in tangents",
		pipes + "kinds: {t: parameter}\ntangents: t^3*q >= 0":     "as a factor or its square",
		pipes + "derive: q^2 + 1 >= q by best am-gm while q":      "may differ between cases",
	} {
		if _, err := rules.Load(folder(t, "r.yaml", header+rule+"\n")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", rule, err, want)
		}
	}
}
