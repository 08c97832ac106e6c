// Package network recovers a model's networks from its rows: nodes, arcs and flows, with the concentrations, potentials
// or temperatures that go with them. It reads structure alone, whatever the scale of a row or the unit of a variable.
// Each part comes with the facts that show it, so a misreading can weaken a law but not falsify it.
package network
