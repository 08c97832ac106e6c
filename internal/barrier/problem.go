package barrier

import (
	"github.com/grcfind/grcfind/internal/ldl"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Problem is a list of smooth functions, its outputs: the rows, and then the objective.
type Problem interface {
	// Evaluate makes x the current point, and reports whether every output is finite there.
	Evaluate(x []float64) bool
	// Outputs returns the value of each output at the current point.
	Outputs() []float64
	// Differentiate computes the gradients at the current point.
	Differentiate()
	// Gradient returns the variables of an output, which never change, and its latest derivatives.
	Gradient(output int) (variables []int32, values []float64)
	// HessianPattern lists the second derivatives that can be nonzero, each pair once.
	HessianPattern() []ldl.Entry
	// Hessian returns those of the weighted sum of the outputs, at the point of the last Differentiate.
	Hessian(weights []float64) []float64
}

// Box is the region of one solve.
type Box interface {
	// Variables returns the range of each variable.
	Variables() []interval.Interval
	// Image encloses each output over those ranges.
	Image() []interval.Interval
}
