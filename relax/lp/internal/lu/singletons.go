package lu

import (
	"math"

	"github.com/grcfind/grcfind/internal/buffer"
)

// singletonThreshold is the least ratio of a row singleton to its column's other entries. Such a pivot changes no
// other column, so it can be far smaller than a pivot of the kernel.
const singletonThreshold = 1e-4

// pattern lists, for each row without a slot, the columns that had no slot after the unit columns took theirs.
type pattern struct{ start, columns, counts []int32 }

func (p *pattern) row(i int32) []int32 { return p.columns[p.start[i]:p.start[i+1]] }

// pivotUnitColumns pivots on the columns of one entry, in the order given.
func (f *Factor) pivotUnitColumns(columns [][]Entry) {
	for c, column := range columns {
		if len(column) == 1 && f.slotOfRow[column[0].Index] == unpivoted && math.Abs(column[0].Value) >= smallestPivot {
			f.pivot(column[0].Index, int32(c), column[0].Value)
		}
	}
}

// pivotSingletons peels off the triangular part of the matrix, which needs no arithmetic and makes no fill.
func (f *Factor) pivotSingletons(columns [][]Entry) {
	f.buildPattern(columns)
	f.pivotColumnSingletons(columns)
	f.pivotRowSingletons(columns)
}

func (f *Factor) buildPattern(columns [][]Entry) {
	p := &f.pattern
	f.counts = buffer.Zeroed(f.counts, len(columns))
	p.counts = buffer.Zeroed(p.counts, f.size)
	for c, column := range columns {
		if f.pivoted[c] {
			continue
		}
		for _, e := range column {
			if f.slotOfRow[e.Index] == unpivoted {
				p.counts[e.Index]++
				f.counts[c]++
			}
		}
	}
	p.start = buffer.Zeroed(p.start, f.size+1)
	total := int32(0)
	for i, count := range p.counts {
		p.start[i+1] = total
		total += count
	}
	p.columns = buffer.Zeroed(p.columns, int(total))
	for c, column := range columns {
		if f.counts[c] == 0 {
			continue
		}
		for _, e := range column {
			if f.slotOfRow[e.Index] == unpivoted {
				p.columns[p.start[e.Index+1]] = int32(c)
				p.start[e.Index+1]++
			}
		}
	}
}

// singles returns the places that have a count of one, in the memory of the stack.
func (f *Factor) singles(counts []int32) []int32 {
	queue := f.stack[:0]
	for i, count := range counts {
		if count == 1 {
			queue = append(queue, int32(i))
		}
	}
	return queue
}

func (f *Factor) pivotColumnSingletons(columns [][]Entry) {
	queue := f.singles(f.counts)
	for next := 0; next < len(queue); next++ {
		c := queue[next]
		for _, e := range columns[c] {
			if f.slotOfRow[e.Index] != unpivoted || math.Abs(e.Value) < smallestPivot {
				continue
			}
			f.pivot(e.Index, c, e.Value)
			for _, other := range f.pattern.row(e.Index) {
				if f.counts[other]--; f.counts[other] == 1 {
					queue = append(queue, other)
				}
			}
			break
		}
	}
	f.stack = queue
}

func (f *Factor) pivotRowSingletons(columns [][]Entry) {
	p := &f.pattern
	queue := f.singles(p.counts)
	for next := 0; next < len(queue); next++ {
		row := queue[next]
		if f.slotOfRow[row] != unpivoted {
			continue
		}
		for _, c := range p.row(row) {
			if !f.pivoted[c] {
				queue = f.pivotRowSingleton(row, c, columns[c], queue)
				break
			}
		}
	}
	f.stack = queue
}

// pivotRowSingleton pivots if that is stable, and appends to the queue the rows that become singletons.
func (f *Factor) pivotRowSingleton(row, c int32, column []Entry, queue []int32) []int32 {
	value, least := 0.0, smallestPivot
	for _, e := range column {
		if e.Index == row {
			value = e.Value
		} else if size := singletonThreshold * math.Abs(e.Value); size > least && f.slotOfRow[e.Index] == unpivoted {
			least = size
		}
	}
	if math.Abs(value) < least {
		return queue
	}
	for _, e := range column {
		if e.Index != row && f.slotOfRow[e.Index] == unpivoted {
			f.lower.add(Entry{e.Index, e.Value / value})
			if f.pattern.counts[e.Index]--; f.pattern.counts[e.Index] == 1 {
				queue = append(queue, e.Index)
			}
		}
	}
	f.pivot(row, c, value)
	return queue
}
