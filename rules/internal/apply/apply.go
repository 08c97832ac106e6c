// Package apply turns a rule's matches into proved rows: it makes the new variables, takes the identities that the rule
// names, and has the prover derive each claim in the model's own terms.
package apply

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules/internal/pattern"
	"github.com/grcfind/grcfind/rules/internal/prover"
	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/symbolic"
)

// Deriver applies rules to one model. It remembers what it has proved, so that no row is reported twice.
type Deriver struct {
	*view.Forms
	// Failures counts the matches whose claims could not be proved.
	Failures int
	// Miss is how near the last rule came, if it had no match.
	Miss        pattern.Miss
	proved      map[string]proof.Fact // by Claim.Key
	reported    map[proof.Fact]bool
	definitions map[string]derive.Definition
	shares      map[string]derive.Shares
	networks    network.Networks
	named       map[string]int // how many variables have each stem
}

// New returns a deriver for a model and its networks.
func New(v *view.Forms, networks network.Networks) *Deriver {
	return &Deriver{
		Forms: v, networks: networks,
		proved: map[string]proof.Fact{}, reported: map[proof.Fact]bool{}, named: map[string]int{},
		definitions: map[string]derive.Definition{}, shares: map[string]derive.Shares{},
	}
}

func failure(line *syntax.Relation, cause error) error {
	return fmt.Errorf("line %d: cannot prove %q: %w", line.Line, line.Text, cause)
}

// errNoValue says that a number which the rule needs does not exist at this match, as with an infinite bound.
var errNoValue = errors.New("no value")

// maxFailures is the number of failed searches after which a rule is given up.
const maxFailures = 20

// Group is the new rows of one match, after the definitions that they need.
type Group struct {
	Facts []proof.Fact
	// Tangents gives further rows on demand, and Curves holds the rows that they are tangents of.
	Tangents []derive.Tangents
	Curves   []proof.Fact
}

// application is one rule at work.
type application struct {
	*Deriver
	rule     *syntax.Rule
	memories []memory // by step
	groups   []Group
	sums     elimination
}

type memory struct {
	direct   prover.Memory
	sides    [2]prover.Memory
	squeezed bool
}

// Apply returns the new rows of each match, within the view's budget, and the first failure.
func (d *Deriver) Apply(rule *syntax.Rule) (groups []Group, first error) {
	a := &application{Deriver: d, rule: rule, memories: make([]memory, len(rule.Steps))}
	failures := 0
	d.Miss = pattern.Find(d.Forms, d.networks, rule, func(match pattern.Match) {
		if failures >= maxFailures || d.Budget.Exhausted() {
			return
		}
		err := a.conclude(match)
		if err == nil || errors.Is(err, errNoValue) || d.Budget.Exhausted() {
			return
		}
		if d.Failures++; errors.Is(err, prover.ErrNotFound) {
			failures++
		}
		if first == nil {
			first = err
		}
	})
	if rule.Eliminate != nil {
		a.eliminate()
	}
	return a.groups, first
}

// given is something that a proof may use, with the element that it belongs to.
type given struct {
	pattern.Place
	lemma           derive.Lemma
	square, divisor symbolic.Poly
	// later gives a lemma that may have to wait for a "show" line to narrow a function's argument.
	later func() derive.Lemma
}

// instance is one match at work.
type instance struct {
	*application
	pattern.Match
	givens   []given
	wording  *view.Wording
	defined  []proof.Fact
	derived  []proof.Fact
	summed   []proof.Fact
	curves   []proof.Fact
	tangents []derive.Tangents
	hinted   bool
}

func (a *application) conclude(match pattern.Match) error {
	in := &instance{application: a, Match: match, wording: &view.Wording{}}
	if a.rule.Parameter != syntax.None {
		in.Set(a.rule.Parameter, unity)
	}
	in.takePieces()
	if err := in.takeGuards(); err != nil {
		return err
	}
	if err := in.define(); err != nil {
		return err
	}
	for i := range a.rule.Steps {
		step := &a.rule.Steps[i]
		err := in.each(&step.Relation, func(place pattern.Place, p symbolic.Poly) error { return in.prove(i, place, p) })
		if err != nil {
			return err
		}
	}
	a.report(in.defined, Group{in.derived, in.tangents, in.curves})
	return in.joinNetwork()
}

func (a *application) report(defined []proof.Fact, g Group) {
	g.Facts = slices.DeleteFunc(g.Facts, func(f proof.Fact) bool {
		seen := a.reported[f]
		a.reported[f] = true
		return seen
	})
	if len(g.Facts)+len(g.Tangents) > 0 {
		g.Facts = slices.Concat(defined, g.Facts)
		a.groups = append(a.groups, g)
	}
}

// each calls do with a line's polynomial, for each element of its index.
func (in *instance) each(line *syntax.Relation, do func(pattern.Place, symbolic.Poly) error) (err error) {
	in.Each(line.For, func(element int) bool {
		err = errNoValue
		if p, ok := in.Eval(line.Form); ok {
			err = do(pattern.Place{Index: line.For, Element: element}, p)
		}
		return err == nil
	})
	return err
}

