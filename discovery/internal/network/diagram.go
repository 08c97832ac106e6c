package network

import (
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/symbolic"
)

// drawing is a diagram whose nodes are found by a key.
type drawing struct {
	*View
	proposal.Diagram
	place map[any]int
}

func (v *View) newDrawing(kind string) *drawing {
	return &drawing{v, proposal.Diagram{Kind: kind}, map[any]int{}}
}

func (d *drawing) part(role string, polys []symbolic.Poly) proposal.Part {
	part := proposal.Part{Role: role}
	for _, p := range polys {
		part.Variables = append(part.Variables, d.Ring.Variables(p)...)
	}
	return part
}

// node returns the place of a node, which it adds if the key is new.
func (d *drawing) node(key any, role string, polys ...symbolic.Poly) int {
	if _, found := d.place[key]; !found {
		d.place[key], d.Nodes = len(d.Nodes), append(d.Nodes, d.part(role, polys))
	}
	return d.place[key]
}

func (d *drawing) arc(from, to int, role string, polys ...symbolic.Poly) {
	d.Arcs = append(d.Arcs, proposal.Link{Part: d.part(role, polys), From: from, To: to})
}

// DrawMixing draws the feeds of one composition as one source.
func (v *View) DrawMixing(m *Mixing) proposal.Diagram {
	d, outlets := v.newDrawing("mixing"), map[*Node]int{}
	inlets := make([]Inlet, 0, len(m.Nodes)+len(m.Exits))
	for _, n := range m.Nodes {
		inlets = append(inlets, n.Inlet)
	}
	for _, e := range m.Exits {
		inlets = append(inlets, e.Inlet)
	}
	for _, a := range slices.Concat(inlets...) {
		outlets[a.From]++
	}
	for _, n := range m.Nodes {
		describing := append([]symbolic.Poly{n.Weight}, n.State...)
		if len(n.Weight) > 1 { // the weights are its arcs' own
			describing = n.State
		}
		d.node(n, n.role(outlets[n]), describing...)
	}
	for _, e := range m.Exits {
		d.node(e, "outlet")
	}
	for to, inlet := range inlets {
		for _, a := range inlet {
			if a.From != nil {
				d.arc(d.place[a.From], to, "stream", a.Weight)
			} else {
				d.arc(d.node(fmt.Sprint(a.State), "source"), to, "stream", a.Weight)
			}
		}
	}
	return d.Diagram
}

func (n *Node) role(outlets int) string {
	switch {
	case n.Treats():
		return "treatment"
	case n.Loads():
		return "process"
	case len(n.Inlet) > 1 && outlets > 1:
		return "pool"
	case len(n.Inlet) > 1:
		return "mixer"
	case outlets > 1:
		return "splitter"
	}
	return "junction"
}

// DrawPiping draws the directions and sizes of a pipe as one arc. A pipe with one potential ends at a reservoir,
// which those with the same height share.
func (v *View) DrawPiping(n *Piping) proposal.Diagram {
	d, between := v.newDrawing("pipes"), map[[2]int]int{}
	for _, p := range n.Pipes {
		height, potentials := p.Drop.Split()
		ends := [2]int{}
		for i, t := range potentials {
			ends[i] = d.node(t.Mono, "junction", t.Mono.Term())
		}
		if len(potentials) == 1 {
			ends[1] = d.node(height.Quo(potentials[0].Coef).String(), "reservoir")
		}
		if potentials[0].Coef.Sign() < 0 {
			ends[0], ends[1] = ends[1], ends[0]
		}
		pair := [2]int{min(ends[0], ends[1]), max(ends[0], ends[1])}
		if at, found := between[pair]; found {
			if d.Arcs[at].Variables = append(d.Arcs[at].Variables, p.Flow); d.Arcs[at].From != ends[0] {
				d.Arcs[at].Role = "pipe"
			}
			continue
		}
		role := "pipe"
		if v.IsFlow(v.Ring.MonoOf(p.Flow)) {
			role = "stream"
		}
		between[pair] = len(d.Arcs)
		d.arc(ends[0], ends[1], role, v.Ring.PolyOf(p.Flow))
	}
	return d.Diagram
}

// DrawStation draws the units between an inlet and an outlet.
func (v *View) DrawStation(s *Station) proposal.Diagram {
	d := v.newDrawing("station")
	in, out := d.node("in", "splitter", s.To), d.node("out", "mixer", s.Rise)
	for i, u := range s.Units {
		pump := d.node(i, "pump", u.Flow)
		d.arc(in, pump, "stream", u.Flow)
		d.arc(pump, out, "stream", u.Flow)
	}
	return d.Diagram
}

// DrawExchangers draws each stream as a chain of its stages, and each exchanger from its hot side to its cold one.
func (v *View) DrawExchangers(exchangers []*Exchanger, streams []*Stream) proposal.Diagram {
	d, isHot := v.newDrawing("heat"), map[*Stream]bool{}
	for _, stream := range streams {
		role, first := "cold stage", stream.Stages[0]
		if isHot[stream] = len(first.Temperatures) > 0 && first.Middle.Coef(first.Temperatures[0]).Sign() < 0; isHot[stream] {
			role = "hot stage"
		}
		for i, s := range stream.Stages {
			var temperatures []symbolic.Poly
			for _, t := range s.Temperatures {
				temperatures = append(temperatures, t.Term())
			}
			if at := d.node(s, role, temperatures...); i > 0 {
				d.arc(at-1, at, "stream")
			}
		}
	}
	for _, e := range exchangers {
		first, load := e.Stages[0], v.Ring.PolyOf(e.Load)
		ends := [2]int{d.place[first], d.place[e.Stages[len(e.Stages)-1]]}
		if len(e.Stages) == 1 {
			ends[1] = d.node(isHot[first.Stream], "utility")
		}
		if !isHot[first.Stream] {
			ends[0], ends[1] = ends[1], ends[0]
		}
		d.arc(ends[0], ends[1], "exchanger", load)
	}
	return d.Diagram
}
