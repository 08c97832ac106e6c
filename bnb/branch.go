package bnb

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/relax"
)

// branchingRules is the table of the ways to divide a node. The first that does not pass decides.
var branchingRules = plugin.NewTable("branching rule", reliabilityBranching, pseudocostBranching, bisection)

// branchingRule holds a constructor, so that each worker's rule has a state of its own.
type branchingRule = plugin.Plugin[func() branchingFunc]

type branchingFunc func(context.Context, *fork) (split, verdict)

// always is the constructor of a rule that keeps nothing between calls.
func always(run branchingFunc) func() branchingFunc {
	return func() branchingFunc { return run }
}

// verdict is what a branching rule did.
type verdict uint8

const (
	passed   verdict = iota
	chosen           // the node is to be divided by the split
	narrowed         // the node's box lost a part that holds no better point, and is to be solved again
)

// fork is all that a branching rule is handed: a solved node, and what the search has learnt about its columns.
type fork struct {
	node       *node
	relaxation *relax.Relaxation
	// candidates is empty if the LP failed, or its point shows no violation.
	candidates []relax.Candidate
	// mayNarrow is false once the node has been solved again too often.
	mayNarrow bool

	root   *relax.Snapshot
	costs  *pseudocosts
	cutoff func() float64
	// start is the relaxation's work when the tree began.
	start  int64
	ranked []ranked
}

func newFork(t *tree, r *relax.Relaxation) fork {
	return fork{relaxation: r, root: &t.root, costs: t.costs, cutoff: t.cutoff, start: r.Work()}
}

// treeWork returns the relaxation's work since the tree began.
func (f *fork) treeWork() int64 { return f.relaxation.Work() - f.start }

// share returns how much of its range at the root a column has left.
func (f *fork) share(c relax.Candidate) float64 {
	root, width := f.root.Range(c.Column), c.Range.Hi-c.Range.Lo
	switch {
	case width == inf:
		return 1
	case root.IsBounded():
		return width / (root.Hi - root.Lo)
	}
	return width / (width + max(1, math.Abs(c.Value)))
}

// brancher is one worker's instance of a rule.
type brancher struct {
	*plugin.Record
	run branchingFunc
}

func newBranchers(ctx context.Context) (rules []brancher) {
	for _, rule := range branchingRules.Enabled(ctx) {
		rules = append(rules, brancher{rule.Record, rule.Run()})
	}
	return rules
}

// branch asks the rules in turn.
func (f *fork) branch(ctx context.Context, rules []brancher) (split, verdict) {
	for _, rule := range rules {
		start, before := rule.Start(), f.node.bound
		s, v := rule.run(ctx, f)
		if v == passed {
			rule.Stop(start, 0)
			continue
		}
		rule.Stop(start, 1)
		rule.AddGain(f.node.bound - before)
		return s, v
	}
	return split{}, passed
}
