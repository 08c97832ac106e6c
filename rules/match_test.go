package rules_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/rules"
	"github.com/grcfind/grcfind/symbolic"
)

// known lists how many matches each rule has on the paper's examples and on the traps.
var known = map[string]map[string]int{
	"ex1_separation":           {"splitter-balance": 2},
	"ex1_separation.by-hand":   {},
	"ex2_batch":                {"common-decay": 1},
	"ex3_power_flow":           {"unit-circle": 1},
	"ex4_flash_reconciliation": {"rachford-rice": 3, "share-balance": 13, "same-term": 9},
	"ex5_water_treatment":      {"splitter-balance": 25},
	"ex6_water_2x2":            {"overall-balance": 2, "component-balance": 6},
	"ex7_water_3x3":            {"overall-balance": 2, "component-balance": 10},
	"traps/busy_flash":         {"rachford-rice": 1, "share-balance": 5},
	"traps/idle_flash":         {"share-balance": 5},
	"traps/busy_splitter":      {"fraction-sum": 1},
	"traps/disguised_splitter": {"splitter-balance": 1},
	"traps/same_angle":         {"power-triangle": 1},
	"traps/shifted_decay":      {"common-decay": 1},
	"traps/idle_splitter":      {},
	"traps/leaky_splitter":     {},
	"traps/two_angles":         {},
	"traps/integer_square":     {},
}

func TestKnownModels(t *testing.T) {
	set := load(t, "")
	for name, want := range known {
		if _, result := match(t, set, models.Read(t, name)); !maps.Equal(countBy(result, byName), want) {
			t.Errorf("%s: got %v, want %v", name, countBy(result, byName), want)
		}
	}
}

func TestThePapersRowsComeInTheModelsOwnTerms(t *testing.T) {
	for _, name := range []string{
		"ex1_separation", "ex3_power_flow", "ex5_water_treatment", "ex6_water_2x2", "ex7_water_3x3",
	} {
		plain, byHand := models.Read(t, name), models.Read(t, name+".by-hand")
		l, result := match(t, load(t, ""), plain)
		for _, row := range byHand.Constraints[len(plain.Constraints):] {
			want := l.System().Ring.Canonical(row.Body)[0].Shift(row.Lower.Value.Neg()).Monic()
			isWanted := func(f rules.Found) bool { return l.Claim(f.Facts[0]).Poly.Monic().Equal(want) }
			if !slices.ContainsFunc(result.Found, isWanted) {
				t.Errorf("%s: %s was not found", name, byHand.FormatRow(row))
			}
		}
	}
}

func TestDisguisesChangeNothing(t *testing.T) {
	set := load(t, "")
	for name := range known {
		m := models.Read(t, name)
		_, want := match(t, set, m)
		for seed := range uint64(4) {
			shuffled, _ := planted.Shuffle(planted.Rename(m), seed)
			rescaled, _ := planted.Rescale(shuffled, seed)
			if _, got := match(t, set, shuffled); !maps.Equal(countBy(got, byName), countBy(want, byName)) {
				t.Errorf("%s shuffled by %d: got %v, want %v", name, seed, countBy(got, byName), countBy(want, byName))
			}
			if _, got := match(t, set, rescaled); !maps.Equal(countBy(got, byFamily), countBy(want, byFamily)) {
				t.Errorf("%s rescaled by %d: got %v, want %v", name, seed, countBy(got, byName), countBy(want, byName))
			}
		}
	}
}

func rowTexts(l *proof.Ledger, result rules.Result) (texts []string) {
	names := (&model.Model{Variables: l.System().Variables}).VariableNames()
	for _, found := range result.Found {
		for _, f := range found.Facts {
			texts = append(texts, symbolic.Format(l.System().Ring.Expr(l.Claim(f).Poly), names))
		}
	}
	return texts
}

func TestMatchingIsRepeatable(t *testing.T) {
	for name := range known {
		a, b := rowTexts(match(t, load(t, ""), models.Read(t, name))), rowTexts(match(t, load(t, ""), models.Read(t, name)))
		if !slices.Equal(a, b) {
			t.Errorf("%s gave %v, then %v", name, a, b)
		}
	}
}

