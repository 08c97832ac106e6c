// Package composite adds a second formulation beside a model's own (Theorem 2.1 of Ruiz and Grossmann): new variables,
// and the rows that tie them to the old ones. Package network finds the pools and splitters.
package composite
