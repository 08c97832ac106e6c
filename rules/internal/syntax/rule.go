// Package syntax reads rule files, and checks all that can be checked without a model.
package syntax

import (
	"fmt"

	"github.com/grcfind/grcfind/symbolic"
)

// Error is a fault in a rule file.
type Error struct {
	Line    int
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

// None marks an absent slot or index.
const None = -1

// Rule is a rule file, compiled. A slot is a place in Names, and an index a place in Indexes.
type Rule struct {
	Name, Family, Meaning, Helps string
	Line                         int // of the name
	// Symmetric says that matches of the same rows and terms are worth the same.
	Symmetric bool
	// Test is "law", "convex", "supplement" or empty, and says when selection tests the rows.
	Test string
	// Parameter is the slot that tangents run over, or None.
	Parameter int

	Names   []Name
	Indexes []string

	Match  []Pattern
	Where  []Relation
	Define []Definition
	Using  []Hint
	Steps  []Step
	// Eliminate holds the terms to cancel between matches, and Multiply the factors for the model's linear equalities.
	Eliminate, Multiply []Relation
	Examples            []Example

	// Source holds the mathematics of the file, for the docs.
	Source string
}

// Kind restricts what a name may stand for.
type Kind uint8

// The kinds of name.
const (
	TermKind   Kind = iota // a number times a monomial; as a function's whole argument, any polynomial
	Variable               // a multiple of one variable
	Continuous             // a multiple of one continuous variable
	Binary                 // one binary variable
	Atom                   // a multiple of one variable or function
	Linear                 // a number, or a multiple of one variable
	Constant               // a number
	Sum                    // any polynomial
	Parameter              // every positive number in turn
)

// IsSingle reports whether a name of the kind stands for a multiple of one atom.
func (k Kind) IsSingle() bool { return Variable <= k && k <= Atom }

// Name is a placeholder, or a family of them.
type Name struct {
	Text  string
	Kind  Kind
	Index int
	// Values, if set, are the constants that the family runs over.
	Values []symbolic.Rat
	// Guards are those on this name that can be tested as soon as all their names have values.
	Guards []*Relation
}

// Op compares a form with zero.
type Op uint8

// The comparisons.
const (
	Zero Op = iota
	Nonnegative
	Positive
	Nonzero
)

// Relation is one line of a rule: Form Op 0, for each element of the index For.
type Relation struct {
	*Form
	Op   Op
	For  int
	Line int
	Text string
}

// Pattern is a row to find or, with Has, a term. Label is the slot that takes the term as the model writes it.
type Pattern struct {
	Relation
	Has   bool
	Label int
	// Site, if set, is a node or an arc to find instead.
	Site *Site
}

// Site asks for each node or arc with a role, in the graphs of one recogniser.
type Site struct {
	Role, Network string
	Parts         []Part
}

// Part gives a slot one of a site's polynomials, or one for each element of its index.
type Part struct {
	Word string
	Slot int
}

// Definition makes the variable Slot equal to Form, over Denominator if that is set.
type Definition struct {
	Relation
	Slot        int
	Denominator *Form
	// IsShare divides by the sum of Form over the line's index instead.
	IsShare bool
}

// The hints that are no identity: a square, and part*g == 0 where whole*g == 0.
const (
	Square   = "square"
	PartHint = "part"
)

// Hint is an instance of a function identity, a Square or a PartHint. With no Identity, it is a line that bounds a
// function, or one function at two equal arguments.
type Hint struct {
	Relation
	Identity string
	Args     []*Form
}

// Step is a claim to prove. Those that are not Derived only serve later ones.
type Step struct {
	Relation
	Derived bool
	// Tangents asks for tangents in place of the claim, and ByMeans for a proof by the inequality of the means.
	Tangents, ByMeans bool
	// Best lets the means choose the constant factor of the product.
	Best bool
	// While, if set, is a flow. The claim is proved in the cases where that runs, and extended to those where it is off.
	While *Form
}

// Example is a small model, and rows that the rule must find in it. With no such rows, it must find none.
type Example struct {
	Line           int
	Given, Gives   []Text
	Integer, Terms []Text
}

// Text is a scalar of the file.
type Text struct {
	Value string
	Line  int
}
