// Package laws proposes the rows that follow from the physics of a whole network. Two ideas give them all: sum flow
// times potential over the network, and sum flow times a concave function of the concentration. docs/laws.md has
// the mathematics.
package laws
