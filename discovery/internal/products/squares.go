package products

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

const (
	// maxClusters limits the eigenvalue problems of one round.
	maxClusters = 300
	// squareDigits is the precision of a square's coefficients.
	squareDigits = 4
	// minWeight is the smallest entry of a unit eigenvector that a square keeps.
	minWeight = 0.02
)

// clusterSizes are the numbers of variables tried for a square.
var clusterSizes = [...]int{3, 6, 12}

// pairErrors holds the errors of the products of two variables, each divided by the variables' widths.
type pairErrors struct {
	of map[[2]symbolic.Atom]float64
	// neighbours lists the other variables in a variable's erring products, the largest error first.
	neighbours map[symbolic.Atom][]symbolic.Atom
	// atoms lists the variables, the largest error first.
	atoms []symbolic.Atom
}

func (s *Separator) pairErrors() pairErrors {
	p := pairErrors{of: map[[2]symbolic.Atom]float64{}, neighbours: map[symbolic.Atom][]symbolic.Atom{}}
	total := map[symbolic.Atom]float64{}
	for _, atom := range s.atoms {
		m := s.Ring.MonoOf(atom)
		for _, e := range s.errors[atom] {
			other, _ := s.Ring.AtomOf(e.cofactor)
			if s.Ring.IsVariable(m) && s.Ring.IsVariable(e.cofactor) && s.nonlinear[atom] && s.nonlinear[other] {
				size := e.size / (s.width(m) * s.width(e.cofactor))
				if p.of[[2]symbolic.Atom{atom, other}] = size; other != atom {
					p.neighbours[atom], total[atom] = append(p.neighbours[atom], other), total[atom]+math.Abs(size)
				}
			}
		}
		if len(p.neighbours[atom]) > 0 {
			p.atoms = append(p.atoms, atom)
			slices.SortStableFunc(p.neighbours[atom], func(a, b symbolic.Atom) int {
				return cmp.Compare(math.Abs(p.of[[2]symbolic.Atom{atom, b}]), math.Abs(p.of[[2]symbolic.Atom{atom, a}]))
			})
		}
	}
	slices.SortStableFunc(p.atoms, func(a, b symbolic.Atom) int { return cmp.Compare(total[b], total[a]) })
	return p
}

// cluster returns up to size variables around a seed, breadth first.
func (p pairErrors) cluster(seed symbolic.Atom, size int) []symbolic.Atom {
	members := []symbolic.Atom{seed}
	for i := 0; i < len(members); i++ {
		for _, other := range p.neighbours[members[i]] {
			if len(members) == size {
				return members
			}
			if !slices.Contains(members, other) {
				members = append(members, other)
			}
		}
	}
	return members
}

// squares returns violated rows (v·(x - point))^2 >= 0. Such a row's value is vᵀEv for the matrix E of errors, so the
// best v are eigenvectors with negative eigenvalues.
func (s *Separator) squares() []candidate {
	if s.level < Pairs {
		return nil
	}
	p := s.pairs
	var candidates []candidate
	tried := map[string]bool{}
	for _, seed := range p.atoms {
		for _, size := range clusterSizes {
			members := p.cluster(seed, size)
			slices.Sort(members)
			if name := fmt.Sprint(members); !tried[name] && len(tried) < maxClusters {
				tried[name] = true
				candidates = append(candidates, s.squaresOf(members, p)...)
			}
		}
	}
	return candidates
}

func (s *Separator) squaresOf(members []symbolic.Atom, p pairErrors) []candidate {
	errors := mat.NewSymDense(len(members), nil)
	for i, a := range members {
		for j, b := range members[:i+1] {
			errors.SetSym(i, j, p.of[[2]symbolic.Atom{a, b}])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(errors, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	const perCluster, significant = 2, 100 * minViolation
	var candidates []candidate
	for k, value := range eigen.RawValues()[:perCluster] {
		if !(value < -significant) {
			break
		}
		if line := s.lineThroughPoint(members, mat.Col(nil, k, &vectors)); len(line) > 0 {
			candidates = append(candidates, candidate{
				Cut: Cut{Rule: SquareRule}, score: -value / float64(len(line)),
				terms: []proof.Term{{Multiplier: symbolic.Unity, Square: line}},
			})
		}
	}
	return candidates
}

func (s *Separator) lineThroughPoint(members []symbolic.Atom, weights []float64) symbolic.Poly {
	const constantDigits = 7
	var terms []symbolic.Term
	offset := 0.0
	for i, atom := range members {
		if m := s.Ring.MonoOf(atom); math.Abs(weights[i]) >= minWeight {
			coef := symbolic.Rounded(weights[i]/s.width(m), squareDigits)
			terms, offset = append(terms, symbolic.Term{Mono: m, Coef: coef}), offset-coef.Float()*s.value(m)
		}
	}
	if math.IsNaN(offset) || math.IsInf(offset, 0) {
		return nil
	}
	if math.Abs(offset) < minWeight*minWeight {
		offset = 0
	}
	return symbolic.Collect(terms).Shift(symbolic.Rounded(offset, constantDigits))
}
