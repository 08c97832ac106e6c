package grcfind

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/internal/startpoint"
	"github.com/grcfind/grcfind/model"
)

// maxDropped is the number of dropped candidates of one rule that Analyze lists.
const maxDropped = 50

// noiseGap is the relative gap that the tolerance of a feasible point can explain.
const noiseGap = 1e-6

// The shares of the time limit by which Analyze has proposed its rows, and has tested them. The rest is for the proof.
const proposingShare, testingShare = 0.35, 0.93

// Listing rows and writing their proofs takes up to this multiple of the time in which they were found.
const finishingCost = 0.75

// Analyze discovers redundant rows for m, tests them at the root, and returns those that help in a stronger model, with
// its proof. At the time limit, or when the context ends, it returns what it has established so far.
func Analyze(ctx context.Context, m *model.Model, o Options) (analysis *Analysis, err error) {
	defer guard(&err)
	run, err := begin(ctx, m, o, true)
	if err != nil {
		return nil, err
	}
	defer run.end()
	options := discovery.Options{Engine: run.engine, Threads: o.Threads}
	if err := o.Effort.check(); err != nil {
		return nil, err
	}
	if o.Effort == EffortFull {
		options.Goal = discovery.TightestBound
	}
	if !slices.Contains([]Equalities{"", EqualitiesAuto, EqualitiesExact, EqualitiesRanges}, o.Equalities) {
		return nil, fmt.Errorf("unknown form of equalities %q: use %s, %s or %s",
			o.Equalities, EqualitiesAuto, EqualitiesExact, EqualitiesRanges)
	}
	findings, cutShort := run.propose(proposingShare)
	finishing := time.Duration(finishingCost * float64(time.Since(run.start)))

	best := startpoint.New(m, findings.Presolved, run.engine, o.Effort == EffortFull)
	if options.Best = best.First; o.Effort != EffortFull {
		options.Improve = best.Further
	}
	options.Progress = func(stage string, bound float64) { run.report(stage, bound, best.Value) }
	testing, cancel := run.untilLeaving(testingShare, finishing)
	defer cancel()
	stop := run.time("testing-rows")
	outcome := findings.Select(testing, options)
	stop()
	stop = run.time("writing-rows")
	if (bnb.Progress{Bound: outcome.After, ZeroGap: noiseGap}).Refutes(best.Value) {
		best.Value, best.Point = math.Inf(1), nil
	}
	findings.AllowForRounding(best.Point)
	lacksStart := math.IsInf(best.Value, 1) && !outcome.Infeasible && o.Effort != EffortFull
	if o.Equalities == EqualitiesRanges || o.Equalities != EqualitiesExact && lacksStart {
		findings.LoosenEqualities()
	} else if o.Equalities != EqualitiesExact {
		findings.LoosenRatios()
	}

	a := run.describe(findings, maxDropped)
	a.Start, a.Diagnosis = m.ByName(best.Point), findings.Diagnose(testing, best.Value, best.Point)
	a.Best = run.inOwnSense(best.Value)
	a.RootBound = RootBound{Before: run.inOwnSense(outcome.Before), After: run.inOwnSense(outcome.After)}
	a.GainUnknown = outcome.GainUnknown
	if gap := best.Value - outcome.Before; a.GainUnknown {
		a.Families = []FamilyGain{}
	} else if gap > noiseGap*math.Abs(best.Value) && !math.IsInf(gap, 0) {
		a.GapClosed = new(min(1, (outcome.After-outcome.Before)/gap))
	}
	switch {
	case outcome.Infeasible:
		a.Status = StatusInfeasible
		a.Conflict = findConflict(ctx, m, SolveOptions{Options: o}, 1, time.Since(run.start))
	case cutShort || outcome.CutShort:
		a.Status = run.earlyStatus()
	}
	stronger, certificate := findings.Strengthen(best.Point)
	a.Strengthened = stronger
	if a.Proof, err = certificate.Encode(); err != nil {
		return nil, err
	}
	stop()
	a.Statistics, a.Seconds = run.statistics(1), time.Since(run.start).Seconds()
	return a, nil
}

// Suggest lists the proved candidates for m. It builds no relaxation, so none is tested or kept.
func Suggest(ctx context.Context, m *model.Model, o Options) (analysis *Analysis, err error) {
	defer guard(&err)
	run, err := begin(ctx, m, o, true)
	if err != nil {
		return nil, err
	}
	defer run.end()
	findings, cutShort := run.propose(testingShare)
	a := run.describe(findings, -1)
	if cutShort {
		a.Status = run.earlyStatus()
	}
	a.Statistics, a.Seconds = run.statistics(1), time.Since(run.start).Seconds()
	return a, nil
}

func (r *run) describe(findings *discovery.Findings, maxDropped int) *Analysis {
	listing := findings.List(maxDropped, r.options.Explain)
	a := &Analysis{
		Version: ResultVersion, Model: r.model.Name, Sense: r.model.Sense(), Status: StatusOK, Original: r.model,
		Variables: listing.Variables, Constraints: listing.Candidates, Families: listing.Gains,
		Omitted: listing.Omitted, Names: listing.Names, Networks: listing.Networks,
		Unproved: append([]string{}, findings.Unproved...), Warnings: append([]string{}, findings.Warnings...),
		ProofSeconds: findings.ProofTime().Seconds(),
	}
	slices.SortStableFunc(a.Constraints, func(x, y Candidate) int { return rank(x) - rank(y) })
	return a
}

// rank puts kept rows first.
func rank(c Candidate) int {
	if c.Kept {
		return 0
	}
	return 1
}
