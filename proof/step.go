package proof

import "github.com/grcfind/grcfind/symbolic"

// Fact numbers a checked step in a Ledger, from 1. Zero is no fact.
type Fact int32

// Claim says that Poly == 0, or else that Poly >= 0, at every feasible point.
type Claim struct {
	Poly     symbolic.Poly
	Equality bool
}

// Zero claims that p == 0.
func Zero(p symbolic.Poly) Claim { return Claim{Poly: p, Equality: true} }

// Nonnegative claims that p >= 0.
func Nonnegative(p symbolic.Poly) Claim { return Claim{Poly: p} }

// Key returns a map key that the claims of one ring share when they differ only by scaling.
func (c Claim) Key() string {
	if c.Equality || len(c.Poly) == 0 {
		return c.Poly.Monic().Key()
	}
	return c.Poly.Scale(c.Poly.Lead().Abs().Inv()).Key() + ">"
}

// Kind names the argument that a step makes.
type Kind string

// The kinds of step. Those marked "gives" fill in the step's Claim themselves.
const (
	// Lower gives body - lower >= 0 for the model's row Name.
	Lower Kind = "lower"
	// Upper gives upper - body >= 0 for the model's row Name.
	Upper Kind = "upper"
	// Equal gives body - bound == 0 for the model's equality Name.
	Equal Kind = "equal"

	// Sum shows Divisor*Claim = the sum of Terms + a remainder that the ranges show to be nonnegative (zero, for an
	// equality). A nil Divisor is 1. Any other must be positive by its range, or for an equality nonzero.
	Sum Kind = "sum"
	// Exclude shows a bound on one atom: beyond it, the ranges would contradict Premises[0]. It rounds for integers.
	Exclude Kind = "exclude"
	// Squeeze gives p == 0 from the Premises p >= 0 and -p >= 0.
	Squeeze Kind = "squeeze"

	// Identity gives the instance of the function identity Name at Args; see Identities.
	Identity Kind = "identity"
	// Congruence gives f(p) == f(q) from the premise p - q == 0, where Args are the atom f(p), and q.
	Congruence Kind = "congruence"
	// Estimate shows a*f(p) + b*p + c >= 0 over the range of p, where Args are f(p) (an atom or a power of one),
	// the constant a, and the constant b.
	Estimate Kind = "estimate"

	// Define makes the variable Defines[0] = Args[0]/Args[1], and gives variable*Args[1] == Args[0]. The divisor
	// must be nonzero by its range. It may be left out, and is then 1.
	Define Kind = "define"
	// Shares makes the variables Defines[i] = Args[i]/sum(Args), given the Premises Args[i] >= 0. Where the sum is
	// zero, the first is 1 and the rest are 0. It gives sum(Defines) == 1.
	Shares Kind = "shares"
	// ShareOf gives share*sum == part for the share Name of the Shares step Premises[0].
	ShareOf Kind = "share-of"
	// ShareSign gives share >= 0 for the share Name of the Shares step Premises[0].
	ShareSign Kind = "share-sign"
	// Substitute gives Premises[0] with each variable Args[i] replaced, inside functions too, by what the equality
	// Premises[i+1] makes it.
	Substitute Kind = "substitute"
	// Rewrite gives p == q, where p is the last of Args, and q is p with each variable Args[i] replaced by what the
	// equality Premises[i] makes it.
	Rewrite Kind = "rewrite"
	// Assume opens the case in which its claim, binary == 0 or binary == 1, holds. See [Ledger.Assume].
	Assume Kind = "assume"
	// Cases shows a claim from Premises that each state it, or are absurd, in a case of their own. Unless two of the
	// cases are opposite, Premises[0] must be a fact that fails when all their assumptions do.
	Cases Kind = "cases"
)

// Step is one link of a proof. Which fields it uses depends on its Kind.
type Step struct {
	Kind     Kind
	Claim    Claim
	Name     string
	Args     []symbolic.Poly
	Premises []Fact
	Terms    []Term
	Divisor  symbolic.Poly
	Defines  []string
	// Bounds lists the facts whose ranges, or whose functions' domains, the check relied on. The ledger fills it in.
	Bounds []Fact
	// Case is the Assume step of the case that the step was made in, or zero. The ledger fills it in.
	Case Fact
}

// Term is Multiplier times the polynomials of Facts, times Square^2 if that is set. Unless one of the facts is an
// equality, the term counts only towards an inequality, and the ranges must show Multiplier to be nonnegative.
type Term struct {
	Multiplier symbolic.Poly
	Facts      []Fact
	Square     symbolic.Poly
}

// Times returns the term multiplier times the facts.
func Times(multiplier symbolic.Poly, facts ...Fact) Term {
	return Term{Multiplier: multiplier, Facts: facts}
}

// Scaled returns the term c times the facts.
func Scaled(c symbolic.Rat, facts ...Fact) Term { return Times(symbolic.Unity.Scale(c), facts...) }

// Uses returns the facts that the step argues from, without its Bounds.
func (s *Step) Uses() []Fact { return s.appendUses(nil) }

func (s *Step) appendUses(uses []Fact) []Fact {
	uses = append(uses, s.Premises...)
	if s.Case != 0 {
		uses = append(uses, s.Case)
	}
	for _, t := range s.Terms {
		uses = append(uses, t.Facts...)
	}
	return uses
}

// Definition is a new variable: Numerator/Denominator, or Otherwise where a share's denominator is zero.
type Definition struct {
	Fact                   Fact // the step that made it
	Numerator, Denominator symbolic.Poly
	Otherwise              *symbolic.Rat
}
