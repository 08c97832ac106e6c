// Package catalogue writes the page that lists the built-in rules.
package catalogue

import (
	"fmt"
	"io/fs"
	"strings"

	"github.com/grcfind/grcfind/kb"
	"github.com/grcfind/grcfind/rules/internal/syntax"
)

const preface = `<!-- Generated from kb/ by "go generate ./rules". Do not edit. -->
# The built-in rules

Each rule is one file under [kb/](../kb), in the language of [writing-rules.md](writing-rules.md). "Helps" names models
whose root bound the rule's rows raise, alone or with the other rules of its family: the examples of Ruiz and
Grossmann's paper, and MINLPLib models.

| rule | family | meaning | helps |
|---|---|---|---|
`

// Page returns docs/rules.md.
func Page() (string, error) {
	files, err := fs.Glob(kb.Files, "*/*.yaml")
	if err != nil {
		return "", err
	}
	var table, sections strings.Builder
	for _, file := range files {
		data, err := kb.Files.ReadFile(file)
		if err != nil {
			return "", err
		}
		rule, err := syntax.Parse(data)
		if err != nil {
			return "", fmt.Errorf("%s: %w", file, err)
		}
		meaning := strings.ReplaceAll(rule.Meaning, "*", `\*`)
		fmt.Fprintf(&table, "| [%s](#%[1]s) | %s | %s | %s |\n", rule.Name, rule.Family, meaning, rule.Helps)
		fmt.Fprintf(&sections, "\n## %s\n\n```yaml\n%s```\n", rule.Name, rule.Source)
	}
	return preface + table.String() + sections.String(), nil
}
