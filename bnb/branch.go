package bnb

import (
	"context"

	"github.com/grcfind/grcfind/internal/plugin"
)

// branchingRules is the table of the ways to divide a node. The first that does not pass decides.
var branchingRules = plugin.NewTable("branching rule", reliabilityBranching, pseudocostBranching, bisection)

type branchingRule = plugin.Plugin[branchingFunc]

// branchingFunc chooses among w.candidates, which is empty if the LP failed or its point shows no violation.
type branchingFunc func(ctx context.Context, w *worker, n *node) (split, verdict)

// verdict is what a branching rule did.
type verdict uint8

const (
	passed   verdict = iota
	chosen           // the node is to be divided by the split
	narrowed         // the node's box lost a part that holds no better point, and is to be solved again
)

// branch asks the rules in turn.
func (w *worker) branch(ctx context.Context, n *node) (split, verdict) {
	for _, rule := range w.rules {
		start, before := rule.Start(), n.bound
		s, v := rule.Run(ctx, w, n)
		if v == passed {
			rule.Stop(start, 0)
			continue
		}
		rule.Stop(start, 1)
		rule.AddGain(n.bound - before)
		return s, v
	}
	return split{}, passed
}
