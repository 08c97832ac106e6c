package plugin

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// The kinds of record that are no plug-in's. The stages of a run follow each other, so their times add up to the whole.
// A core routine serves several stages and plug-ins, and its time is a part of theirs.
const Stage, Core = "stage", "core"

// Statistics holds one run's switches and counts. It is safe for concurrent use. A nil one switches nothing off and
// counts nothing.
type Statistics struct {
	disabled []string
	counting bool

	mu                     sync.Mutex
	records                []*Record
	lpSolves, lpIterations atomic.Int64
}

// NewStatistics switches off the named plug-ins. Unless counting is set it keeps no records, and so reads no clock.
func NewStatistics(disabled []string, counting bool) *Statistics {
	return &Statistics{disabled: disabled, counting: counting}
}

type contextKey struct{}

// With returns a context that carries the statistics.
func With(ctx context.Context, s *Statistics) context.Context {
	return context.WithValue(ctx, contextKey{}, s)
}

// From returns the statistics that a context carries, or nil.
func From(ctx context.Context) *Statistics {
	s, _ := ctx.Value(contextKey{}).(*Statistics)
	return s
}

// Uncounted returns statistics with the same switches that count nothing, for a search within a search.
func (s *Statistics) Uncounted() *Statistics {
	if s == nil {
		return nil
	}
	return NewStatistics(s.disabled, false)
}

// IsDisabled reports whether the plug-in or rule of that name is switched off.
func (s *Statistics) IsDisabled(name string) bool {
	return s != nil && slices.Contains(s.disabled, name)
}

// Record returns the record of a plug-in or a rule. It is nil when nothing is counted.
func (s *Statistics) Record(kind, name string) *Record {
	if s == nil || !s.counting {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	at := slices.IndexFunc(s.records, func(r *Record) bool { return r.totals.Kind == kind && r.totals.Name == name })
	if at < 0 {
		at, s.records = len(s.records), append(s.records, &Record{mu: &s.mu, totals: Totals{Kind: kind, Name: name}})
	}
	return s.records[at]
}

// Time begins a call of a stage or a core routine, and returns the function that ends it.
func (s *Statistics) Time(kind, name string) (stop func()) {
	record := s.Record(kind, name)
	start := record.Start()
	return func() { record.Stop(start, 0) }
}

// CountLP notes one solve of an LP.
func (s *Statistics) CountLP(iterations int) {
	if s != nil && s.counting {
		s.lpSolves.Add(1)
		s.lpIterations.Add(int64(iterations))
	}
}

// LP returns the numbers of LP solves and of their iterations.
func (s *Statistics) LP() (solves, iterations int64) { return s.lpSolves.Load(), s.lpIterations.Load() }

// Totals returns every record's sums, in the order of first use.
func (s *Statistics) Totals() []Totals {
	s.mu.Lock()
	defer s.mu.Unlock()
	totals := make([]Totals, len(s.records))
	for i, r := range s.records {
		totals[i] = r.totals
	}
	return totals
}

// Totals is what one plug-in or rule has cost and found.
type Totals struct {
	Kind, Name string
	Calls      int64
	Time       time.Duration
	// Found counts its rows, cuts, reductions, points or branchings, and Failed its proposals whose proof failed.
	Found, Failed int64
	// Gain is by how much it moved the bound or the best value, in the units of the objective.
	Gain float64
}

// Record counts the calls of one plug-in. Its methods do nothing on nil.
type Record struct {
	mu     *sync.Mutex
	totals Totals
}

// Start returns the time at which a call begins, for Stop.
func (r *Record) Start() (start time.Time) {
	if r != nil {
		start = time.Now()
	}
	return start
}

// Stop notes a call that began at start, and how many things it found.
func (r *Record) Stop(start time.Time, found int) {
	if r != nil {
		r.add(Totals{Calls: 1, Time: time.Since(start), Found: int64(found)})
	}
}

// AddGain credits the plug-in with a rise of the bound, or a fall of the best value, if that is finite.
func (r *Record) AddGain(gain float64) {
	if r != nil && gain > 0 && !math.IsInf(gain, 1) {
		r.add(Totals{Gain: gain})
	}
}

// AddFindings notes things found outside a timed call.
func (r *Record) AddFindings(count int) {
	if r != nil {
		r.add(Totals{Found: int64(count)})
	}
}

// AddFailures notes proposals whose proof failed.
func (r *Record) AddFailures(count int) {
	if r != nil {
		r.add(Totals{Failed: int64(count)})
	}
}

func (r *Record) add(more Totals) {
	r.mu.Lock()
	defer r.mu.Unlock()
	t := &r.totals
	t.Calls, t.Time, t.Gain = t.Calls+more.Calls, t.Time+more.Time, t.Gain+more.Gain
	t.Found, t.Failed = t.Found+more.Found, t.Failed+more.Failed
}
