package report

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/grcfind/grcfind"
)

// rowsAPage is how many rows the browser lays out at once, which keeps the page quick at any size.
const rowsAPage = 50

var (
	//go:embed page/*.html
	pageFiles embed.FS
	//go:embed page/style.css
	pageStyle string
	//go:embed page/rows.js
	pageScript string
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"number": Number, "percent": Percent, "count": count, "definition": typesetDefinition,
		"prose": prose, "domain": domain,
		"origin": origin, "meaning": meaningOf,
		"share": func(share float64) string { return Percent(&share) },
		"width": func(share float64) float64 { return math.Round(1000*min(max(share, 0), 1)) / 10 },
	}).ParseFS(pageFiles, "page/*.html"))
})

// writePage writes nothing if the template fails.
func writePage(w io.Writer, name string, data any) error {
	var whole bytes.Buffer
	if err := templates().ExecuteTemplate(&whole, name, data); err != nil {
		return err
	}
	_, err := whole.WriteTo(w)
	return err
}

// page is what the templates show.
type page struct {
	*grcfind.Analysis
	Size, Outcome string
	Verdict       string
	Advice        []advice
	Answers       []table
	Kept, Proved  int
	Gains         []grcfind.FamilyGain
	FamilyNames   []string
	Laws          []lawView
	Structure     structure
	Plot          *plot
	Headings      []template.HTML
	Rows          []pageRow
	FirstRows     []template.HTML
	PageSize      int
	Style         template.CSS
	Script        template.JS
	ScriptHash    string
	Glossary      []string
	gatherer      gatherer
}

// lawView is the families of one rule's kept rows.
type lawView struct {
	Rows     []grcfind.Candidate
	Families []rowFamily
}

// Shown returns the largest families, which are as many as a reader takes in.
func (v lawView) Shown() []rowFamily { return v.Families[:min(len(v.Families), shownFamilies)] }

// Others counts the rows that are in none of those.
func (v lawView) Others() int {
	others := len(v.Rows)
	for _, f := range v.Shown() {
		others -= len(f.Rows)
	}
	return others
}

// pageRow is a rendered row with what the page's script filters on.
type pageRow struct {
	HTML   template.HTML `json:"html"`
	Text   string        `json:"text"`
	Family string        `json:"family"`
	Kept   bool          `json:"kept"`
	// Heading is the place in Headings of the rule that the row is shown under.
	Heading int `json:"heading"`
}

// addRows renders the rows of one rule, and their heading.
func (p *page) addRows(rows []grcfind.Candidate) (err error) {
	render := func(name string, data any) template.HTML {
		var rendered strings.Builder
		err = errors.Join(err, templates().ExecuteTemplate(&rendered, name, data))
		return template.HTML(rendered.String())
	}
	if rows[0].Kept && p.Kept > shownFamilies { // the list of rows serves for a few
		p.Laws = append(p.Laws, lawView{rows, p.gatherer.families(rows)})
	}
	heading := render("rule", rows)
	for i, c := range rows {
		markup := render("row", map[string]any{
			"Row": c, "Formula": typesetRow(c.Row, c.Expr, p.Names), "Reach": Reach(rows[i : i+1]),
			"HasOwnMeaning": c.Meaning != rows[len(rows)/2].Meaning,
		})
		if len(p.Rows) < rowsAPage {
			if i == 0 {
				p.FirstRows = append(p.FirstRows, heading)
			}
			p.FirstRows = append(p.FirstRows, markup)
		}
		text := strings.ToLower(strings.Join(slices.Concat([]string{c.Name, c.Rule, c.Expr}, c.From), " "))
		p.Rows = append(p.Rows, pageRow{markup, text, c.Family, c.Kept, len(p.Headings)})
	}
	p.Headings = append(p.Headings, heading)
	if !slices.Contains(p.FamilyNames, rows[0].Family) {
		p.FamilyNames = append(p.FamilyNames, rows[0].Family)
	}
	return err
}

// HTML writes the result of [grcfind.Analyze] as one page that loads nothing else. region may be nil.
func HTML(w io.Writer, a *grcfind.Analysis, region *grcfind.Region) error {
	kept, dropped := partition(a)
	script := strings.ReplaceAll(pageScript, "\r\n", "\n") // a browser hashes it so, whatever the checkout did
	hash := sha256.Sum256([]byte(script))
	p := page{
		Analysis: a, Size: size(a), Outcome: outcome(a), Verdict: verdict(a), Advice: whatToTry(a),
		Kept: len(kept), Proved: len(a.Constraints) + a.Omitted,
		Gains: gainful(a.Families), Structure: findStructure(a), Plot: newPlot(region), Rows: []pageRow{},
		PageSize: rowsAPage, Style: template.CSS(pageStyle), Script: template.JS(script),
		Answers:    conflictTables(a.Conflict),
		ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
	}
	p.gatherer = newGatherer(a)
	p.Glossary = p.gatherer.glossary(a)
	for _, rows := range byRule(slices.Concat(kept, dropped)) {
		if err := p.addRows(rows); err != nil {
			return err
		}
	}
	return writePage(w, "page", p)
}
