package atomicfile

import (
	"maps"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func expectFiles(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	got := map[string]string{}
	for _, entry := range entries {
		data, _ := os.ReadFile(filepath.Join(dir, entry.Name()))
		got[entry.Name()] = string(data)
	}
	if err != nil || !maps.Equal(got, want) {
		t.Errorf("the folder holds %v, want %v (%v)", got, want, err)
	}
}

func file(dir, name, text string) File { return File{filepath.Join(dir, name), []byte(text)} }

func TestFailureChangesNothing(t *testing.T) {
	dir := t.TempDir()
	if err := Write(file(dir, "a", "old")); err != nil {
		t.Fatal(err)
	}
	failing := []string{filepath.Join(dir, "missing", "c"), dir}
	// A socket cannot be opened, which shows only when the other files are already in place.
	if socket, err := net.Listen("unix", filepath.Join(t.TempDir(), "s")); err == nil {
		t.Cleanup(func() { _ = socket.Close() })
		failing = append(failing, socket.Addr().String())
	}
	for _, path := range failing {
		err := Write(File{path, []byte("new")}, file(dir, "a", "new"), file(dir, "b", "new"))
		if err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path+": ") || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("%s: got %v", path, err)
		}
		expectFiles(t, dir, map[string]string{"a": "old"})
	}
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	dir := t.TempDir()
	target := filepath.Join(dir, "target")
	link := filepath.Join(dir, "link")
	if os.WriteFile(target, nil, 0o600) != nil || os.Symlink(target, link) != nil || runtime.GOOS == "windows" {
		t.Skip("no links or permissions here")
	}
	if err := Write(file(dir, "b", "second"), file(dir, "link", "new")); err != nil {
		t.Fatal(err)
	}
	expectFiles(t, dir, map[string]string{"target": "new", "link": "new", "b": "second"})
	if info, err := os.Stat(target); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %v", info, err)
	}
	if os.Chmod(target, 0o400) != nil || Write(file(dir, "target", "newer")) == nil {
		t.Error("a read-only file is replaced")
	}
}