// The rules are loaded as a user's own here, so that a proof which the search misses is reported.
func TestRowsHoldAtPlantedPoints(t *testing.T) {
	set, families := load(t, "../kb"), map[string]bool{}
	for seed := range uint64(400) {
		m, point := planted.Generate(seed)
		l, result := match(t, set, m)
		ring := l.System().Ring
		value := func(p symbolic.Poly) float64 { return symbolic.Evaluate(ring.Expr(p), point) }
		for i := len(point); i < ring.NumVariables(); i++ {
			definition, _ := l.Definition(ring.Variable(i))
			point = append(point, value(definition.Numerator)/value(definition.Denominator))
		}
		for _, found := range result.Found {
			families[found.Rule.Family] = true
			for _, f := range found.Facts {
				claim, size := l.Claim(f), 1.0
				for i := range claim.Poly {
					size = max(size, math.Abs(value(claim.Poly[i:i+1])))
				}
				if v := value(claim.Poly) / size; !(v >= -1e-7) || claim.Equality && v > 1e-7 {
					t.Errorf("seed %d: a row of %s is off by %g", seed, found.Rule.Name, v)
				}
			}
		}
		for _, u := range result.Unproved {
			if strings.Contains(u.Cause, "add up") {
				t.Errorf("seed %d: %s: %s", seed, u.Rule.Name, u.Cause)
			}
		}
	}
	for _, family := range []string{"conservation", "exponential", "pythagorean", "rachford-rice"} {
		if !families[family] {
			t.Errorf("no rule of the family %s fired", family)
		}
	}
}

func TestAFalseRuleIsNamedAndAddsNothing(t *testing.T) {
	const splitter = "match:\n  - inlet == sum(out[k])\n  - for k: out[k] == share[k]*inlet\n"
	for _, claim := range []string{"sum(share[k]) == 1", "sum(share[k]) >= 0.5", "inlet <= 0", "1 == 2"} {
		set := load(t, folder(t, "r.yaml", header+splitter+"derive: "+claim+"\n"))
		_, result := match(t, set, models.Read(t, "traps/idle_splitter"))
		if len(result.Found) > 0 || len(result.Unproved) != 1 || result.Unproved[0].Rule.Name != "mine" ||
			!strings.HasPrefix(result.Unproved[0].Cause, fmt.Sprintf("line 7: cannot prove %q", claim)) {
			t.Errorf("%s: got %+v", claim, result)
		}
	}
}

func TestTheProverFindsMultipliers(t *testing.T) {
	for _, rule := range []string{
		"match: [x + y == 1, has x^2, has y^2]\nderive: x^2 - y^2 == x - y\n" +
			"examples: {given: a + b == 1, terms: [a^2, b^2], gives: a^2 - b^2 == a - b}",
		"match: [x + y + z == 0, has x*y*z]\nderive: x^3 + y^3 + z^3 == 3*x*y*z\n" +
			"examples: {given: a + b + c == 0, terms: a*b*c, gives: a^3 + b^3 + c^3 == 3*a*b*c}",
		"match: [r == x/y, s == y/z, has x/z]\nwhere: y != 0\nderive: r*s == x/z\n" +
			"examples: {given: [p == a/b, q == b/c, b >= 1], terms: a/c, gives: p*q == a/c}",
		"match:\n  - sum(s[k]) <= 1\n  - for k: out[k] == s[k]*f\nwhere: f >= 0\nderive: sum(out[k]) <= f\n" +
			"examples: [{given: [a == s*f, b == t*f, s + t <= 1, f >= 0], gives: a + b <= f}, " +
			"{given: [a == s*f, b == t*f, s + t <= 1], gives: nothing}]",
		"kinds: {x: variable, y: variable}\nmatch: has x*y\nusing: square(x - y)\nderive: 2*x*y <= x^2 + y^2\n" +
			"examples: {given: a >= 0, terms: a*b, gives: 2*a*b <= a^2 + b^2}",
		"kinds: {t: variable, room: sum}\nmatch: t*room == 1\nwhere: t > 0\nderive: room == 1/t\n" +
			"examples: {given: [u*a + 2*u*b == 1, 1 <= u <= 2], gives: a + 2*b == 1/u}",
		"match: [has sin(a), has cos(b), has sin(a + b)]\nusing: sine-of-sum(a, b)\n" +
			"derive: sin(a + b) == sin(a)*cos(b) + cos(a)*sin(b)\n" +
			"examples: {given: w == u + v, terms: [sin(u), cos(v), sin(w)], gives: sin(w) == sin(u)*cos(v) + cos(u)*sin(v)}",
	} {
		if err := load(t, folder(t, "r.yaml", header+rule)).Check(t.Context()); err != nil {
			t.Errorf("%v, in\n%s", err, rule)
		}
	}
}

