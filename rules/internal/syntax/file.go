package syntax

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/grcfind/grcfind/internal/spelling"
	"github.com/grcfind/grcfind/symbolic"
)

// MaxFileSize limits a rule file, in bytes.
const MaxFileSize = 1 << 16

// maxEntries limits each list of a rule.
const maxEntries = 100

// version is that of the rule format.
const version = "1"

var (
	// mathematics lists the keys that say what a rule does, in the order in which they are read.
	mathematics = []string{
		"each", "parts", "kinds", "values", "let", "match", "where", "define", "using", "show", "derive", "tangents",
		"eliminate", "multiply",
	}
	ruleKeys = append([]string{
		"version", "name", "family", "meaning", "helps", "symmetric", "test", "examples",
	}, mathematics...)
	exampleKeys = []string{"given", "integer", "terms", "gives"}

	label     = regexp.MustCompile(`^[\pL\pN][\pL\pN_.-]*$`)
	yamlFault = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
)

// Parse reads one rule. Its errors are of type [*Error].
func Parse(data []byte) (*Rule, error) {
	root, err := document(data)
	if err != nil {
		return nil, err
	}
	c := &compiler{
		rule: &Rule{Parameter: None}, ring: symbolic.NewRing(0),
		abbreviations: map[string]*symbolic.Expr{}, factors: map[symbolic.Atom]Factor{},
	}
	if v := c.valueOf(root, "version"); v != nil && v.Value != version {
		return nil, &Error{v.Line, fmt.Sprintf("this grcfind reads rules of version %s, not %.20q", version, v.Value)}
	}
	fields := c.fields(root, ruleKeys, "name", "family", "meaning")
	if fields["each"] == nil {
		c.fields(root, ruleKeys, "match")
	}
	if fields["tangents"] == nil {
		c.fields(root, ruleKeys, "derive")
	}
	if c.err == nil {
		c.header(fields)
		c.compile(fields)
		c.examples(fields["examples"])
	}
	if c.err != nil {
		return nil, c.err
	}
	c.rule.Source = source(root)
	return c.rule, nil
}

func document(data []byte) (*yaml.Node, error) {
	if len(data) > MaxFileSize {
		return nil, &Error{1, fmt.Sprintf("a rule file may have at most %d bytes", MaxFileSize)}
	}
	var first, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	err := decoder.Decode(&first)
	if errors.Is(err, io.EOF) {
		return nil, &Error{1, "the file is empty"}
	}
	if err == nil {
		if err = decoder.Decode(&second); err == nil {
			return nil, &Error{second.Line, "a file holds one rule"}
		}
	}
	if errors.Is(err, io.EOF) {
		return first.Content[0], nil
	}
	if line := spelling.IndentingTab(data); line > 0 {
		return nil, &Error{line, spelling.TabInYAML}
	}
	fault := &Error{1, yamlFault.ReplaceAllString(err.Error(), "")}
	if parts := yamlFault.FindStringSubmatch(err.Error()); parts != nil && parts[1] != "" {
		fault.Line, _ = strconv.Atoi(parts[1]) // digits, by the pattern
	}
	return nil, fault
}

func source(root *yaml.Node) string {
	kept := yaml.Node{Kind: yaml.MappingNode}
	for pair := range slices.Chunk(root.Content, 2) {
		if slices.Contains(mathematics, pair[0].Value) {
			kept.Content = append(kept.Content, pair...)
		}
	}
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if errors.Join(encoder.Encode(&kept), encoder.Close()) != nil {
		return ""
	}
	return text.String()
}

func (c *compiler) header(fields map[string]*yaml.Node) {
	r := c.rule
	r.Name, r.Family, r.Line = c.label(fields["name"]), c.label(fields["family"]), fields["name"].Line
	r.Meaning, r.Helps = c.sentence(fields["meaning"]), c.sentence(fields["helps"])
	if r.Meaning == "" {
		c.fail(fields["meaning"].Line, "the meaning is empty")
	}
	if node := fields["test"]; node != nil {
		if r.Test = c.scalar(node).Value; !slices.Contains([]string{"law", "convex", "supplement"}, r.Test) {
			c.fail(node.Line, "test is law, convex or supplement")
		}
	}
	if node := fields["symmetric"]; node != nil && (node.Kind != yaml.ScalarNode || node.Decode(&r.Symmetric) != nil) {
		c.fail(node.Line, "symmetric is true or false")
	}
}

