// Package laws proposes the rows of a whole network that take a search or an LP. Two ideas give them all: sum flow
// times potential over the network, and sum flow times a concave function of the concentration. The laws that a pattern
// can express are files in kb.
package laws
