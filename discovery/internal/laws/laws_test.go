package laws

import (
	"context"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/testkit/models"
	"github.com/grcfind/grcfind/internal/testkit/planted"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/presolve"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/relax/lp/simplex"
	"github.com/grcfind/grcfind/rules"
	"github.com/grcfind/grcfind/symbolic"
)

// The laws that stand in rule files.
var (
	pipeCostRule = proposal.Rule{Name: "pipe-cost"}
	stationRule  = proposal.Rule{Name: "station-power"}
	affinityRule = proposal.Rule{Name: "pump-affinity"}
)

// ruleFiles holds the built-in rules as a user's, whose failures are reported.
var ruleFiles = sync.OnceValues(func() (*rules.Set, error) { return rules.Load("../../../kb") })

// findings is what a source proposes for a presolved model.
type findings struct {
	*proposal.Pass
	groups []proposal.Group
}

func find(t *testing.T, source proposal.Source, m *model.Model) findings {
	t.Helper()
	presolved := presolve.Run(t.Context(), m)
	pass := &proposal.Pass{View: view.New(presolved.Ledger, presolved.Rows, presolved.Objective)}
	propagation.Propagate(t.Context(), pass.Ledger, pass.Rows)
	pass.Networks, pass.Engine = network.Find(t.Context(), pass.View), simplex.New
	var err error
	if pass.RuleFiles, err = ruleFiles(); err != nil {
		t.Fatal(err)
	}
	f := findings{pass, source(t.Context(), pass)}
	f.groups = append(f.groups, proposal.MatchRuleFiles(t.Context(), pass)...)
	if pass.Failures+len(pass.Unproved) > 0 {
		t.Errorf("%s: %d proofs failed: %v, %v", m.Name, pass.Failures, pass.Cause, pass.Warnings)
	}
	return f
}

func (f findings) of(rule proposal.Rule) (g proposal.Group) {
	if at := slices.IndexFunc(f.groups, func(g proposal.Group) bool { return g.Name == rule.Name }); at >= 0 {
		g = f.groups[at]
	}
	return g
}

// point gives the named variables their values, and all others 0.
func (f findings) point(values map[string]float64) derive.Point {
	return func(m symbolic.Mono) (float64, bool) {
		atom, _ := f.Ring.AtomOf(m)
		v, _ := f.Variable(atom)
		return values[v.Name], true
	}
}

// expectNear fails unless some fact has the coefficients of an inequality to within 1%, up to scale.
func (f findings) expectNear(t *testing.T, facts []proof.Fact, relation string) {
	t.Helper()
	want := models.Claim(t, f.Ledger, relation).Poly
	var found []string
	for _, fact := range facts {
		got := f.Poly(fact).Scale(want.Lead().Quo(f.Poly(fact).Lead()).Abs())
		isFar := func(d symbolic.Term) bool { return d.Coef.Abs().Float() > 0.01*want.Coef(d.Mono).Abs().Float() }
		if !slices.ContainsFunc(got.Sub(want), isFar) {
			return
		}
		found = append(found, f.Ledger.Text(got))
	}
	t.Errorf("%s is not among: %s", relation, strings.Join(found, "; "))
}

func proveAll(cuts []derive.Cut) (facts []proof.Fact) {
	for _, cut := range cuts {
		facts = append(facts, cut.Prove())
	}
	return derive.Proved(facts...)
}

// Water at 100 must leave at 1, and a pass leaves a tenth: it takes two passes, however the streams are mixed.
func TestAStreamThatNeedsTwoPassesGetsThem(t *testing.T) {
	for _, unit := range []string{
		"F*c == 0.1*(100*a + ba*d)", "F*c >= 0.1*(100*a + ba*d)", "(a + ba)*c == 0.1*(100*a + ba*d)",
		"F*c + removed == 100*a + ba*d; removed == 0.9*(100*a + ba*d)",
	} {
		f := find(t, Mixtures, models.Parse(t, `min F + G; 0 <= a, b, ab, ba, x, y, F, G, c, d, removed <= 1000000
			a + b == 10; F == a + ba; F == ab + x; G == b + ab; G == ba + y; G*d == 0.1*(100*b + ab*c); x*c + y*d <= 10; `+unit))
		const passes = 20.0
		row := f.of(treatmentRule).Facts
		point := f.point(map[string]float64{"F": 0.499 * passes, "G": 0.499 * passes, "a": 10, "x": 10})
		if len(row) != 1 || point.Of(f.Poly(row[0])) >= 0 {
			t.Errorf("%s: no row needs two passes: %v", unit, row)
		}
	}
}

