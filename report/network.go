package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/discovery"
)

// Laying out takes time quadratic in the nodes, and a drawing of more would not be legible.
const mostNodes, mostArcs, mostLabels = 400, 1500, 60

// A label is cut to mostLetters, and left out where fewer than leastLetters fit.
const leastLetters, mostLetters = 6, 22

// mostLaws is the number of laws that the style sheet can pick out.
const mostLaws = 8

// network is a drawn graph.
type network struct {
	// Number tells the figures of a page apart.
	Number  int
	Caption string
	Labels  bool
	Height  float64
	Nodes   []node
	Edges   []edge
	// Keys holds one node of each role.
	Keys []node
	Laws []law
}

type node struct {
	position
	Role, Label, Title, Class string
	// LabelAt is where the middle of the label's base line is, from the node.
	LabelAt position
}

// edge is a curve, with an arrow if its flow has a direction.
type edge struct {
	Path, Arrow, Title, Class string
}

// law is a rule whose rows rest on parts of a network.
type law struct {
	Rule, Meaning, Rows string
	kept                bool
}

// roles has the words for a role whose name does not say it all.
var roles = map[string]string{
	"pool": "mixer and splitter", "treatment": "treatment unit", "process": "unit that adds a load",
	"reservoir": "fixed potential",
	"hot stage": "stage of a hot stream", "cold stage": "stage of a cold stream",
}

// Words describes a node's role.
func (n node) Words() string {
	if words, found := roles[n.Role]; found {
		return words
	}
	return n.Role
}

// kinds gives each kind of network its caption and its layout.
var kinds = map[string]struct {
	caption string
	layout  func(discovery.Network) ([]position, float64)
}{
	"mixing":   {"Streams that mix and split. Each node is named by its flow, or by what it holds.", inColumns},
	"station":  {"Pumps side by side, each named by its flow.", inColumns},
	"pipes":    {"Pipes. Each junction is named by its potential.", byDistance},
	"heat":     {"Heat exchangers, from hot streams to cold ones. Each stage is named by a temperature.", asGrid},
	"balances": {"The model's balances of flow, each named by its row, and the flows that join them.", byDistance},
	"grid":     {"Buses, each named by its voltage, and the lines between them.", byDistance},
}

func drawNetwork(found discovery.Network, candidates []grcfind.Candidate) network {
	n := network{Caption: kinds[found.Kind].caption, Labels: len(found.Nodes) <= mostLabels}
	n.Laws = lawsOn(found, candidates)
	if len(found.Nodes) > mostNodes || len(found.Arcs) > mostArcs {
		n.Caption += fmt.Sprintf(" Of %d nodes and %d arcs, only the first are drawn.", len(found.Nodes), len(found.Arcs))
		found.Nodes = found.Nodes[:min(len(found.Nodes), mostNodes)]
		isCutOff := func(a discovery.NetworkArc) bool { return max(a.From, a.To) >= mostNodes }
		found.Arcs = slices.DeleteFunc(slices.Clone(found.Arcs), isCutOff)
		found.Arcs = found.Arcs[:min(len(found.Arcs), mostArcs)]
	}
	var at []position
	at, n.Height = kinds[found.Kind].layout(found)
	for i, part := range found.Nodes {
		drawn := node{position: at[i], Role: part.Role, Label: part.Name, Class: n.classOf(part)}
		drawn.Title = strings.TrimSuffix(drawn.Words()+": "+part.Name, ": ")
		n.Nodes = append(n.Nodes, drawn)
		if !slices.ContainsFunc(n.Keys, func(key node) bool { return key.Role == part.Role }) {
			n.Keys = append(n.Keys, drawn)
		}
	}
	if found.Kind == "mixing" || found.Kind == "station" {
		n.routeInColumns(found.Arcs, at)
	} else {
		n.joinDirectly(found.Arcs, at)
	}
	return n
}

