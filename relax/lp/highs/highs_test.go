package highs

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/internal/lptest"
)

func installed(t *testing.T) lp.Factory {
	factory, err := Load("")
	if err != nil && os.Getenv("GRCFIND_REQUIRE_HIGHS") == "1" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
	return factory
}

// HiGHS 1.15 leaves five of the badly scaled LPs undecided.
func TestConformance(t *testing.T) { lptest.Run(t, installed(t), 15) }

func TestInteriorPointLeavesABasis(t *testing.T) {
	e := installed(t)().(*engine)
	defer e.Close()
	e.interiorPointFrom = 0
	lptest.LoadFeasible(e, 150)
	status := e.Solve(t.Context(), lp.Limits{Iterations: 10_000})
	if status != lp.Optimal || e.info("ipm_iteration_count") == 0 {
		t.Fatalf("status %d after %d interior-point iterations", status, e.info("ipm_iteration_count"))
	}
	status = e.Solve(t.Context(), lp.Limits{})
	if status != lp.Optimal || e.Iterations()+e.info("ipm_iteration_count") > 0 {
		t.Errorf("solving again: status %d after %d iterations", status, e.Iterations())
	}
}

func TestLoadNamesABadFile(t *testing.T) {
	text := filepath.Join(t.TempDir(), "notes.txt")
	if err := os.WriteFile(text, []byte("no library"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{text, text + ".absent", filepath.Dir(text)} {
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("Load(%q): %v", path, err)
		}
	}
}

func TestSearchFindsAVirtualEnvironmentButNotTheCurrentFolder(t *testing.T) {
	name := map[string]string{"darwin": "libhighs.dylib", "windows": "highs.dll"}[runtime.GOOS]
	if name == "" {
		name = "libhighs.so"
	}
	environment, current := filepath.Join(t.TempDir(), "env[1]"), t.TempDir()
	wanted := filepath.Join(environment, "lib/python3.12/site-packages/highsbox/highs_dist/lib", name)
	for _, path := range []string{wanted, filepath.Join(current, name), filepath.Join(current, "lib", name)} {
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(current)
	t.Setenv("VIRTUAL_ENV", environment)
	t.Setenv("PATH", strings.Join([]string{".", "", "lib", current}, string(os.PathListSeparator)))
	found := candidates()
	if len(found) == 0 || found[0] != wanted {
		t.Errorf("found %q, want %q first", found, wanted)
	}
	for _, path := range found {
		if !filepath.IsAbs(path) || strings.HasPrefix(path, current) {
			t.Errorf("found %q in the current folder", path)
		}
	}
}
