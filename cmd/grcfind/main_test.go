package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var programs = map[string]func(){"grcfind": main}

func TestMain(m *testing.M) { testscript.Main(m, programs) }

// TestScripts runs testdata/*.txtar. Each starts in a folder of its own, with the paper's Example 1 as ex1.json.
func TestScripts(t *testing.T) {
	data, err := filepath.Abs("../../testdata")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("DATA", data)
			env.Setenv("OMP_NUM_THREADS", "1") // the real solvers' linear algebra would take every core
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			example, err := os.ReadFile(filepath.Join(data, "ex1_separation.json"))
			return errors.Join(err, os.WriteFile(filepath.Join(env.WorkDir, "ex1.json"), example, 0o666))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "replace": replace, "glob": glob},
	})
}

// exits CODE PROGRAM ARGS... runs a program and checks its exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, ok := errors.AsType[*exec.ExitError](err)
		if !ok {
			ts.Fatalf("%v", err)
		}
		code = exit.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// replace FILE OLD NEW changes the last OLD in a file.
func replace(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	at := strings.LastIndex(text, args[1])
	if at < 0 {
		ts.Fatalf("%s has no %q", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text[:at]+args[2]+text[at+len(args[1]):]), 0o666))
}

// glob COUNT PATTERN checks how many paths match, and sets $MATCH to the first.
func glob(ts *testscript.TestScript, _ bool, args []string) {
	matches, err := filepath.Glob(ts.MkAbs(args[1]))
	ts.Check(err)
	if strconv.Itoa(len(matches)) != args[0] {
		ts.Fatalf("got %q, want %s paths", matches, args[0])
	}
	if len(matches) > 0 {
		ts.Setenv("MATCH", matches[0])
	}
}
