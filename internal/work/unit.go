package work

// The cost of each kind of step. The unit is about a nanosecond, or one multiplication in a loop over doubles.
const (
	// Entry is one nonzero in interval arithmetic.
	Entry = 25
	// Term is one nonlinear term in interval arithmetic, or one term of a polynomial in exact arithmetic.
	Term = 80
	// Function is one call of a function such as exp.
	Function = 20
	// Envelope is one rigorous tangent to the envelope of a function.
	Envelope = 1500
	// Pivot is one simplex iteration, and Solve the rest of solving an LP, for each of its rows and columns.
	Pivot, Solve = 8, 60
)

// Meter adds up work.
type Meter struct{ Spent int64 }

// Add counts steps of one cost.
func (m *Meter) Add(steps int, cost int64) { m.Spent += int64(steps) * cost }

// AddLP counts one solve of an LP that has extent rows and columns together.
func (m *Meter) AddLP(extent, iterations int) { m.Add(extent, Solve+Pivot*int64(max(iterations, 0))) }
