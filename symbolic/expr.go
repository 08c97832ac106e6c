package symbolic

// Op is the kind of an expression node.
type Op uint8

// The kinds of node. Every named function, known or not, is an OpCall.
const (
	OpConst   Op = iota // Value; Name is set when the constant is a named parameter
	OpVar               // the variable numbered Index
	OpSum               // any number of Args
	OpSub               // Args[0] - Args[1]
	OpNeg               // -Args[0]
	OpProduct           // any number of Args
	OpDiv               // Args[0] / Args[1]
	OpPow               // Args[0] ^ Args[1]
	OpCall              // Name(Args...), with Name in lower case for the known functions
)

// Expr is an immutable expression as it was written. Nodes may be shared (the defined variables of an .nl file
// are), so a walk that must stay linear remembers the nodes it has seen.
type Expr struct {
	Op    Op
	Index int
	Args  []*Expr
	Value Rat
	Name  string
}

// Const returns the constant c.
func Const(c Rat) *Expr { return &Expr{Op: OpConst, Value: c} }

// Var returns the variable numbered index.
func Var(index int) *Expr { return &Expr{Op: OpVar, Index: index} }

// Sum returns the sum of its terms: 0 for none, and the term itself for one.
func Sum(terms ...*Expr) *Expr { return variadic(OpSum, 0, terms) }

// Product returns the product of its factors: 1 for none, and the factor itself for one.
func Product(factors ...*Expr) *Expr { return variadic(OpProduct, 1, factors) }

func variadic(op Op, neutral int64, args []*Expr) *Expr {
	switch len(args) {
	case 0:
		return Const(Int(neutral))
	case 1:
		return args[0]
	}
	return &Expr{Op: op, Args: args}
}

// Sub returns a - b.
func Sub(a, b *Expr) *Expr { return &Expr{Op: OpSub, Args: []*Expr{a, b}} }

// Neg returns -a.
func Neg(a *Expr) *Expr { return &Expr{Op: OpNeg, Args: []*Expr{a}} }

// Div returns a / b.
func Div(a, b *Expr) *Expr { return &Expr{Op: OpDiv, Args: []*Expr{a, b}} }

// Pow returns base ^ exponent.
func Pow(base, exponent *Expr) *Expr { return &Expr{Op: OpPow, Args: []*Expr{base, exponent}} }

// Call returns name(args...).
func Call(name string, args ...*Expr) *Expr { return &Expr{Op: OpCall, Name: name, Args: args} }

// IsSmall reports whether e has so few nodes that to walk it again is cheaper than to remember it.
func (e *Expr) IsSmall() bool {
	const mostNodes = 64
	return e.nodesLeft(mostNodes) >= 0
}

func (e *Expr) nodesLeft(room int) int {
	room -= len(e.Args)
	for i := 0; i < len(e.Args) && room >= 0; i++ {
		room = e.Args[i].nodesLeft(room)
	}
	return room
}
