package rules_test

import (
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/rules"
)

func TestBuiltInRulesPassTheirExamples(t *testing.T) {
	for _, rule := range load(t, "").Rules() {
		t.Run(rule.Name, func(t *testing.T) {
			if err := rule.Check(t.Context()); err != nil {
				t.Error(err)
			}
			if want := path.Join("kb", rule.Family, rule.Name+".yaml"); rule.File != want {
				t.Errorf("the rule is in %s, want %s", rule.File, want)
			}
			text, err := os.ReadFile("../" + rule.File)
			silent := strings.Count(string(text), "gives: nothing")
			if err != nil || silent == 0 || silent == strings.Count(string(text), "gives:") {
				t.Errorf("want an example that fires and one that is silent (%v)", err)
			}
		})
	}
}

func TestTheManualsRuleWorks(t *testing.T) {
	page, err := os.ReadFile("../docs/writing-rules.md")
	if err != nil {
		t.Fatal(err)
	}
	text := regexp.MustCompile("(?s)```yaml(.*?)```").FindSubmatch(page)[1]
	if err := load(t, folder(t, "first.yaml", string(text))).Check(t.Context()); err != nil {
		t.Error(err)
	}
}

func TestOwnRulesJoinAndReplace(t *testing.T) {
	const body = "match: has sin(a)\nusing: pythagoras(a)\nderive: sin(a)^2 + cos(a)^2 == 1\n"
	dir := folder(t,
		"deep/er/new.YML", "\ufeff"+strings.ReplaceAll(header+body, "\n", "\r\n"),
		"circle.yaml", strings.Replace(header, "mine", "unit-circle", 1)+body,
		"README.md", "not a rule", ".git/config.yaml", "nor this")
	all := load(t, dir).Rules()
	if want := len(load(t, "").Rules()) + 1; len(all) != want {
		t.Errorf("got %d rules, want %d", len(all), want)
	}
	replaced := all[slices.IndexFunc(all, func(r *rules.Rule) bool { return r.Name == "unit-circle" })]
	if replaced.Family != "own" || replaced.File != filepath.Join(dir, "circle.yaml") {
		t.Errorf("unit-circle is %+v", replaced)
	}
	if slices.ContainsFunc(load(t, "").Rules(), func(r *rules.Rule) bool { return r.Family == "own" }) {
		t.Error("loading a folder changed the built-in rules")
	}
}

func TestBadRulesGetTheirFileLineAndCause(t *testing.T) {
	const match, derive = "match: x == y*z\n", "derive: x == y*z\n"
	for text, want := range map[string]string{
		"":                       ":1: the file is empty",
		"- a list":               `:1: expected up to 100 lines`,
		header + "match: [a\n":   "did not find expected",
		header + match:           `:1: "derive" is missing`,
		header + "version: 2\n":  ":4: this grcfind reads rules of version 1",
		header + "mach: x\n":     `:4: unknown key "mach"`,
		header + match + match:   `:5: the key "match" stands twice`,
		header + "---\n" + match: ":4: a file holds one rule",

		header + "match: x == y*\n" + derive:                               `:4: in "y*": expected a number`,
		header + "match: x > y*z\n" + derive:                               ":4: the comparison > cannot stand here",
		header + "match: x + y*z\n" + derive:                               "needs exactly one comparison",
		header + "match: has x + y*z\n" + derive:                           ":4: has takes one term",
		header + "match: x == `external:rm`(y)\n" + derive:                 "no backtick",
		header + "match: x == lower(y)*z\n" + derive:                       ":4: the names in lower(...) must be found",
		header + "match: x[k] == y\nderive: y == 1\n":                      `:4: the index k needs "for k:"`,
		header + "match:\n  for k: x[k] == y\nderive: y == 1\n":            ":5: no sum in a pattern",
		header + "match: sum(x[k]) == 1\nderive: x == 1\n":                 ":5: x has another index on line 4",
		header + "match: sum(x) == 1\nderive: x == 1\n":                    ":4: a sum runs over exactly one index",
		header + "match: inlet == y*z\nderive: inlte == 1\n":               `:5: no pattern finds the name "inlte"`,
		header + match + derive + "kinds: {y: varable}\n":                  `:6: unknown kind "varable"`,
		header + match + derive + "kinds: {w: variable}\n":                 `:6: the rule does not use the name "w"`,
		header + match + derive + "using: pythagorus(x)\n":                 `:6: unknown identity "pythagorus"`,
		header + match + derive + "using: exp-of-sum(x)\n":                 ":6: exp-of-sum takes 2 argument(s), not 1",
		header + match + derive + "define: x = y\n":                        ":6: x has a value already",
		header + match + derive + "values:\n  t[j]: [one]\n":               `:7: "one" is not a number`,
		header + match + "derive: x == 1e999999999\n":                      ":5: in",
		header + match + "derive: (x + y + z + w + 1)^12 == 0\n":           ":5: the expression expands to more than",
		header + match + "derive: x == " + strings.Repeat("exp(", 300):     ":5: an expression may have 1000 characters",
		header + match + derive + "#" + strings.Repeat("x", 1<<16):         ":1: a rule file may have at most 65536 bytes",
		header + "match:\n\t- x == y\n" + derive:                           ":5: this line is indented with a tab",
		header + "match: &a [x == y]\nderive: *a\n":                        ":5: expected plain text",
		"name: a b\nfamily: own\nmeaning: A test.\n" + match + derive:      `:1: "a b" is not a short name`,
		"name: a\nfamily: own\nmeaning: \"\\e[31mred\"\n" + match + derive: ":3: the text holds a control character",

		header + "match: x == floor(y*z)\n" + derive: ":4: nothing can be proved about the function floor",
	} {
		dir := folder(t, "bad.yaml", text)
		_, err := rules.Load(dir)
		if err == nil || !strings.HasPrefix(err.Error(), filepath.Join(dir, "bad.yaml")+":") ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%.200q: got %v, want %q", text, err, want)
		}
	}
}

func TestBadFolders(t *testing.T) {
	const rule = header + "match: x == y*z\nderive: x == y*z\n"
	twice := folder(t, "a.yaml", rule, "b.yaml", rule)
	for dir, want := range map[string]string{
		twice:                           `b.yaml:1: the name "mine" is taken by`,
		filepath.Join(twice, "a.yaml"):  "expected a folder",
		filepath.Join(twice, "missing"): "missing: ",
		t.TempDir():                     "holds no .yaml file",
	} {
		if _, err := rules.Load(dir); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCheckFindsWrongExamples(t *testing.T) {
	const rule = header + "match: [y == x^2, z == x^3]\nderive: z == x*y\nexamples:\n  - given: [b == a^2, c == a^3]\n"
	for gives, want := range map[string]string{
		"    gives: nothing\n":      ":7: the example should give nothing, but gives",
		"    gives: c == 2*a*b\n":   ":8: the example should give c == 2*a*b, but gives",
		"    gives: c >= a*b\n":     ":8: the example should give",
		"    gives: d == a*b\n":     `:8: in "d == a*b"`,
		"    gives: 2*c == 2*a*b\n": "",
	} {
		err := load(t, folder(t, "r.yaml", rule+gives)).Check(t.Context())
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", gives, err, want)
		}
	}
}
