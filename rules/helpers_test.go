package rules_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules"
)

func load(t testing.TB, dir string) *rules.Set {
	t.Helper()
	set, err := rules.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

// folder writes files, given as name and text in turn, into a new folder.
func folder(t testing.TB, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(dir, files[i])
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(files[i+1]), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// header is the first three lines of a rule.
const header = "name: mine\nfamily: own\nmeaning: A test.\n"

func match(t testing.TB, set *rules.Set, m *model.Model) (*proof.Ledger, rules.Result) {
	l := proof.NewLedger(model.NewSystem(m))
	return l, set.Match(t.Context(), view.Of(l), nil)
}

func countBy(result rules.Result, label func(*rules.Rule) string) map[string]int {
	counts := map[string]int{}
	for _, found := range result.Found {
		counts[label(found.Rule)]++
	}
	return counts
}

func byName(r *rules.Rule) string   { return r.Name }
func byFamily(r *rules.Rule) string { return r.Family }
