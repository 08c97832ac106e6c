package discovery

import (
	"context"
	"time"

	"github.com/grcfind/grcfind/discovery/internal/products"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/relax"
)

// policy holds the choices that depend on the goal.
type policy struct {
	// effort limits the rounds of cuts when the plain model and each group are tested.
	effort relax.Effort
	// root is the procedure behind the reported bounds.
	root relax.RootOptions
	// minGain is the share of the gap that a group must close, at the root or on average over the probe boxes.
	minGain float64
	// minNarrowing is the share of their ranges that a group must take from the nonlinear variables, on average.
	minNarrowing float64
	// newTermCost raises those thresholds for rows that bring terms: by this factor if they double the model's.
	newTermCost float64
	// testingWork is the LP work after which the groups that are left get one test together.
	testingWork int64
	// survey, times the work of the plain relaxation, is allowed for the tests at the root even if that is more.
	survey int64
	// probes is the number of probe boxes.
	probes int
	// narrowingWork, if positive, lets LPs narrow the ranges that are compared.
	narrowingWork int64

	// pricedTerms limits the new terms among which an LP first chooses, where much gap is left, and pricingWork that LP.
	pricedTerms int
	pricingWork int64

	// productRounds is the most rounds of separation, and productWork the most LP work in them.
	productRounds int
	lastLevel     products.Level
	productWork   int64
	// patience is the number of rounds that must together close stallGain of the gap for separation to go on.
	patience  int
	stallGain float64
	// tighteningRounds is the most times that proved bounds are narrowed by LP between rounds of separation.
	tighteningRounds int
	// minProductGain is the share of the gap that the products must close to be kept.
	minProductGain float64
}

const (
	// usualTime is the time for which the work limits are set. With more, they grow in proportion.
	usualTime = 60 * time.Second
	// One relaxation may take leastSolveWork, or solveWorkPerTerm for each term of a large model's rows.
	leastSolveWork, solveWorkPerTerm = 2e9, 1e5
	// productWorkPerTerm is the like for the rounds of products.
	productWorkPerTerm = 1e4
	// surveySolves is the multiple of the plain relaxation's work that the groups' tests at the root may always take.
	surveySolves = 4
)

func termsOf(s *model.System) int {
	terms := len(s.Objective)
	for _, r := range s.Rows {
		terms += len(r.Body)
	}
	return terms
}

// policyFor returns the policy for a model whose rows have the given number of terms.
func policyFor(ctx context.Context, goal Goal, terms int) policy {
	// Work is counted in rough nanoseconds. Rounding the time makes the limits, and so the result, repeatable.
	available := usualTime
	if deadline, limited := ctx.Deadline(); limited {
		available = max(time.Second, time.Until(deadline).Round(5*time.Second))
	}
	work, patience := int64(available), max(1, int64(available.Round(usualTime)/usualTime))
	thorough := relax.Effort{Rounds: 200, Patience: 5, Precision: 1e-6, Age: 6, Exhaustive: true}
	switch goal {
	case TightestBound:
		return policy{
			effort: thorough, root: relax.RootOptions{Rounds: 30, Work: work / 10},
			minGain: 1e-5, minNarrowing: 1e-3, probes: 6, narrowingWork: work / 100, testingWork: work / 5, survey: surveySolves,
			pricedTerms: 5000, pricingWork: work / 20,
			lastLevel: products.Everything, productRounds: 400, productWork: work / 4,
			patience: 8, stallGain: 0.004, tighteningRounds: 24, minProductGain: 1e-4,
		}
	case OwnSearch:
		return policy{
			effort: thorough, minGain: 1e-3, minNarrowing: 0.01, newTermCost: 15, probes: 4,
			testingWork: 1e9, survey: patience * surveySolves / 2,
			pricedTerms: 1200, pricingWork: 3e8,
			lastLevel: products.OwnTerms, productRounds: 20, productWork: 3e7, patience: 4,
			stallGain: 0.001, minProductGain: 0.3,
		}
	}
	solveWork := patience * max(leastSolveWork, solveWorkPerTerm*int64(terms))
	// Dense products raise the bound, but slowed SCIP more than they helped it. Those in the model's own terms pay.
	return policy{
		effort:  relax.Effort{Rounds: 60, Patience: 3, Precision: 1e-4, Age: 6, Exhaustive: true, Work: solveWork},
		minGain: 0.01, minNarrowing: 0.05, newTermCost: 12, probes: 4,
		testingWork: patience * 3e8, survey: patience * surveySolves,
		pricedTerms: 1200, pricingWork: 3e8,
		lastLevel: products.OwnTerms, productRounds: 20, productWork: patience * max(1e8, productWorkPerTerm*int64(terms)),
		patience: 4, stallGain: 0.001, minProductGain: 0.15,
	}
}

// with returns the policy for a second look at a model whose search has stalled.
func (p policy) with(zeal int) policy {
	if zeal > 1 {
		p.pricedTerms = zeal * p.pricedTerms
		p.pricingWork = int64(zeal) * p.pricingWork
		p.productWork = int64(zeal*zeal) * p.productWork
		p.lastLevel, p.productRounds, p.tighteningRounds = products.Everything, zeal*p.productRounds, zeal
		p.patience, p.stallGain = 2*p.patience, 0.01
	}
	return p
}
