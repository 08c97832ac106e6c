package syntax

import (
	"regexp"
	"slices"
	"strings"

	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/internal/spelling"
	"go.yaml.in/yaml/v3"
)

var siteOf = regexp.MustCompile(`^([a-z][a-z ]*) of ([a-z-]+)$`)

// site reads the keys "each" and "parts" as the first pattern: a node or an arc of a network, which gives names their
// values.
func (c *compiler) site(each, parts *yaml.Node) {
	if each == nil {
		if parts != nil {
			c.fail(parts.Line, "parts needs the key \"each\"")
		}
		return
	}
	text := c.scalar(each)
	words := siteOf.FindStringSubmatch(text.Value)
	if words == nil || !slices.Contains(network.Names(), words[2]) {
		c.fail(text.Line, "expected a role and a network, as in \"arc of pipes\"; the networks are %s",
			strings.Join(network.Names(), ", "))
		return
	}
	p := Pattern{Relation: Relation{Form: &Form{}, For: None, Line: text.Line, Text: text.Value}, Label: None}
	p.Site = &Site{Role: words[1], Network: words[2]}
	known := slices.Concat(network.Parts, network.ListParts)
	for _, pair := range c.pairs(parts) {
		word, name := pair[0].Value, c.scalar(pair[1])
		slot, isList := c.slot(name.Value, name.Line), slices.Contains(network.ListParts, word)
		if !slices.Contains(known, word) {
			c.fail(name.Line, "unknown part %.40q%s; the parts are %s", word, spelling.Hint(word, known),
				strings.Join(known, ", "))
		} else if isList != (c.rule.Names[slot].Index != None) {
			c.fail(name.Line, "the parts %s take a name with an index, and no other does", strings.Join(network.ListParts, ", "))
		}
		p.Site.Parts, p.Slots = append(p.Site.Parts, Part{word, slot}), union(p.Slots, []int{slot})
	}
	c.rule.Match = append(c.rule.Match, p)
}