func TestAUnitMayStandInADisjunctWithAConcentrationForEachArc(t *testing.T) {
	text := `min a + ba + G; binary z; 0 <= a, b, ab, ba, x, y, g, G, c, cb, cx, d <= 100; 1 <= F <= 100
		a + ba <= 100*z; ab + x <= 100*z
		a + b == 10; G == b + ab + g; G == ba + y + g; G*d == 0.1*(100*b + ab*cb + g*d); x*cx + y*d <= 10`
	for _, row := range []string{"F - a - ba", "F - ab - x", "F*c - 100*a - ba*d", "cb - 0.1*c", "cx - cb"} {
		text += "; " + row + " <= 30000*(1 - z); " + row + " >= -30000*(1 - z)"
	}
	f := find(t, Mixtures, models.Parse(t, text))
	f.expectNear(t, f.of(treatmentRule).Facts, "total_F + G >= 20")
}

// Both loads must be taken up below 100, and fresh water is all that can.
func TestTwoProcessesNeedFreshWaterUpToThePinch(t *testing.T) {
	f := find(t, Mixtures, models.Parse(t, `min a + b; 0 <= a, b, ab, ba, x, y, F, G <= 1000; 0 <= c, d <= 50
		0 <= e, g <= 100
		F == a + ba; F == ab + x; G == b + ab; G == ba + y
		F*c == ba*g; G*d == ab*e; F*(e - c) == 200; G*(g - d) == 300`))
	f.expectNear(t, f.of(pinchRule).Facts, "x + y >= 5")
}

const loop = `min 10*d^1.25 + 10*e^1.25 + 10*g^1.25; 0.1 <= d, e, g <= 2; 0 <= h, k <= 30
	30 - h == p*abs(p)/d^5; 30 - k == q*abs(q)/e^5; h - k == r*abs(r)/g^5; p - r == 1; q + r == 2`

func TestALoopGetsTellegensRowAndCannotCirculate(t *testing.T) {
	f := find(t, Pipes, models.Parse(t, loop))
	models.Expect(t, f.Ledger, f.of(tellegenRule).Facts, "power_p + power_q + power_r + h + 2*k <= 30*p + 30*q")
	f.expectNear(t, f.of(downhillRule).Facts, "r <= 3")
	// With power*cost^4 == flow^3, the tangent at a power, cost and flow of 1 has the weights 1/5 and 4/5.
	tangents := proveAll(f.of(pipeCostRule).Separate(t.Context(), f.point(map[string]float64{"cost_d": 1, "duty_p": 1})))
	f.expectNear(t, tangents, "power_p + 4.22*cost_d >= 5.22*duty_p")
}

func TestAPipesLawIsReadHoweverItIsSolved(t *testing.T) {
	for _, law := range []string{
		"DROP == Q*sqrt(Q^2 + 1e-8)/D^5", "Q == D^2.5*sqrt(DROP)", "Q <= sqrt(D^5*DROP)", "DROP == R*Q^2; R*D^5 == 1",
		"DROP == R^2/D; Q == R*D^2",
	} {
		text := "min d^1.25 + e^1.25; 0.1 <= d, e <= 2; 0 <= h, k <= 30; 0 <= p, q, s <= 9; 0 <= u, w <= 1e6; p - q >= 1; " +
			"q + s == 2; " +
			strings.NewReplacer("DROP", "(30 - h)", "Q", "p", "D", "d", "R", "u").Replace(law) + "; " +
			strings.NewReplacer("DROP", "(h - k)", "Q", "q", "D", "e", "R", "w").Replace(law)
		f := find(t, Pipes, models.Parse(t, text))
		models.Expect(t, f.Ledger, f.of(tellegenRule).Facts, "power_p + power_q + h + 2*k - k*s <= 30*p")
		tangents := proveAll(f.of(pipeCostRule).Separate(t.Context(), f.point(map[string]float64{"cost_d": 1, "duty_p": 1})))
		f.expectNear(t, tangents, "power_p + 4.22*cost_d >= 5.22*duty_p")
	}
}