// longestLabel is checked apart from the pattern, where a count would take milliseconds to compile at every start.
const longestLabel = 64

func (c *compiler) label(node *yaml.Node) string {
	text := c.scalar(node)
	if !label.MatchString(text.Value) || utf8.RuneCountInString(text.Value) > longestLabel {
		c.fail(text.Line, "%.80q is not a short name of letters, digits and hyphens", text.Value)
	}
	return text.Value
}

func (c *compiler) sentence(node *yaml.Node) string {
	if node == nil {
		return ""
	}
	text := strings.Join(strings.Fields(c.scalar(node).Value), " ")
	if strings.ContainsFunc(text, unicode.IsControl) {
		c.fail(node.Line, "the text holds a control character")
	}
	return text
}

func (c *compiler) examples(node *yaml.Node) {
	for _, item := range c.list(node) {
		fields := c.fields(item, exampleKeys, "given", "gives")
		example := Example{
			Line: item.Line, Given: c.scalars(fields["given"]), Gives: c.scalars(fields["gives"]),
			Integer: c.scalars(fields["integer"]), Terms: c.scalars(fields["terms"]),
		}
		if len(example.Gives) == 1 && example.Gives[0].Value == "nothing" {
			example.Gives = nil
		}
		c.rule.Examples = append(c.rule.Examples, example)
	}
}

func (c *compiler) valueOf(node *yaml.Node, key string) *yaml.Node {
	for _, pair := range c.pairs(node) {
		if pair[0].Value == key {
			return pair[1]
		}
	}
	return nil
}

// pairs returns the keys and values of a mapping, which may be absent.
func (c *compiler) pairs(node *yaml.Node) [][]*yaml.Node {
	if node == nil {
		return nil
	}
	if node.Kind != yaml.MappingNode || len(node.Content) > 2*maxEntries {
		c.fail(node.Line, "expected up to %d lines of the form \"key: value\"", maxEntries)
		return nil
	}
	pairs := slices.Collect(slices.Chunk(node.Content, 2))
	for i, pair := range pairs {
		if key := c.scalar(pair[0]); slices.ContainsFunc(pairs[:i], func(p []*yaml.Node) bool {
			return p[0].Value == key.Value
		}) {
			c.fail(key.Line, "the key %.80q stands twice", key.Value)
		}
	}
	return pairs
}

func (c *compiler) fields(node *yaml.Node, known []string, required ...string) map[string]*yaml.Node {
	fields := map[string]*yaml.Node{}
	for _, pair := range c.pairs(node) {
		if key := pair[0].Value; !slices.Contains(known, key) {
			c.fail(pair[0].Line, "unknown key %.80q%s", key, spelling.Hint(key, known))
		}
		fields[pair[0].Value] = pair[1]
	}
	for _, key := range required {
		if value := fields[key]; value == nil || value.Kind == yaml.SequenceNode && len(value.Content) == 0 {
			c.fail(node.Line, "%q is missing or empty", key)
		}
	}
	return fields
}

// list returns the entries of a sequence. A single entry needs no brackets.
func (c *compiler) list(node *yaml.Node) []*yaml.Node {
	switch {
	case node == nil:
		return nil
	case node.Kind != yaml.SequenceNode:
		return []*yaml.Node{node}
	case len(node.Content) > maxEntries:
		c.fail(node.Line, "a list may have at most %d entries", maxEntries)
		return nil
	}
	return node.Content
}

func (c *compiler) scalar(node *yaml.Node) Text {
	if node.Kind != yaml.ScalarNode {
		c.fail(node.Line, "expected plain text")
	}
	return Text{strings.TrimSpace(node.Value), node.Line}
}

func (c *compiler) scalars(node *yaml.Node) (texts []Text) {
	for _, item := range c.list(node) {
		texts = append(texts, c.scalar(item))
	}
	return texts
}
