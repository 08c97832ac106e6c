package grcfind

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/model/modelfile"
)

func TestPluginsHaveUniqueNamesAndASentence(t *testing.T) {
	files, err := Rules("")
	if err != nil {
		t.Fatal(err)
	}
	seen := map[string]bool{}
	for _, r := range files {
		seen[r.Name] = true
	}
	for _, p := range plugin.All() {
		isWellFormed := regexp.MustCompile(`^[a-z0-9]+(-[a-z0-9]+)*$`).MatchString(p.Name)
		if seen[p.Name] || !isWellFormed || !strings.HasSuffix(p.Doc, ".") {
			t.Errorf("%+v", p)
		}
		seen[p.Name] = true
	}
}

var update = flag.Bool("update", false, "write docs/plugins.md anew")

const pluginPage = `# Plug-ins

These are all the names that ` + "`--disable`" + ` takes. ` + "`go generate .`" + ` writes this page.

| kind | name | what it does |
|---|---|---|
`

func TestThePageOfPluginsIsCurrent(t *testing.T) {
	files, err := Rules("")
	if err != nil {
		t.Fatal(err)
	}
	all := plugin.All()
	slices.SortStableFunc(all, func(a, b plugin.Description) int { return strings.Compare(a.Kind, b.Kind) })
	for _, r := range files {
		all = append(all, plugin.Description{Kind: "rule file", Name: r.Name, Doc: "See [Rules](rules.md#" + r.Name + ")."})
	}
	page := pluginPage
	for _, p := range all {
		page += fmt.Sprintf("| %s | `%s` | %s |\n", p.Kind, p.Name, strings.NewReplacer("|", `\|`, "*", `\*`).Replace(p.Doc))
	}
	if *update {
		err = os.WriteFile("docs/plugins.md", []byte(page), 0o644)
	}
	if stored, _ := os.ReadFile("docs/plugins.md"); err != nil || string(stored) != page {
		t.Errorf("run go generate . (%v)", err)
	}
}

func TestNoProposalFailsItsProof(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*/*.json")
	examples, _ := filepath.Glob("testdata/ex*.json")
	analysed := 0
	for _, path := range append(paths, examples...) {
		m, _, err := modelfile.Read(path)
		if err != nil {
			continue // answers, proofs, and models that must be refused
		}
		a, err := Analyze(t.Context(), m, Options{Statistics: true})
		if err != nil {
			t.Fatal(path, err)
		}
		analysed++
		for _, p := range a.Statistics.Plugins {
			if p.Failed > 0 {
				t.Errorf("%s: %s made %d proposals that could not be proved", path, p.Name, p.Failed)
			}
		}
	}
	if analysed < 40 {
		t.Errorf("only %d models were read", analysed)
	}
}

func TestDisabledPluginsFindNothing(t *testing.T) {
	m, _, err := modelfile.Read("testdata/ex1_separation.json")
	if err != nil {
		t.Fatal(err)
	}
	found := func(name string, disable ...string) (rows int64) {
		a, err := Analyze(t.Context(), m, Options{Statistics: true, Disable: disable})
		if err != nil || a.Statistics.LPIterations == 0 {
			t.Fatal(a, err)
		}
		for _, p := range a.Statistics.Plugins {
			if p.Name == name {
				rows += p.Found
			}
		}
		return rows
	}
	if found("splitter-balance") == 0 || found("splitter-balance", "splitter-balance") > 0 ||
		found("splitter-balance", "rule-files") > 0 {
		t.Error("the rule should fire unless it or its source is off")
	}
	if found("closure", "rule-files") == 0 {
		t.Error("closure should find the balances when the rules do not")
	}
	_, err = Analyze(t.Context(), m, Options{Disable: []string{"closur"}})
	if err == nil || !strings.Contains(err.Error(), `"closure"`) {
		t.Errorf("a misspelt name gave %v", err)
	}
}
