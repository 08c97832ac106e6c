package report

import (
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

func render[T any](t *testing.T, write func(io.Writer, T) error, value T) string {
	t.Helper()
	var b strings.Builder
	if err := write(&b, value); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// withData gives an analysis its rows and definitions as data, from their text.
func withData(t *testing.T, a *grcfind.Analysis) *grcfind.Analysis {
	t.Helper()
	place := map[string]int{}
	scope := func(name string) (*symbolic.Expr, bool) {
		if _, known := place[name]; !known {
			place[name], a.Names = len(a.Names), append(a.Names, name)
		}
		return symbolic.Var(place[name]), true
	}
	for i, c := range a.Constraints {
		sides, ops, err := symbolic.ParseRelation(c.Expr, scope)
		if err == nil {
			a.Constraints[i].Row, err = model.RowFromRelation(c.Name, sides, ops)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	for i, v := range a.Variables {
		var err error
		if a.Variables[i].Expr, err = symbolic.Parse(v.Definition, scope); err != nil {
			t.Fatal(err)
		}
	}
	return a
}

func splitterRow(component string, kept bool) grcfind.Candidate {
	return grcfind.Candidate{
		Name: "grc_" + component, Family: "conservation", Rule: "splitter-balance", Meaning: "Outlets add up.", Kept: kept,
		Expr: strings.ReplaceAll("?1 + ?2 == ?0", "?", component), From: []string{"split_" + component, "shares"},
		Reason: "why",
	}
}

func TestAnalysisText(t *testing.T) {
	a := &grcfind.Analysis{
		Model: "plant", Sense: "max", Status: grcfind.StatusOK, RootBound: grcfind.RootBound{After: new(12.5)},
		Best: new(math.Copysign(0, -1)), GapClosed: new(0.99999), Omitted: 2,
		Constraints: []grcfind.Candidate{splitterRow("a", true), splitterRow("b", false)},
	}
	const want = `plant: maximize

Adding 1 proved row gives the root a finite bound.

Root bound before  none
Root bound after   12.5
Best point found   0
Root gap closed    99.9%

Kept 1 row of 4 proved:

  conservation, splitter-balance (1 row)
  Outlets add up.
  Kept: why
    grc_a: a1 + a2 == a0
        from split_a, shares

Dropped 3 rows:
  conservation, splitter-balance (1 row)
    grc_b: why
  2 not listed here

Took 0.00 s, of which 0.00 s to check proofs.
`
	if got := render(t, TextOptions{}.Write, a); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestBriefTextStaysShortWhateverTheRows(t *testing.T) {
	a := &grcfind.Analysis{Model: "plant", Status: grcfind.StatusOK, GapClosed: new(0.5)}
	for i := range 500 {
		c := splitterRow(fmt.Sprint("x", i), true)
		c.Expr = fmt.Sprintf("0.123456789012345*`fs.unit[%d].a` + `fs.unit[%[1]d].b`^3 <= %[1]d.5", i)
		c.Reason, c.RestsOn = fmt.Sprint("reason ", i), grcfind.BasisSigns
		a.Constraints = append(a.Constraints, c)
	}
	a.Constraints[0].Expr, a.Constraints[0].RestsOn = "a + b + c + d + e + f + g == h", ""
	const want = `plant: minimize

Adding 500 proved rows closes 50% of the root gap.
  Do this.

Root bound before  none
Root bound after   none
Root gap closed    50%

Kept 500 rows of 500 proved:

  conservation, splitter-balance (500 rows)
  Outlets add up.
    grc_x1 (499 rows), in fs.unit[i]: 0.12346*a + b^3 <= c1
        for i = 1 to 499, with c1 from 1.5 to 499.5; needs only the variables' signs
    grc_x0: a + b + c + d + (3 more terms) == h

--all lists`
	brief := TextOptions{Brief: true, Next: []string{"Do this."}}
	if got := render(t, brief.Write, withData(t, a)); !strings.HasPrefix(got, want) {
		t.Errorf("got\n%s", got)
	}
	all := render(t, TextOptions{}.Write, a)
	if strings.Count(all, "0.123456789012345*") != 499 || strings.Count(all, "Outlets add up.") != 1 {
		t.Errorf("got\n%s", all)
	}
}

func TestPercent(t *testing.T) {
	for share, want := range map[float64]string{
		3.07e-44: "<0.001%", -1e-17: "0%", 1e-5: "0.001%", 0.99999: "99.9%", 1: "100%", 2.5: "250%",
	} {
		if got := Percent(&share); got != want {
			t.Errorf("%g: got %s", share, got)
		}
	}
}

func TestJSONListsAreNeverNull(t *testing.T) {
	text := render(t, AnalysisJSON, &grcfind.Analysis{Constraints: []grcfind.Candidate{{Expr: "x <= 1"}}}) +
		render(t, AnalysisJSON, &grcfind.Analysis{}) + render(t, SolutionJSON, &grcfind.Solution{}) +
		render(t, RulesJSON, nil)
	for _, key := range strings.Fields("variables constraints families unproved warnings from solution rules") {
		if !strings.Contains(text, `"`+key+`": `) || strings.Contains(text, `"`+key+`": null`) {
			t.Errorf("%s is absent or null in %s", key, text)
		}
	}
}

func TestHostileTextStaysText(t *testing.T) {
	const evil = "</script><img src=x onerror=\"a\">'\x1b[2J"
	name := symbolic.QuoteName(evil)
	a := &grcfind.Analysis{
		Model: evil, Status: evil, Warnings: []string{evil}, Unproved: []string{evil},
		Variables: []grcfind.NewVariable{{Name: evil, Definition: name + "^" + name, Kept: true}},
		Families:  []grcfind.FamilyGain{{Family: evil, Kept: 1}, {Family: evil, Kept: 1}},
		Constraints: []grcfind.Candidate{{
			Name: evil, Family: "conservation", Rule: evil, Meaning: evil, Expr: name + " == 2*y", From: []string{evil},
			Kept: true, Reason: evil, Derivation: []string{evil + name},
		}},
	}
	region := &grcfind.Region{X: evil, Y: evil, Without: []grcfind.Point{{}, {X: 1}, {Y: 1}}}
	for range 2 { // as read from JSON, and then with data
		page := render(t, func(w io.Writer, a *grcfind.Analysis) error { return HTML(w, a, region) }, a)
		if strings.Contains(page, "<img") || strings.Count(page, "</script>") != 3 || !strings.Contains(page, "&lt;img") {
			t.Errorf("markup got into the page:\n%s", page)
		}
		a.Names = nil
		withData(t, a)
	}
	text := render(t, TextOptions{Brief: true, Next: []string{evil}}.Write, a) +
		render(t, TextOptions{}.Write, a) + render(t, SuggestionsText, a) +
		render(t, RulesText, []grcfind.RuleInfo{{Name: evil, Family: evil, Meaning: evil, File: evil}}) +
		render(t, func(w io.Writer, s *grcfind.Solution) error { return SolutionText(w, s, nil) },
			&grcfind.Solution{Model: evil, Values: map[string]float64{evil: 1}})
	if strings.Contains(text, "\x1b") || !strings.Contains(text, `\u001b`) {
		t.Errorf("an escape sequence got into the text: %q", text)
	}
}

func TestTypeset(t *testing.T) {
	for text, want := range map[string]string{
		"-x^2 - 1e-9*y <= 0":       "−<var>x</var><sup>2</sup> − 1e-&NoBreak;09·<var>y</var> <b>≤</b> 0",
		"sqrt(`a-b*c`)^(1/3) == 1": "√(<var>a&#45;b&#42;c</var>)<sup>1/3</sup> <b>=</b> 1",
		"(x + 1)^exp(x) >= (x^2)^(0-y)": "(<var>x</var> + 1)<sup>exp(<var>x</var>)</sup> <b>≥</b> " +
			"(<var>x</var><sup>2</sup>)<sup>0 − <var>y</var></sup>",
	} {
		a := withData(t, &grcfind.Analysis{Constraints: []grcfind.Candidate{{Expr: text}}})
		if got := string(typesetRow(a.Constraints[0].Row, "", a.Names).HTML); got != want {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

func TestALargePageLaysOutFewElements(t *testing.T) {
	a := &grcfind.Analysis{}
	for i := range 2000 {
		a.Constraints = append(a.Constraints, grcfind.Candidate{
			Name: fmt.Sprint("r", i), Family: "conservation", Expr: fmt.Sprintf("x%d == x%d", i, i+1), Kept: true,
		})
	}
	page := render(t, func(w io.Writer, a *grcfind.Analysis) error { return HTML(w, a, nil) }, withData(t, a))
	if strings.Count(page, "<article>") != rowsAPage || strings.Count(page, "<circle") > 2*mostNodes ||
		!strings.Contains(page, "r1999") {
		t.Errorf("got %d rows and %d circles", strings.Count(page, "<article>"), strings.Count(page, "<circle"))
	}
}
