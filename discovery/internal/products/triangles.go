package products

import (
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// maxTriangleNeighbours limits the pairs tried around one variable.
const maxTriangleNeighbours = 24

// triangles returns violated rows a*b*c + a'*b'*c' >= 0, where a and a' are the two bound factors of one variable. The
// cubic terms cancel, which leaves Padberg's triangle inequalities for any box.
func (s *Separator) triangles() []candidate {
	if s.level == OwnTerms {
		return nil
	}
	p := s.pairs
	position := map[symbolic.Atom]float64{} // within the range, from 0 to 1
	for _, atom := range p.atoms {
		if m := s.Ring.MonoOf(atom); s.hasBox(m) {
			position[atom] = s.position(m)
		}
	}
	var candidates []candidate
	for _, a := range p.atoms {
		near := p.neighbours[a][:min(len(p.neighbours[a]), maxTriangleNeighbours)]
		for i, b := range near {
			for _, c := range near[:i] {
				_, closed := p.of[[2]symbolic.Atom{b, c}]
				// Among binaries, a triangle that brings its third term is one step around a longer cycle.
				binary := s.IsBinary(a) && s.IsBinary(b) && s.IsBinary(c)
				if closed && a < b && a < c && (binary || s.level >= Pairs) || !closed && binary {
					candidates = s.appendTriangle(candidates, [3]symbolic.Atom{a, b, c}, p, position, closed)
				}
			}
		}
	}
	return candidates
}

func (s *Separator) appendTriangle(
	candidates []candidate, atoms [3]symbolic.Atom, p pairErrors, position map[symbolic.Atom]float64, closed bool,
) []candidate {
	const significant, openPenalty = 1000 * minViolation, 4
	for _, signs := range [][3]int64{{1, 1, 1}, {1, 1, -1}, {1, -1, 1}, {-1, 1, 1}} {
		near, far, errorSum := 1.0, 1.0, 0.0
		for i, atom := range atoms {
			at, bounded := position[atom]
			if !bounded {
				return candidates
			}
			if signs[i] < 0 {
				at = 1 - at
			}
			next := (i + 1) % len(atoms)
			near, far = near*at, far*(1-at)
			errorSum += float64(signs[i]*signs[next]) * p.of[[2]symbolic.Atom{atom, atoms[next]}]
		}
		score := -(near + far + errorSum)
		if !(score > significant) {
			continue
		}
		if !closed {
			score /= openPenalty
		}
		terms := []proof.Term{proof.Scaled(symbolic.Int(1)), proof.Scaled(symbolic.Int(1))}
		for i, atom := range atoms {
			terms[0].Facts = append(terms[0].Facts, s.factors.Of(s.Ring.MonoOf(atom), signs[i]).Fact)
			terms[1].Facts = append(terms[1].Facts, s.factors.Of(s.Ring.MonoOf(atom), -signs[i]).Fact)
		}
		candidates = append(candidates, candidate{Cut: Cut{Rule: TriangleRule}, score: score, terms: terms})
	}
	return candidates
}
