package algebra

import (
	"slices"
)

// Span is the space spanned by the vectors added so far, in echelon form. A row's pivot is its last key.
type Span struct {
	// Work counts the entries touched.
	Work int

	rows             map[uint64]Vector
	current, scratch Vector
}

// Add extends the span by v, and reports whether v lay outside it.
func (s *Span) Add(v Vector) bool {
	return len(s.insert(v, 0)) > 0
}

// Pivots reports whether some row's pivot is key. The other keys index a basis of the quotient by the span.
func (s *Span) Pivots(key uint64) bool { return s.rows[key] != nil }

// insert reduces v's keys from floor up, and stores it if one of them is left. It returns the reduced vector.
func (s *Span) insert(v Vector, floor uint64) Vector {
	s.current = append(s.current[:0], v...)
	for len(s.current) > 0 {
		last := s.current[len(s.current)-1]
		if last.Key < floor {
			break
		}
		row := s.rows[last.Key]
		if row == nil {
			row = slices.Clone(s.current)
			scale := inverse(last.Value)
			for i := range row {
				row[i].Value = Mul(row[i].Value, scale)
			}
			if s.rows == nil {
				s.rows = map[uint64]Vector{}
			}
			s.rows[last.Key] = row
			break
		}
		s.Work += len(s.current) + len(row)
		s.current, s.scratch = appendDifference(s.scratch[:0], s.current, last.Value, row), s.current
	}
	return s.current
}

// Circuits returns, for each vector that depends on shorter or earlier ones, the places of a minimal dependent set
// that holds it. It stops once it has used up *budget, which counts entries.
func Circuits(vectors []Vector, budget *int) [][]int {
	order, tallies := WithoutLoners(vectors, func(e Entry) uint64 { return e.Key })
	slices.SortStableFunc(order, func(a, b int) int { return len(vectors[a]) - len(vectors[b]) })

	// Each vector gets a unit entry of its own below floor, which records the combinations taken. Rare keys go last,
	// to be the pivots, because that keeps the rows short.
	floor, rank := uint64(len(vectors)), map[uint64]uint64{}
	var span Span
	var circuits [][]int
	for _, i := range order {
		tagged := append(make([]Entry, 0, len(vectors[i])+1), Entry{uint64(i), 1})
		for _, e := range vectors[i] {
			if rank[e.Key] == 0 {
				rank[e.Key] = (floor+1-uint64(tallies[e.Key].count))<<32 + uint64(len(rank))
			}
			tagged = append(tagged, Entry{rank[e.Key], e.Value})
		}
		if rest := span.insert(Gather(tagged), floor); rest[len(rest)-1].Key < floor {
			circuit := make([]int, len(rest))
			for k, e := range rest {
				circuit[k] = int(e.Key)
			}
			circuits = append(circuits, circuit)
		}
		if span.Work > *budget {
			break
		}
	}
	*budget -= span.Work
	return circuits
}

// Tally counts the vectors that hold a key. The sum of their places names the last one.
type Tally struct{ count, places int32 }

// WithoutLoners returns the places of the vectors that may be in a circuit, and how many of them hold each key. A
// vector with a key of its own is in none, and setting it aside can leave another one alone with a key.
func WithoutLoners[V ~[]E, E any](vectors []V, keyOf func(E) uint64) (places []int, tallies map[uint64]Tally) {
	tallies = map[uint64]Tally{}
	var lone []uint64
	count := func(i int, change int32) {
		for _, e := range vectors[i] {
			t := tallies[keyOf(e)]
			if tallies[keyOf(e)] = (Tally{t.count + change, t.places + change*int32(i)}); t.count+change == 1 {
				lone = append(lone, keyOf(e))
			}
		}
	}
	for i := range vectors {
		places = append(places, i)
		count(i, 1)
	}
	for ; len(lone) > 0; lone = lone[1:] {
		if t := tallies[lone[0]]; t.count == 1 {
			places[t.places] = -1
			count(int(t.places), -1)
		}
	}
	return slices.DeleteFunc(places, func(i int) bool { return i < 0 }), tallies
}