func TestEachSizeMayHaveAFlowOfItsOwn(t *testing.T) {
	f := find(t, Pipes, models.Parse(t, `min a + 3*b + 9*c; binary a b c; 0 <= p, r, s, q <= 5; 0 <= h <= 1000
		a + b + c == 1
		p <= 5*a; r <= 5*b; s <= 5*c; 1000 - h == 9*p^2 + 4*r^2 + s^2; 1000 - h == 2*q^2; p + r + s + q == 3`))
	tangents := proveAll(f.of(pipeSizeRule).Separate(t.Context(), f.point(map[string]float64{"c": 1, "s": 0.577})))
	f.expectNear(t, tangents, "power_s >= s - 0.3849*c")
}

func TestAPumpInAnArcIsNoPipe(t *testing.T) {
	f := find(t, Pipes, models.Parse(t, strings.Replace(loop, "h - k ==", "h - k + 20 ==", 1)))
	if len(f.of(downhillRule).Facts) > 0 {
		t.Error("a pump can drive a flow round the loop")
	}
	models.Expect(t, f.Ledger, f.of(tellegenRule).Facts, "power_p + power_q + power_r + h + 2*k <= 30*p + 30*q + 20*r")
}

// The conjugate of r*q^3 at the price 1 is 2/(3*sqrt(3*r)).
func TestSizesGetTheSumOfTheirPerspectives(t *testing.T) {
	f := find(t, Pipes, models.Parse(t, `min a + 3*b + 9*c; binary a b c; 0 <= p, q <= 5; 0 <= h <= 1000
		a + b + c == 1; 1000 - h == (9*a + 4*b + c)*p^2; 1000 - h == 2*q^2; p + q == 3`))
	tangents := proveAll(f.of(pipeSizeRule).Separate(t.Context(), f.point(map[string]float64{"c": 1, "p": 0.577})))
	f.expectNear(t, tangents, "power_p >= p - 0.1283*a - 0.1925*b - 0.3849*c")
}

func TestPumpsSideBySideShareTheStationsPower(t *testing.T) {
	const pumps = `min p*v^2 + q*w^2; binary y z; 0 <= p, q, v, w <= 1; 0 <= Q <= 2; 1 <= r <= 9; -9 <= h, k <= 9
		Q == p + q; p <= y; q <= z
		h == 9*v^2 - p^2; k == 8*w^2 - q^2; h - r <= 20*(1 - y); k - r <= 20*(1 - z); r - h <= 20*(1 - y)`
	f := find(t, Pipes, models.Parse(t, pumps+"; r - k <= 20*(1 - z)"))
	models.Expect(t, f.Ledger, f.of(stationRule).Facts, "9*p*v^2 - p^3 + 8*q*w^2 - q^3 == Q*r")
	if f = find(t, Pipes, models.Parse(t, pumps)); len(f.of(stationRule).Facts) > 0 {
		t.Error("a pump that may fall short gives no balance")
	}
}

func TestAPumpsTermsLieOnACone(t *testing.T) {
	f := find(t, Pipes, models.Parse(t, `min p*v^2 - p^2*v + p^3 + q*w^2; binary y z; 0 <= p, q, v, w <= 1; 0 <= Q <= 2
		1 <= r <= 9
		-9 <= h, k <= 10; Q == p + q; p <= y; q <= z; h == 9*v^2 + p*v - p^2; k == 8*w^2 - q^2
		h - r <= 20*(1 - y); k - r <= 20*(1 - z); r - h <= 20*(1 - y); r - k <= 20*(1 - z)`))
	everywhere := func(symbolic.Mono) (float64, bool) { return 1, true }
	f.expectNear(t, proveAll(f.of(affinityRule).Separate(t.Context(), everywhere)), "p*(p - v)^2 >= 0")
}

