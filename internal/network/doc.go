// Package network recovers a model's networks from its rows. Each is a [Graph] of nodes and arcs, with the flows,
// states and switches that go with them, and each sort has a recogniser, which is a plug-in.
//
// A recogniser reads structure alone, whatever the scale of a row or the unit of a variable. Each part comes with the
// lemmas that show it, so a misreading can weaken a law but not falsify it.
package network