// givensFor returns what serves a claim at a place: all but what belongs to other elements of its index.
func (in *instance) givensFor(place pattern.Place) (givens prover.Givens) {
	in.Budget.Spend(len(in.givens))
	for i := range in.givens {
		g := &in.givens[i]
		if g.Index == place.Index && g.Element != place.Element {
			continue
		}
		if g.later != nil && g.lemma.Poly == nil {
			g.lemma = g.later()
		}
		if g.lemma.Poly != nil {
			givens.Lemmas = append(givens.Lemmas, g.lemma)
		}
		if g.square != nil {
			givens.Squares = append(givens.Squares, g.square)
		}
		if g.divisor != nil {
			givens.Divisors = append(givens.Divisors, g.divisor)
		}
	}
	return givens
}

// proofCost is the fixed work of stating and checking one claim.
const proofCost = 200

// The search for one claim's multipliers may take searchSteps, and searchStepsPerTerm for each term and premise.
const searchSteps, searchStepsPerTerm = 400_000, 1000

// prove derives the claim of step i, unless it says nothing new, and offers it to the later steps.
func (in *instance) prove(i int, place pattern.Place, p symbolic.Poly) error {
	step := &in.rule.Steps[i]
	goal := in.goal(p, step)
	written := proof.Claim{Poly: in.Normal(goal.Written.Poly), Equality: goal.Written.Equality}
	if len(goal.Written.Poly) == 0 || step.Derived && !step.Tangents && in.isStated(written, goal.Normal) {
		return nil
	}
	fact, err := in.derive(i, place, goal)
	if err != nil {
		return err
	}
	switch {
	case step.Tangents:
		tangents, err := in.tangentsOf(i, place, fact)
		if err != nil {
			return failure(&step.Relation, err)
		}
		if !in.reported[fact] {
			in.reported[fact], in.curves = true, append(in.curves, fact)
			in.tangents, in.derived = append(in.tangents, tangents), append(in.derived, tangents.First()...)
		}
	case in.isSummed(step):
		in.summed = append(in.summed, fact)
	case step.Derived:
		in.derived = append(in.derived, fact)
	default:
		in.Ledger.Remember(fact)
	}
	in.offer(place, in.Known(fact))
	in.offerFactsOf(place, goal.Rewording) // so that later steps can read the claim as the rule wrote it
	return nil
}

// searcher looks for the proof of a goal.
type searcher func(prover.Goal, prover.Givens) (proof.Fact, error)

// derive proves the goal of step i by that step's method, unless an earlier match has.
func (in *instance) derive(i int, place pattern.Place, goal prover.Goal) (fact proof.Fact, err error) {
	step, key := &in.rule.Steps[i], goal.Written.Key()
	if !in.isWorded(step) {
		key = "unworded" + key
	}
	if in.proved[key] != 0 {
		return in.proved[key], nil
	}
	if err := in.takeHints(); err != nil {
		return 0, err
	}
	search := func(goal prover.Goal, givens prover.Givens) (proof.Fact, error) {
		if step.ByMeans {
			return prover.ByMeans(in.Forms, goal, givens, step.Best)
		}
		return in.memories[i].prove(in.Forms, goal, givens)
	}
	in.Budget.Spend(proofCost + 8*len(goal.Normal))
	givens := in.givensFor(place)
	in.Budget.Within(searchSteps+searchStepsPerTerm*(len(goal.Normal)+len(givens.Lemmas)), func() {
		if step.While == nil {
			fact, err = search(goal, givens)
		} else if flow, ok := in.Eval(step.While); ok {
			fact, err = in.whileRunning(flow, goal, search, givens)
		}
	})
	if fact == 0 {
		return 0, failure(&step.Relation, cmp.Or(err, errNoValue))
	}
	in.proved[key] = fact
	return fact, nil
}

func (m *memory) prove(v *view.Forms, goal prover.Goal, givens prover.Givens) (fact proof.Fact, err error) {
	if m.squeezed {
		if fact, err = prover.Squeeze(v, goal, givens, &m.sides); err == nil {
			return fact, nil
		}
	}
	fact, err = prover.Prove(v, goal, givens, &m.direct)
	if errors.Is(err, prover.ErrNotFound) && goal.Written.Equality && !m.squeezed &&
		slices.ContainsFunc(givens.Lemmas, func(l derive.Lemma) bool { return l.Inequality }) {
		squeezed, failed := prover.Squeeze(v, goal, givens, &m.sides)
		if m.squeezed = failed == nil; m.squeezed {
			return squeezed, nil
		}
	}
	return fact, err
}

// isStated reports whether the model says a claim already, in either wording.
func (d *Deriver) isStated(written proof.Claim, normal symbolic.Poly) bool {
	if len(normal) == 0 {
		return false // it equates two spellings of one term
	}
	if value, constant := written.Poly.AsConstant(); constant {
		return value.IsZero() || !written.Equality && value.Sign() > 0
	}
	return d.Find(written) != nil || d.Find(proof.Claim{Poly: normal, Equality: written.Equality}) != nil ||
		written.Equality && d.Implied(written.Poly) != nil
}
