package grcfind

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"time"

	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/work"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/relax/lp/highs"
	"github.com/grcfind/grcfind/relax/lp/simplex"
	"github.com/grcfind/grcfind/rules"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// run is what the library's calls share: the clock, the engine and the rules.
type run struct {
	ctx     context.Context
	end     context.CancelFunc
	start   time.Time
	model   *model.Model
	options Options
	engine  lp.Factory
	rules   *rules.Set
}

// begin starts the clock. It loads the rules only for a run that discovers rows, or that names some to switch off.
func begin(ctx context.Context, m *model.Model, o Options, discovers bool) (*run, error) {
	if m == nil {
		return nil, errors.New("there is no model")
	}
	r := &run{start: time.Now(), model: m, options: o}
	var err error
	if r.engine, err = chooseEngine(o); err != nil {
		return nil, err
	}
	if discovers || len(o.Disable) > 0 {
		if r.rules, err = rules.Load(o.RulesDir); err == nil {
			err = checkDisabled(o.Disable, r.rules)
		}
		if err != nil {
			return nil, err
		}
	}
	ctx = plugin.With(ctx, plugin.NewStatistics(o.Disable, o.Statistics))
	if o.TimeLimit > 0 {
		r.ctx, r.end = context.WithTimeout(ctx, o.TimeLimit)
	} else {
		r.ctx, r.end = context.WithCancel(ctx)
	}
	return r, nil
}

func chooseEngine(o Options) (lp.Factory, error) {
	switch o.LP {
	case "", "embedded":
		return simplex.New, nil
	case "highs":
		return highs.Load(o.HighsLibrary)
	}
	return nil, fmt.Errorf("unknown LP engine %q: use embedded or highs", o.LP)
}

// guard turns a panic, which is a fault of this program, into an error.
func guard(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("internal error, please report it: %v\n%s", fault, debug.Stack())
	}
}

// untilLeaving returns a context that ends when a share of the whole time has passed, or earlier if less than the
// reserve would be left.
func (r *run) untilLeaving(share float64, reserve time.Duration) (context.Context, context.CancelFunc) {
	deadline, limited := r.ctx.Deadline()
	if !limited {
		return context.WithCancel(r.ctx)
	}
	whole := deadline.Sub(r.start)
	return context.WithDeadline(r.ctx, r.start.Add(min(time.Duration(share*float64(whole)), whole-reserve)))
}

// propose collects candidates for at most a share of the time left.
func (r *run) propose(share float64) (findings *discovery.Findings, cutShort bool) {
	defer r.time("proposing-rows")()
	r.report("proposing rows", math.Inf(-1), math.Inf(1))
	ctx, cancel := work.ShareOfTimeLeft(r.ctx, share)
	defer cancel()
	return discovery.Propose(ctx, r.model, r.rules, r.engine, r.options.QuadraticOnly), ctx.Err() != nil
}

// time begins a stage for the statistics, and returns the function that ends it.
func (r *run) time(stage string) (stop func()) { return plugin.From(r.ctx).Time(plugin.Stage, stage) }

func (r *run) report(stage string, bound, best float64) {
	if r.options.Progress != nil {
		r.options.Progress(Progress{
			Stage: stage, Bound: r.inOwnSense(bound), Best: r.inOwnSense(best), Elapsed: time.Since(r.start),
		})
	}
}

// earlyStatus says what has ended the work before its time.
func (r *run) earlyStatus() Status {
	if errors.Is(r.ctx.Err(), context.Canceled) {
		return StatusInterrupted
	}
	return StatusTimeLimit
}

// inOwnSense turns a value of the minimised objective into one of the model's. It is nil if that is not finite.
func (r *run) inOwnSense(value float64) *float64 {
	if !interval.IsFinite(value) {
		return nil
	}
	if r.model.Maximizes() {
		value = 0 - value
	}
	return &value
}
