// Package composite adds a second formulation beside a model's own (Theorem 2.1 of Ruiz and Grossmann), where that
// takes a rewriting of every row. Those of pools and splitters do not, and are rule files.
package composite
