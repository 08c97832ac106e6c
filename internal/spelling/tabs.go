package spelling

import (
	"bytes"
	"regexp"
)

// TabInYAML explains what [IndentingTab] finds. The YAML library names neither the cause nor, often, the line.
const TabInYAML = "this line is indented with a tab, which YAML forbids; use spaces"

var indentingTab = regexp.MustCompile(`(?m)^[ -]*\t`)

// IndentingTab returns the number of the first line that a tab indents, or 0.
func IndentingTab(text []byte) int {
	if at := indentingTab.FindIndex(text); at != nil {
		return 1 + bytes.Count(text[:at[0]], []byte("\n"))
	}
	return 0
}
