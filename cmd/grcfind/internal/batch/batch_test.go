package batch

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// TestMain lets the test binary stand in for a child that writes its model and then never finishes.
func TestMain(m *testing.M) {
	if output := os.Getenv("BATCH_TEST_HANG"); output != "" {
		_ = os.WriteFile(output, []byte("{}"), 0o666)
		time.Sleep(time.Hour)
	}
	m.Run()
}

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestAChildThatIsStoppedLeavesNothing(t *testing.T) {
	model := filepath.Join(t.TempDir(), "m.json")
	write(t, model, "{}")
	b := Batch{Out: t.TempDir(), Timeout: 200 * time.Millisecond}
	b.Command = func(ctx context.Context, _, output string) *exec.Cmd {
		child := exec.CommandContext(ctx, os.Args[0])
		child.Env = append(os.Environ(), "BATCH_TEST_HANG="+output)
		return child
	}
	if r := b.Run(t.Context(), []string{model})[0]; r.Status != statusFailed || !strings.Contains(r.Error, "time limit") {
		t.Errorf("a hung child gave %+v", r)
	}
	b.Timeout = 0
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	for _, r := range b.Run(ctx, []string{model, model}) {
		if r.Status != statusNotRun {
			t.Errorf("an interrupted run gave %+v", r)
		}
	}
	if left, err := os.ReadDir(b.Out); err != nil || len(left) > 0 {
		t.Errorf("left %v, %v", left, err)
	}
}

func TestEveryFileThatBearsOnAResultChangesItsFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("rules", 0o777); err != nil {
		t.Fatal(err)
	}
	seen := map[string]bool{}
	for i, path := range []string{"m.nl", "m.row", "m.col", "rules/a.yaml", "m.nl", "rules/a.yaml"} {
		write(t, path, strings.Repeat("x", i))
		fingerprint, err := Fingerprint("settings", "rules")
		if err != nil {
			t.Fatal(err)
		}
		name, err := folderName("m.nl", fingerprint)
		if err != nil || seen[name] {
			t.Errorf("after writing %s: got %q again, or %v", path, name, err)
		}
		seen[name] = true
	}
}
