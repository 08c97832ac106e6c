package lpfile

import (
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/naming"
	"github.com/grcfind/grcfind/symbolic"
)

// extras is how an LP file spelled a model. Solvers read different dialects, so a written file spells it alike.
type extras struct {
	naming.Spelling
	objective        string                       // its label
	spaced           bool                         // names end only at spaces
	thresholdsListed bool                         // semi-continuous variables are in Xpress's spelling
	kept             map[*symbolic.Expr]statement // by the row's body
}

func extrasOf(m *model.Model) *extras {
	if x, ok := m.Extras.(*extras); ok {
		return x
	}
	return &extras{}
}

// statement is the text of a row, without its label. The row in the model is what the text says.
type statement struct {
	section section
	text    string
}

// spacedMark is in the comment that Gurobi puts at the top. Its names may hold signs, so only spaces end them.
const spacedMark = "LP format - for model browsing"

type section uint8

// The sections, in the order in which they are written.
const (
	noSection section = iota
	minimize
	maximize
	rows
	lazyRows
	userCuts
	bounds

	// These list names.
	binaries
	generals
	semiContinuous
	semiWithThresholds
	semiIntegers

	// These are read word by word.
	sosSets
	nonlinearObjective
	nonlinearRows
	generalConstraints
	nlpData

	refused
	end
)

// headings lists each section's spellings; the first is the one to write.
var headings = map[section][]string{
	minimize:           {"Minimize", "minimise", "minimum", "min"},
	maximize:           {"Maximize", "maximise", "maximum", "max"},
	rows:               {"Subject To", "such that", "st", "s.t.", "st."},
	lazyRows:           {"Lazy Constraints", "delayed rows"},
	userCuts:           {"User Cuts", "model cuts"},
	bounds:             {"Bounds", "bound"},
	binaries:           {"Binaries", "binary", "bin"},
	generals:           {"Generals", "general", "gen", "integers", "integer"},
	semiContinuous:     {"Semi-continuous", "semis", "semi"},
	semiWithThresholds: {"Semi Continuous", "s.c."},
	semiIntegers:       {"Semi Integers", "semi integer", "s.i."},
	sosSets:            {"SOS"},
	nonlinearObjective: {"Nonlinear Objective"},
	nonlinearRows:      {"Nonlinear Constraints"},
	generalConstraints: {"General Constraints", "general constraint", "gencons", "genconstrs", "g.c."},
	nlpData:            {"NLP data"},
	refused:            {"PWLObj", "scenario", "partial integers", "partial integer", "p.i."},
	end:                {"End"},
}