// routeInColumns leads the arcs around the labels.
func (n *network) routeInColumns(arcs []discovery.NetworkArc, at []position) {
	longest := 0
	for _, node := range n.Nodes {
		if n.Labels {
			longest = max(longest, min(utf8.RuneCountInString(node.Label), mostLetters))
		}
	}
	c := newColumns(at, longest)
	n.Labels = n.Labels && c.letters() >= min(longest, leastLetters)
	for i := range n.Nodes {
		n.Nodes[i].Label, n.Nodes[i].LabelAt = tail(n.Nodes[i].Label, max(c.letters(), 1)), position{0, -labelRise}
	}
	parallel := map[[2]int]int{}
	for _, a := range arcs {
		path, arrow := c.route(at[a.From], at[a.To], parallelGap*float64(parallel[[2]int{a.From, a.To}])/2)
		parallel[[2]int{a.From, a.To}]++
		n.Edges = append(n.Edges, edge{path, arrow, a.Name, n.classOf(a.NetworkPart)})
	}
}

// joinDirectly draws each arc straight or slightly bent, and then puts each label where it meets the fewest.
func (n *network) joinDirectly(arcs []discovery.NetworkArc, at []position) {
	var taken []position
	parallel := map[[2]int]int{}
	for _, a := range arcs {
		p, q, bend := at[a.From], at[a.To], parallelGap*float64(parallel[[2]int{a.From, a.To}])
		if parallel[[2]int{a.From, a.To}]++; a.Role == "exchanger" {
			bend += 0.6 * math.Abs(p.Y-q.Y)
		}
		path, arrow := curve(p, q, bend)
		if a.Role == "pipe" {
			arrow = ""
		}
		n.Edges = append(n.Edges, edge{path, arrow, a.Name, n.classOf(a.NetworkPart)})
		if n.Labels {
			taken = append(taken, along(p, q, bend)...)
		}
	}
	for i := range n.Nodes {
		if node := &n.Nodes[i]; n.Labels {
			node.Label = tail(node.Label, mostLetters)
			node.LabelAt, taken = freeSpot(node.position, utf8.RuneCountInString(node.Label), taken)
		}
	}
}

// algebraic holds the families whose rows say nothing of a network.
var algebraic = []string{"products", "bounds", "cases"}

// lawsOn returns the rules that rest on some part of the network, those with kept rows first.
func lawsOn(found discovery.Network, candidates []grcfind.Candidate) []law {
	present := map[string]bool{}
	parts := slices.Clone(found.Nodes)
	for _, a := range found.Arcs {
		parts = append(parts, a.NetworkPart)
	}
	for _, part := range parts {
		for _, rule := range part.Rules {
			present[rule] = true
		}
	}
	var laws []law
	for _, rows := range byRule(candidates) {
		if c := rows[0]; present[c.Rule] && !slices.Contains(algebraic, c.Family) && len(laws) < mostLaws {
			l := law{c.Rule, meaningOf(rows), "proved, but not kept", c.Kept}
			if c.Kept {
				l.Rows = count(len(rows), "row") + " kept"
			}
			laws, present[c.Rule] = append(laws, l), false
		}
	}
	return laws
}

// classOf names a part's role and its laws for the style sheet.
func (n network) classOf(part discovery.NetworkPart) string {
	classes := []string{strings.Fields(part.Role)[0]}
	for i, l := range n.Laws {
		if slices.Contains(part.Rules, l.Rule) {
			classes = append(classes, fmt.Sprint("law", i))
		}
	}
	return strings.Join(classes, " ")
}

// parallelGap parts the arcs between the same two nodes.
const parallelGap = 22

// curve returns a parabola from p to q, and an arrow at its middle. From a node to itself it is a loop.
func curve(p, q position, bend float64) (path, arrow string) {
	length := math.Hypot(q.X-p.X, q.Y-p.Y)
	if length == 0 {
		return fmt.Sprintf("M%.1f %.1fc-34 44 34 44 0 0", p.X, p.Y), ""
	}
	dx, dy := (q.X-p.X)/length, (q.Y-p.Y)/length
	x, y := (p.X+q.X-bend*dy)/2, (p.Y+q.Y+bend*dx)/2
	return fmt.Sprintf("M%.1f %.1fQ%.1f %.1f %.1f %.1f", p.X, p.Y, x-bend*dy/2, y+bend*dx/2, q.X, q.Y),
		fmt.Sprintf("M%.1f %.1fl%.1f %.1f %.1f %.1fz", x+4*dx, y+4*dy, -8*dx-3*dy, -8*dy+3*dx, 6*dy, -6*dx)
}

// tail fits a name above a node. It keeps the end, where names differ in their indices; the whole is in the tooltip.
func tail(name string, most int) string {
	if runes := []rune(name); len(runes) > most {
		return "…" + string(runes[len(runes)-most+1:])
	}
	return name
}
