package grcfind

import (
	"math"
	"slices"
	"time"

	"github.com/grcfind/grcfind/bnb"
)

// mostMoments is the length at which a history is thinned.
const mostMoments = 1000

// sameValue is the relative distance within which two values of the objective are those of one point.
const sameValue = 1e-7

// Moment is the state of a search at one time. Values are in the model's own sense; nil means no finite value yet.
type Moment struct {
	Seconds   float64  `json:"seconds"`
	Nodes     int64    `json:"nodes"`
	Bound     *float64 `json:"bound"`
	Objective *float64 `json:"objective"`
	// FoundBy is set if the best point is new, and names the heuristic that found it.
	FoundBy string `json:"found_by,omitempty"`
}

// history records a search's course in bounded memory.
type history struct {
	moments []Moment
	best    float64
}

func newHistory() *history { return &history{best: math.Inf(1)} }

func (h *history) add(r *run, p bnb.Progress) {
	now := Moment{
		Seconds: time.Since(r.start).Seconds(), Nodes: p.Nodes, Bound: r.inOwnSense(p.Bound),
		Objective: r.inOwnSense(p.Best),
	}
	if h.best-p.Best > sameValue*math.Abs(p.Best) {
		h.best, now.FoundBy = p.Best, p.FoundBy
	}
	if h.moments = append(h.moments, now); len(h.moments) >= mostMoments {
		h.thin(now.Seconds / (mostMoments / 4))
	}
}

// thin keeps, of the moments within each stretch of that many seconds, the first and the first with a new point.
func (h *history) thin(spacing float64) {
	last := map[bool]float64{false: math.Inf(-1), true: math.Inf(-1)}
	h.moments = slices.DeleteFunc(h.moments, func(m Moment) bool {
		isNew := m.FoundBy != ""
		if m.Seconds-last[isNew] < spacing {
			return true
		}
		last[isNew] = m.Seconds
		return false
	})
}
