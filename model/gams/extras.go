package gams

import (
	"fmt"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/naming"
)

// extras is what a .gms file holds beyond a model.
type extras struct {
	naming.Spelling
	modelName    string
	modelType    string   // in upper case; the file's options may count on it
	declarations []string // of what the model does not hold
	directives   []string // the macros and comment signs that the epilogue may use
	attributes   []string // assignments of marginals, scales and priorities
	settings     []string // options, and assignments to the model's attributes
	epilogue     string   // all that follows the solve statement
}

// Hints names the advice to solvers that only this format keeps.
func (x *extras) Hints() (hints []string) {
	if len(x.attributes) > 0 {
		hints = append(hints, "marginals, scales and priorities")
	}
	if len(x.settings) > 0 || x.epilogue != "" {
		hints = append(hints, "GAMS options and reporting statements")
	}
	return hints
}

// Extension names the format.
func (*extras) Extension() string { return ".gms" }

// Advice describes the statements that grcfind does not interpret, for the comparison of two models.
func (x *extras) Advice(*model.Model, func(string) bool, func(string) bool) (advice []string) {
	for _, statement := range x.settings {
		advice = append(advice, fmt.Sprintf("the statement %q", statement))
	}
	if x.epilogue != "" {
		advice = append(advice, fmt.Sprintf("the text after the solve statement, %q,", x.epilogue))
	}
	return advice
}
