// Package grcfind strengthens nonconvex MINLPs with redundant constraints that tighten their relaxation: the
// generalized reduction constraints of Ruiz and Grossmann.
//
// [Analyze] discovers such rows, proves them, and returns a stronger model with its certificate. [Verify] checks
// a certificate. [Solve] runs spatial branch and bound with the rows. Models are read and written by the
// subpackages of model.
package grcfind

//go:generate go test . -run PageOfPlugins -update