func TestKnownFactsAreMatchedAndNotRepeated(t *testing.T) {
	set := load(t, "")
	l, first := match(t, set, models.Read(t, "ex1_separation"))
	v := view.Of(l)
	v.AddRows(first.Found[0].Facts[0])
	second := set.Match(t.Context(), v, nil)
	if counts := countBy(second, byName); counts["splitter-balance"] != 1 {
		t.Errorf("got %v, want the other balance alone", counts)
	}
}

// explosive fits a row of twelve terms in 12! ways.
const explosive = header + "match: a + b + c + d + e + f + g + h + i + j + k + l == 1\nwhere: a*l > 5\nderive: a == l\n"

func longRow() *model.Model {
	m := &model.Model{}
	var terms []*symbolic.Expr
	for i := range 12 {
		m.Variables, terms = append(m.Variables, model.Variable{Name: fmt.Sprint("x", i)}), append(terms, symbolic.Var(i))
	}
	one := model.At(symbolic.Int(1))
	m.Constraints = []model.Constraint{{Name: "long", Body: symbolic.Sum(terms...), Lower: one, Upper: one}}
	return m
}

func TestWorkIsLimited(t *testing.T) {
	_, result := match(t, load(t, folder(t, "r.yaml", explosive)), longRow())
	if len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "rule mine") || len(result.Unproved) > 0 {
		t.Errorf("got %+v", result)
	}
}

func TestACancelledMatchReturnsAtOnce(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result := load(t, "").Match(ctx, view.Of(proof.NewLedger(model.NewSystem(models.Read(t, "ex1_separation")))), nil)
	if len(result.Found)+len(result.Unproved)+len(result.Warnings) > 0 {
		t.Errorf("got %+v", result)
	}
}

func BenchmarkMatch(b *testing.B) {
	set := load(b, "")
	water, _ := planted.WaterNetwork(1, 1000)
	grid, _ := planted.PowerGrid(1, 1000, true)
	for name, m := range map[string]*model.Model{
		"flash": models.Read(b, "ex4_flash_reconciliation"), "water": water, "grid": grid,
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				match(b, set, m)
			}
		})
	}
}

func TestUnexpandedSumsStayUnexpanded(t *testing.T) {
	m := &model.Model{}
	variable := func() *symbolic.Expr {
		m.Variables = append(m.Variables, model.Variable{Name: fmt.Sprint("x", len(m.Variables))})
		return symbolic.Var(len(m.Variables) - 1)
	}
	zero := model.At(symbolic.Int(0))
	var sums []*symbolic.Expr
	for i := range 6 {
		var terms []*symbolic.Expr
		for range 200 {
			terms = append(terms, variable())
		}
		sums = append(sums, symbolic.Sum(terms...))
		m.Constraints = append(m.Constraints,
			model.Constraint{Name: fmt.Sprint("fix", i), Body: terms[0], Lower: zero, Upper: zero})
	}
	m.Objective = &model.Objective{Expr: symbolic.Product(
		symbolic.Product(sums[:2]...), symbolic.Product(sums[2:4]...), symbolic.Product(sums[4:]...))}
	if l, _ := match(t, load(t, ""), m); l.System().Ring.NumMonos() > 10_000 {
		t.Errorf("matching made %d monomials", l.System().Ring.NumMonos())
	}
}

func TestAbbreviationsThatDoubleAreLimited(t *testing.T) {
	rule := header + "let:\n  e0: x + 1\n"
	for i := range 90 {
		rule += fmt.Sprintf("  e%d: sin(e%d) + cos(e%[2]d)\n", i+1, i)
	}
	_, result := match(t, load(t,
		folder(t, "r.yaml", rule+"match: x + rest == 1\nkinds: {rest: sum}\nderive: e90 >= 0\n")), longRow())
	if len(result.Warnings) != 1 || len(result.Found) > 0 {
		t.Errorf("got %+v", result)
	}
}