func TestAreaIsBoundedOnlyIfTheMeanIsAtMostTheArithmeticOne(t *testing.T) {
	for mean, isMean := range map[string]bool{
		"(a*b*(a + b)/2)^(1/3)": true, "2/3*sqrt(a*b) + (a + b)/6": true, "(a + b)/2": true, "(a - b)/log(a/b)": true,
		"(a - b)/(log(a) - log(b))": true, "(a*b*(a + b)/2 + 1e-6)^0.33333 + 1e-6": true,
		"((a^0.3275 + b^0.3275)/2)^(1/0.3275)": true, "((a^(1/3) + b^(1/3))/2)^3": true, "((a^1.5 + b^1.5)/2)^(1/1.5)": false,
		"(a - b)/log(a/(b + 1e-6))": false, "sqrt((a^2 + b^2)/2)": false,
	} {
		f := find(t, Exchangers, models.Parse(t, `min A - q; binary z; 0 <= q <= 900; 0 <= A <= 99; 10 <= a, b <= 200
			300 <= h, c <= 500
			q <= 900*z; 10*(500 - h) == q; 20*(c - 300) == q; a <= 500 - c + 200*(1 - z); b <= h - 300 + 200*(1 - z)
			A == q/(`+mean+")"))
		if rows := f.of(areaRule).Facts; isMean {
			f.expectNear(t, rows, "A*force_q >= 0.001*q^2")
		} else if len(rows) > 0 {
			t.Errorf("%s is taken for a mean", mean)
		}
	}
}

func TestAMeanMayBeGivenByItsCube(t *testing.T) {
	f := find(t, Exchangers, models.Parse(t, `min A - q; binary z; 0 <= q <= 900; 0 <= A <= 99; 10 <= a, b, m <= 200
		300 <= h, c <= 500; q <= 900*z
		10*(500 - h) == q; 20*(c - 300) == q; a <= 500 - c + 200*(1 - z); b <= h - 300 + 200*(1 - z); A*m == q
		m^3 == a*b*(a + b)/2`))
	f.expectNear(t, f.of(areaRule).Facts, "A*force_q >= 0.001*q^2")
}

func TestEachLawIsFoundInEveryFormulationAndUnit(t *testing.T) {
	for family, law := range map[planted.Family]struct {
		source proposal.Source
		rules  []proposal.Rule
	}{
		planted.Pipes:      {Pipes, []proposal.Rule{tellegenRule}},
		planted.Station:    {Pipes, []proposal.Rule{stationRule}},
		planted.Exchangers: {Exchangers, []proposal.Rule{areaRule}},
		planted.Treatment:  {Mixtures, []proposal.Rule{treatmentRule, pinchRule}},
	} {
		for seed := range uint64(40) {
			m, _ := family.Generate(seed, planted.Plain)
			shuffled, _ := planted.Shuffle(m, seed)
			rescaled, _ := planted.Rescale(shuffled, seed)
			for _, m := range []*model.Model{m, rescaled} {
				f := find(t, law.source, m)
				hasRows := func(r proposal.Rule) bool { return len(f.of(r).Facts) > 0 || f.of(r).Separate != nil }
				if !slices.ContainsFunc(law.rules, hasRows) {
					t.Errorf("%s has no law", m.Name)
				}
			}
		}
	}
}

// A route must be strictly cheaper to be taken, also when costs are negative. Otherwise the search never ends.
func TestTheSearchForARouteEndsAtANegativeCost(t *testing.T) {
	r := &routing{units: make([]*network.Node, 1), factors: [][]float64{{0.5}}}
	f := &feed{stream: []float64{-1}, passes: [][]int{nil}}
	free := prices{units: [][]float64{{0}}, exits: [][]float64{{1}}}
	if cost := r.improve(f, 0, free); cost != -1 || len(f.passes[0]) != 0 {
		t.Errorf("the route %v costs %g, want the direct one at -1", f.passes[0], cost)
	}
}

func TestTheSearchForRoutesKeepsToItsWorkOnALargeNetwork(t *testing.T) {
	m, _ := planted.WaterNetwork(1, 300)
	find(t, func(ctx context.Context, pass *proposal.Pass) []proposal.Group {
		m := newPlant(pass.Networks["mixtures"][0], pass.Engine)
		r := newRouting(m.roughModel(), m)
		defer r.Close()
		if !r.optimise(ctx) || r.priced < maxPricingWork || r.priced > 1.1*maxPricingWork {
			t.Errorf("the search took %d units, want it to end at the limit of %g", r.priced, maxPricingWork)
		}
		return nil
	}, m)
}
