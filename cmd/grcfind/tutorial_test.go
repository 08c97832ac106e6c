package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the output in docs/tutorial.md")

var (
	// A command stands in an indented block. A fenced block of text straight after it is that command's output.
	tutorialCommand = regexp.MustCompile("(?m)^    grcfind (.*)\n(?:\n```text\n((?s:.*?))```\n)?")
	timing          = regexp.MustCompile(`(?m)\n^Took .*\n`)
)

// TestTheTutorialShowsWhatIsPrinted runs the tutorial's commands in order. With -update it mends the page.
func TestTheTutorialShowsWhatIsPrinted(t *testing.T) {
	const path = "../../docs/tutorial.md"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	data, err := filepath.Abs("../../testdata")
	if err != nil {
		t.Fatal(err)
	}
	folder, outputs := t.TempDir(), 0
	mended := tutorialCommand.ReplaceAllStringFunc(string(page), func(block string) string {
		parts := tutorialCommand.FindStringSubmatch(block)
		arguments := append(strings.Fields(parts[1]), "--config="+os.DevNull)
		for i, argument := range arguments {
			if name, isData := strings.CutPrefix(argument, "testdata/"); isData {
				arguments[i] = filepath.Join(data, name)
			}
		}
		command := exec.Command("grcfind", arguments...)
		command.Dir = folder
		printed, err := command.Output()
		if err != nil {
			t.Fatalf("grcfind %s: %v", parts[1], err)
		}
		if parts[2] == "" {
			return block
		}
		outputs++
		now := timing.ReplaceAllString(string(printed), "")
		if now != parts[2] && !*update {
			t.Errorf("grcfind %s prints what the tutorial does not show; -update mends that:\n%s", parts[1], now)
		}
		return "    grcfind " + parts[1] + "\n\n```text\n" + now + "```\n"
	})
	if outputs == 0 {
		t.Fatal("the tutorial shows no output")
	}
	if *update {
		if err := os.WriteFile(path, []byte(mended), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
