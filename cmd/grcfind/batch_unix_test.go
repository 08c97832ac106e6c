//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func TestAWorkerEndsWithItsParent(t *testing.T) {
	model := filepath.Join(t.TempDir(), "never.json")
	if err := syscall.Mkfifo(model, 0o600); err != nil { // reading it never ends
		t.Fatal(err)
	}
	worker := exec.Command("grcfind", "analyze", "--"+abortFlag, "--config="+os.DevNull, model)
	fromParent, err := worker.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := worker.Start(); err != nil {
		t.Fatal(err)
	}
	rescue := time.AfterFunc(time.Minute, func() { _ = worker.Process.Kill() })
	_ = fromParent.Close()
	if err := worker.Wait(); !rescue.Stop() || err == nil {
		t.Errorf("the worker ended with %v, and not by itself with a failure", err)
	}
}
