package pattern

import (
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules/internal/syntax"
	"github.com/grcfind/grcfind/symbolic"
)

// Place is an element of an index. Its Index is syntax.None for what belongs to no family.
type Place struct{ Index, Element int }

// Piece is a row, or else a term, that a pattern found.
type Piece struct {
	Place
	Row  *view.Row
	Term symbolic.Mono
}

// Match is one place where all of a rule's patterns fit and its guards hold.
type Match struct {
	*Values
	Pieces []Piece
	// Site is the node or arc of a rule that ranges over a network.
	Site *network.Site
}

// next continues a search from the present values. It returns true to end the search for alternatives.
type next func() bool

type matcher struct {
	*Values
	*view.Forms
	outline
	networks    network.Networks
	site        *network.Site
	pieces      []Piece
	numbersOnly bool // new names may take only numbers
	guardsAfter [][]*syntax.Relation
	found       func(Match)

	matched bool
	miss    Miss
	// failedGuard is the guard that failed after most pieces, and waived one that counts as holding.
	failedGuard, waived *syntax.Relation
	failedAfter         int
}

// Find calls found for each match of a rule, until the view's budget ends. Of a symmetric rule's matches on the same
// pieces, it gives the one with the plainest numbers. If there is none, it returns the nearest miss.
func Find(v *view.Forms, networks network.Networks, rule *syntax.Rule, found func(Match)) Miss {
	m := &matcher{
		Values: newValues(v, rule), Forms: v, outline: outlineOf(rule), found: found, guardsAfter: scheduleGuards(rule),
	}
	m.networks = networks
	if !m.hasFunctions() || m.lacksBinaries() {
		return Miss{}
	}
	if !rule.Symmetric {
		m.match(0)
		return m.nearestMiss()
	}
	var matches []Match
	place := map[string]int{}
	m.found = func(match Match) {
		key := match.support()
		if i, seen := place[key]; !seen {
			place[key], matches = len(matches), append(matches, match)
		} else if match.awkwardness() < matches[i].awkwardness() {
			matches[i] = match
		}
	}
	m.match(0)
	for _, match := range matches {
		found(match)
	}
	return m.nearestMiss()
}

// hasFunctions reports whether the model calls each function that the patterns look for.
func (m *matcher) hasFunctions() bool {
	all := true
	for _, p := range m.rule.Match {
		p.Walk(func(f *syntax.Factor) bool {
			if _, known := symbolic.LookupFunction(f.Call); known && len(m.Functions(f.Call)) == 0 {
				all = false
			}
			return true
		})
	}
	return all
}

// lacksBinaries reports whether a pattern looks for a binary in a model whose variables are all continuous.
func (m *matcher) lacksBinaries() bool {
	isBinary := func(slot int) bool { return m.rule.Names[slot].Kind == syntax.Binary }
	return slices.ContainsFunc(m.rule.Match, func(p syntax.Pattern) bool {
		return slices.ContainsFunc(p.Slots, isBinary)
	}) &&
		!m.HasIntegers()
}

// scheduleGuards returns, for each pattern, the guards to test once it has matched.
func scheduleGuards(rule *syntax.Rule) [][]*syntax.Relation {
	schedule := make([][]*syntax.Relation, len(rule.Match))
	for i := range rule.Where {
		guard, last := &rule.Where[i], 0
		if len(guard.Slots) > 0 && guard.For == syntax.None && slices.Contains(rule.Names[guard.Slots[0]].Guards, guard) {
			continue // bind tests it
		}
		if guard.For != syntax.None {
			last = len(rule.Match) - 1
		}
		for _, slot := range guard.Slots {
			last = max(last, slices.IndexFunc(rule.Match, func(p syntax.Pattern) bool {
				return p.Label == slot || slices.Contains(p.Slots, slot)
			}))
		}
		schedule[last] = append(schedule[last], guard)
	}
	return schedule
}

