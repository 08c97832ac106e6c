package network

import (
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
)

// View reads one model.
type View struct{ *view.View }

// New returns the reader of a model.
func New(v *view.View) *View { return &View{v} }
