package proposal

import "github.com/grcfind/grcfind/symbolic"

// Diagram is a network that a source has found, as a report draws it. discovery.Network lists the kinds and roles.
type Diagram struct {
	Kind  string
	Nodes []Part
	Arcs  []Link
}

// Part is a node or an arc.
type Part struct {
	Role string
	// Variables holds those that describe it. The first names it.
	Variables []symbolic.Atom
}

// Link is an arc between two nodes, given by their places.
type Link struct {
	Part
	From, To int
}
