package local

import (
	"github.com/grcfind/grcfind/bnb/local/internal/tape"
	"github.com/grcfind/grcfind/internal/ldl"
)

// smooth presents a tape to the barrier method.
type smooth struct {
	*tape.Tape
	*tape.Derivatives
}

func (s smooth) HessianPattern() []ldl.Entry {
	pattern := make([]ldl.Entry, len(s.Pattern))
	for k, pair := range s.Pattern {
		pattern[k] = ldl.Entry(pair)
	}
	return pattern
}
