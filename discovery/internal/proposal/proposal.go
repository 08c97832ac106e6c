// Package proposal holds what the sources of candidate rows share: the description of a group of rows, and the
// pass that they work on.
package proposal

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/algebra"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/internal/plugin"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/presolve"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/rules"
)

// Rule says what kind of row something is.
type Rule struct {
	Family, Name, Meaning string
	// Convex marks a convex form of the whole model. It is tested first, since it leaves little for other rows to gain.
	Convex bool
	// Supplement marks rows that a solver often finds by itself. They are tested on their own, after the main ones.
	Supplement bool
	// Law marks a law of a whole network. The laws of one family are tested together, early, and with work of their own.
	Law bool
	// Principle marks rows that a general search finds in many models. They are tested last, by family and with work of
	// their own, and are kept only for a clear rise of the root bound.
	Principle bool
}

// Declare returns a rule that is written in Go, and makes its name known to --disable.
func Declare(r Rule) Rule {
	plugin.Declare(plugin.Description{Kind: "rule", Name: r.Name, Doc: r.Meaning})
	return r
}

// Source proposes proved rows. When the context ends, it returns those that it has.
type Source = func(context.Context, *Pass) []Group

// Pass is what a source works on.
type Pass struct {
	*view.View
	Presolved *presolve.Result
	// Engine solves the LPs that only guide a source.
	Engine    lp.Factory
	RuleFiles *rules.Set
	// Networks holds the graphs that the source "networks" has found.
	Networks network.Networks
	// Earlier holds what the sources before it have found.
	Earlier []Group
	// Unproved names the user's rules that matched but could not be proved, and Warnings says more.
	Unproved, Warnings []string
	NearMisses         []rules.NearMiss
}

// KnownSpan spans the model's equalities, and those that earlier sources have found in its terms, as far as some work
// allows.
func (p *Pass) KnownSpan(mostWork int) *algebra.Span {
	facts, known := slices.Concat(p.Equalities(true), p.Equalities(false)), &algebra.Span{}
	for _, g := range p.Earlier {
		facts = append(facts, g.Facts...)
	}
	for _, f := range facts {
		if known.Work < mostWork && p.IsEquality(f) && !p.BringsTerms(p.Poly(f)) {
			known.Add(algebra.VectorOf(p.Poly(f)))
		}
	}
	known.Work = 0
	return known
}

// Group holds proved rows of one rule that are tested together.
type Group struct {
	Rule
	Facts []proof.Fact
	// Meanings holds, for some facts, a sentence in the model's names that stands in for the rule's.
	Meanings map[proof.Fact]string
	// Separate, if set, finds further rows. Selection calls it with all rows of the rule's family in the LP, and tests
	// those together.
	Separate Separator
}

// Separator returns members of an endless family of rows that may cut off an LP point.
type Separator func(context.Context, derive.Point) []derive.Cut

// Separators joins those of one rule, such as the Separate methods of its [derive.Tangents].
type Separators []func(derive.Point) []derive.Cut

// Group returns the rule's group, without the facts whose proofs failed.
func (s Separators) Group(rule Rule, facts []proof.Fact) Group {
	g := Group{Rule: rule, Facts: derive.Proved(facts...)}
	if len(s) > 0 {
		g.Separate = func(_ context.Context, point derive.Point) (cuts []derive.Cut) {
			for _, separate := range s {
				cuts = append(cuts, separate(point)...)
			}
			return cuts
		}
	}
	return g
}