// support names the rows of a match or, if it has none, its terms.
func (m Match) support() string {
	var rows, terms []int
	for _, piece := range m.Pieces {
		if piece.Row == nil {
			terms = append(terms, int(piece.Term))
		} else if piece.Row.ID >= 0 {
			rows = append(rows, piece.Row.ID)
		}
	}
	if len(rows) > 0 {
		terms = nil
	}
	slices.Sort(rows)
	slices.Sort(terms)
	return fmt.Sprintf("%v %v %p", slices.Compact(rows), slices.Compact(terms), m.Site)
}

// awkwardness counts the constants of a match that are no short decimals.
func (m Match) awkwardness() (count int) {
	for _, cells := range m.cells {
		for _, c := range cells {
			if value, ok := c.poly.AsConstant(); ok && !value.IsShortDecimal() {
				count++
			}
		}
	}
	return count
}

// match finds the patterns from number i on.
func (m *matcher) match(i int) bool {
	if i == len(m.rule.Match) {
		m.matched = true
		m.found(Match{m.clone(), slices.Clone(m.pieces), m.site})
		return m.Budget.Exhausted()
	}
	if i == len(m.rule.Match)-1 && m.miss.Line == nil && m.waived == nil {
		m.noteMiss(&m.rule.Match[i].Relation)
	}
	then := func() bool {
		for _, guard := range m.guardsAfter[i] {
			if !m.Each(guard.For, func(int) bool { return m.passes(guard) }) {
				return m.Budget.Exhausted()
			}
		}
		return m.match(i + 1)
	}
	if p := &m.rule.Match[i]; p.For != syntax.None {
		return m.elements(p, 0, then)
	}
	return m.pattern(&m.rule.Match[i], then)
}

// elements matches a pattern for each element of its index. An element that settles no shared name takes its first fit:
// trying every combination of fits would take exponential time.
func (m *matcher) elements(p *syntax.Pattern, element int, then next) (stop bool) {
	defer func(outer int) { m.at[p.For] = outer }(m.at[p.For])
	if element == m.sizes[p.For] {
		m.at[p.For] = 0
		return then()
	}
	m.at[p.For] = element
	chooses := slices.ContainsFunc(p.Slots, func(slot int) bool {
		return m.rule.Names[slot].Index != p.For && !m.cell(slot).set
	})
	m.pattern(p, func() bool {
		stop = m.elements(p, element+1, then)
		return stop || !chooses
	})
	return stop || m.Budget.Exhausted()
}

func (m *matcher) pattern(p *syntax.Pattern, then next) bool {
	switch {
	case !m.Budget.Spend(1):
		return true
	case p.Site != nil:
		return m.sites(p, then)
	case p.Has:
		return m.has(p, then)
	case m.known(p.Slots):
		return m.implied(p, then)
	}
	if p.Op == syntax.Zero && m.identically(p, then) {
		return true
	}
	capacity, shape := m.capacity(p.Form), m.shapes[p]
	for _, row := range m.candidateRows(p.Form) {
		if !m.Budget.Spend(1) {
			return true
		}
		if row.Inequality == (p.Op == syntax.Zero) || len(row.Normal) > capacity || !m.resembles(row, shape) {
			continue
		}
		start := target{rest: row.Normal, isRow: true, oriented: row.Inequality}
		if m.sum(p.Terms, start, func() bool { return m.with(p, Piece{Row: row}, then) }) {
			return true
		}
	}
	return false
}

// identically matches an equality that holds in normal form for some numbers, as y == K*x does if y is an alias of x.
func (m *matcher) identically(p *syntax.Pattern, then next) bool {
	if !slices.ContainsFunc(p.Terms, func(t syntax.Term) bool { return len(t.Slots) > 0 && m.known(t.Slots) }) ||
		slices.ContainsFunc(p.Slots, func(slot int) bool { return !m.cell(slot).set && m.rule.Names[slot].Kind.IsSingle() }) {
		return false
	}
	defer func() { m.numbersOnly = false }()
	m.numbersOnly = true
	return m.sum(p.Terms, target{scale: symbolic.Int(1)}, func() bool {
		defer func() { m.numbersOnly = true }()
		m.numbersOnly = false
		return then()
	})
}

