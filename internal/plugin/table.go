// Package plugin holds the tables of plug-ins, and the statistics that the loops which call them keep.
//
// A plug-in is a plain value: a name, a sentence and a function. The loop over a table names none of them. It learns
// from the context which are switched off, and where to count their calls.
package plugin

import (
	"context"
	"slices"
)

// Plugin is one line of a table. F is the signature that its table's loop calls.
type Plugin[F any] struct {
	// Name is what --disable takes and --stats shows: lower-case words joined by hyphens, unique over all tables.
	Name string
	// Doc is one sentence.
	Doc string
	Run F
}

// Table lists the plug-ins of one kind, in the order in which they run.
type Table[F any] struct {
	kind    string
	plugins []Plugin[F]
}

// Description is a plug-in without its function.
type Description struct{ Kind, Name, Doc string }

var descriptions []Description

// NewTable returns a table, and makes its plug-ins known to All. It is for the declaration of a package's variable.
func NewTable[F any](kind string, plugins ...Plugin[F]) Table[F] {
	for _, p := range plugins {
		Declare(Description{kind, p.Name, p.Doc})
	}
	return Table[F]{kind, plugins}
}

// Declare makes known a name that can be switched off, although no table holds it. It is for a package's
// initialisation.
func Declare(d Description) { descriptions = append(descriptions, d) }

// All describes the plug-ins of every table.
func All() []Description { return slices.Clone(descriptions) }

// Instance is a plug-in with the record of its calls in one run.
type Instance[F any] struct {
	Plugin[F]
	*Record
}

// Enabled returns the plug-ins that the context does not switch off.
func (t Table[F]) Enabled(ctx context.Context) []Instance[F] {
	statistics := From(ctx)
	enabled := make([]Instance[F], 0, len(t.plugins))
	for _, p := range t.plugins {
		if !statistics.IsDisabled(p.Name) {
			enabled = append(enabled, Instance[F]{p, statistics.Record(t.kind, p.Name)})
		}
	}
	return enabled
}
