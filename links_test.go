package grcfind_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	codeInPage    = regexp.MustCompile("(?ms)^```.*?^```|^    [^\n]*")
	linkInPage    = regexp.MustCompile(`\]\(([^)\s]+)\)|src="([^"]+)"`)
	headingInPage = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchor   = regexp.MustCompile(`[^\pL\pN _-]`)
)

// prose returns a page without its blocks of code.
func prose(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return codeInPage.ReplaceAllString(string(text), "")
}

// anchors returns those that GitHub gives a page's headings.
func anchors(page string) (anchors []string) {
	for _, heading := range headingInPage.FindAllStringSubmatch(page, -1) {
		words := notInAnchor.ReplaceAllString(strings.ToLower(strings.TrimSpace(heading[1])), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}

func TestEveryLinkInTheDocsResolves(t *testing.T) {
	top, _ := filepath.Glob("*.md")
	below, _ := filepath.Glob("[a-z]*/*.md")
	links := 0
	for _, page := range slices.Concat(top, below) {
		text := regexp.MustCompile("`[^`\n]*`").ReplaceAllString(prose(t, page), "code")
		for _, link := range linkInPage.FindAllStringSubmatch(text, -1) {
			file, anchor, _ := strings.Cut(link[1]+link[2], "#")
			if strings.Contains(file, "://") {
				continue
			}
			target := page
			if links++; file != "" {
				target = filepath.Join(filepath.Dir(page), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.Contains(anchors(prose(t, target)), anchor) {
				t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
			}
		}
	}
	if links == 0 {
		t.Error("no link was found")
	}
}