// implied checks a pattern whose names all have values. It need not be a row: the linear equalities may imply it.
func (m *matcher) implied(p *syntax.Pattern, then next) bool {
	value, ok := m.Eval(p.Form)
	if !ok {
		return false
	}
	if value = m.Normal(value); len(value) == 0 {
		return then()
	}
	var row *view.Row
	if p.Op == syntax.Zero {
		row = m.Implied(value)
	} else {
		row = m.Find(proof.Nonnegative(value))
	}
	return row != nil && m.with(p, Piece{Row: row}, then)
}

func (m *matcher) with(p *syntax.Pattern, piece Piece, then next) bool {
	if piece.Index = p.For; p.For != syntax.None {
		piece.Element = m.at[p.For]
	}
	m.pieces = append(m.pieces, piece)
	stop := then()
	m.pieces = m.pieces[:len(m.pieces)-1]
	return stop
}

func (m *matcher) has(p *syntax.Pattern, then next) bool {
	term := &p.Terms[0]
	if !m.known(p.Slots) {
		most, shape := m.mostAtoms(term), m.shapes[p]
		for _, mono := range m.candidateTerms(term) {
			if len(m.Ring.Factors(mono)) <= most && m.Has(mono) && len(m.Spellings(mono)) >= shape.spellings &&
				(!shape.callsNothing || !m.Ring.AnyAtom(mono.Term(), m.isCall)) &&
				m.product(term.Factors, share{mono: mono}, func() bool { return m.present(p, 1, then) }) {
				return true
			}
		}
		return false
	}
	return m.present(p, unlimited, then)
}

// present checks that the model has a term whose names all have values. A label takes each of the first few spellings.
func (m *matcher) present(p *syntax.Pattern, spellings int, then next) bool {
	value, ok := m.Eval(p.Form)
	if value = m.Normal(value); !ok || len(value) == 0 ||
		slices.ContainsFunc(value, func(t symbolic.Term) bool { return !m.Has(t.Mono) }) {
		return false
	}
	last := value[len(value)-1]
	found := func() bool { return m.with(p, Piece{Term: last.Mono}, then) }
	if p.Label == syntax.None {
		return found()
	}
	all := m.Spellings(last.Mono)
	return len(value) == 1 && slices.ContainsFunc(all[:min(spellings, len(all))], func(written symbolic.Poly) bool {
		return m.bind(p.Label, written.Scale(last.Coef), found)
	})
}

// bind gives a name a value for the rest of the search, if its kind and its guards allow that.
func (m *matcher) bind(slot int, value symbolic.Poly, then next) bool {
	name := &m.rule.Names[slot]
	if !m.Budget.Spend(1) {
		return true
	}
	if !m.isOfKind(value, name.Kind) {
		return false
	}
	m.Set(slot, value)
	fails := func(guard *syntax.Relation) bool { return m.known(guard.Slots) && !m.passes(guard) }
	stop := !slices.ContainsFunc(name.Guards, fails) && then()
	*m.cell(slot) = cell{}
	return stop
}

func (m *matcher) isOfKind(p symbolic.Poly, kind syntax.Kind) bool {
	_, constant := p.AsConstant()
	switch {
	case m.numbersOnly && !constant:
		return false
	case kind == syntax.TermKind || kind == syntax.Sum:
		return true
	case kind == syntax.Constant:
		return constant
	case kind == syntax.Linear:
		return constant || len(p) == 1 && m.Ring.IsVariable(p[0].Mono)
	case len(p) != 1:
		return false
	}
	atom, single := m.Ring.AtomOf(p[0].Mono)
	if !single || kind == syntax.Atom || !m.Ring.IsVariable(p[0].Mono) {
		return single && kind == syntax.Atom
	}
	continuous := m.Ledger.System().Variables[m.Ring.Info(atom).Var].Type == model.Continuous
	if kind == syntax.Binary {
		return !continuous && p[0].Coef.IsOne() && m.Range(p).Lo >= 0 && m.Range(p).Hi <= 1
	}
	return continuous || kind == syntax.Variable
}
