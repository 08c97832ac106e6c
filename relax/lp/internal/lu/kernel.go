package lu

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/buffer"
)

const (
	// pivotThreshold is the least ratio of a pivot to the largest entry of its column.
	pivotThreshold = 0.1
	// searchLimit is how many rows and columns the Markowitz search compares.
	searchLimit = 4
	// cancellation is the share of its operands below which a difference is rounding noise.
	cancellation = 4e-16
	// workBetweenStops is the number of entries touched between two calls of stop: about a millisecond.
	workBetweenStops = 1 << 18
)

// kernel is what remains of the matrix after the singletons: values by columns, and the pattern by rows.
type kernel struct {
	columns              []kernelColumn
	rows                 [][]int32
	columnRank, rowRank  buckets
	multiplier           []float64 // the pivot column over the pivot, by row
	seen                 []int     // for each row, the last stamp at which a column had it
	stamp, work, pending int
}

type kernelColumn struct {
	active  []Entry // by row
	upper   []Entry // by slot
	largest float64 // of active; negative when unknown
}

// buckets keeps items in doubly linked lists by their count.
type buckets struct{ first, next, previous []int32 }

func (b *buckets) reset(items, largest int) {
	b.first = buffer.Zeroed(b.first, largest+1)
	b.next = buffer.Zeroed(b.next, items)
	b.previous = buffer.Zeroed(b.previous, items)
	for i := range b.first {
		b.first[i] = -1
	}
}

// insert files an item. The head of a list stores -1-count as its predecessor.
func (b *buckets) insert(item int32, count int) {
	head := b.first[count]
	b.next[item], b.previous[item], b.first[count] = head, int32(-1-count), item
	if head >= 0 {
		b.previous[head] = item
	}
}

func (b *buckets) remove(item int32) {
	next, previous := b.next[item], b.previous[item]
	if previous < 0 {
		b.first[-1-previous] = next
	} else {
		b.next[previous] = next
	}
	if next >= 0 {
		b.previous[next] = previous
	}
}

// pivotKernel eliminates with Markowitz's rule until no acceptable pivot is left.
func (f *Factor) pivotKernel(columns [][]Entry, stop func() bool) bool {
	if len(f.source) == f.size {
		return true
	}
	k := &f.kernel
	f.loadKernel(columns)
	for nextStop := workBetweenStops; k.pending > 0 && len(f.source) < f.size; {
		row, column := k.search()
		if column < 0 {
			break
		}
		f.eliminate(row, column)
		if k.work > nextStop {
			if nextStop = k.work + workBetweenStops; stop() {
				return false
			}
		}
	}
	return true
}

// extended returns s with a length of at least n, keeping what its items hold.
func extended[T any](s []T, n int) []T {
	if n <= len(s) {
		return s
	}
	return slices.Grow(s, n-len(s))[:n]
}

func (f *Factor) loadKernel(columns [][]Entry) {
	k := &f.kernel
	k.columns, k.rows = extended(k.columns, len(columns)), extended(k.rows, f.size)
	k.multiplier, k.seen = buffer.Zeroed(k.multiplier, f.size), extended(k.seen, f.size)
	largest := max(f.size, len(columns))
	k.columnRank.reset(len(columns), largest)
	k.rowRank.reset(f.size, largest)
	for i := range f.size {
		k.rows[i] = k.rows[i][:0]
	}
	k.pending = 0
	for c, given := range columns {
		if f.pivoted[c] {
			continue
		}
		column := &k.columns[c]
		column.active, column.upper, column.largest = column.active[:0], column.upper[:0], -1
		for _, e := range given {
			if f.slotOfRow[e.Index] == unpivoted {
				column.active = append(column.active, e)
				k.rows[e.Index] = append(k.rows[e.Index], int32(c))
			}
		}
		k.columnRank.insert(int32(c), len(column.active))
		k.pending++
	}
	for i, slot := range f.slotOfRow {
		if slot == unpivoted {
			k.rowRank.insert(int32(i), len(k.rows[i]))
		}
	}
}

// leastPivot returns the smallest magnitude that may be a pivot in this column.
func (c *kernelColumn) leastPivot() float64 {
	if c.largest < 0 {
		for _, e := range c.active {
			if size := math.Abs(e.Value); size > c.largest {
				c.largest = size
			}
		}
	}
	if least := pivotThreshold * c.largest; least > smallestPivot {
		return least
	}
	return smallestPivot
}

func (c *kernelColumn) find(row int32) int {
	i := 0
	for c.active[i].Index != row {
		i++
	}
	return i
}

// take removes and returns the entry in a row.
func (c *kernelColumn) take(row int32) float64 {
	i, last := c.find(row), len(c.active)-1
	value := c.active[i].Value
	c.active[i] = c.active[last]
	c.active, c.largest = c.active[:last], -1
	return value
}

// search returns a stable pivot of little fill among the shortest rows and columns, or -1, -1.
func (k *kernel) search() (row, column int32) {
	row, column = -1, -1
	best, searched := math.MaxInt, 0
	enough := func(count int) bool {
		searched++
		return column >= 0 && (searched >= searchLimit || best <= (count-1)*(count-1))
	}
	for count := 1; count < len(k.columnRank.first); count++ {
		for c := k.columnRank.first[count]; c >= 0; c = k.columnRank.next[c] {
			least := k.columns[c].leastPivot()
			for _, e := range k.columns[c].active {
				if fill := (count - 1) * (len(k.rows[e.Index]) - 1); fill < best && math.Abs(e.Value) >= least {
					row, column, best = e.Index, c, fill
				}
			}
			if enough(count) {
				return row, column
			}
		}
		for i := k.rowRank.first[count]; i >= 0; i = k.rowRank.next[i] {
			for _, c := range k.rows[i] {
				candidate := &k.columns[c]
				fill := (count - 1) * (len(candidate.active) - 1)
				if fill < best && math.Abs(candidate.active[candidate.find(i)].Value) >= candidate.leastPivot() {
					row, column, best = i, c, fill
				}
			}
			if enough(count) {
				return row, column
			}
		}
	}
	return row, column
}

func (k *kernel) unlist(row, column int32) {
	list := k.rows[row]
	list[slices.Index(list, column)] = list[len(list)-1]
	k.rows[row] = list[:len(list)-1]
}

func (f *Factor) eliminate(row, column int32) {
	k := &f.kernel
	k.columnRank.remove(column)
	k.rowRank.remove(row)
	k.pending--
	value := k.columns[column].take(row)
	first := len(f.lower.entries)
	for _, e := range k.columns[column].active {
		k.unlist(e.Index, column)
		if m := e.Value / value; m != 0 {
			f.lower.add(Entry{e.Index, m})
			k.multiplier[e.Index] = m
		}
	}
	multipliers, slot := f.lower.entries[first:], int32(len(f.source))
	f.pivot(row, column, value)
	for _, c := range k.rows[row] {
		if c == column {
			continue
		}
		other := &k.columns[c]
		if top := other.take(row); top != 0 {
			other.upper = append(other.upper, Entry{slot, top})
			k.subtract(c, top, multipliers)
		}
		k.columnRank.remove(c)
		k.columnRank.insert(c, len(other.active))
	}
	for _, e := range k.columns[column].active {
		k.multiplier[e.Index] = 0
		k.rowRank.remove(e.Index)
		k.rowRank.insert(e.Index, len(k.rows[e.Index]))
	}
}

// subtract takes top times the multipliers from column c. An entry that cancels stays, as an exact zero.
func (k *kernel) subtract(c int32, top float64, multipliers []Entry) {
	active, missing := k.columns[c].active, len(multipliers)
	k.work += len(active) + missing
	if missing == 0 {
		return
	}
	k.stamp++
	for i := range active {
		e := &active[i]
		if m := k.multiplier[e.Index]; m != 0 {
			value := e.Value - top*m
			if math.Abs(value) <= cancellation*math.Abs(e.Value) {
				value = 0
			}
			e.Value, k.seen[e.Index] = value, k.stamp
			missing--
		}
	}
	if missing == 0 {
		return
	}
	for _, m := range multipliers {
		if k.seen[m.Index] != k.stamp {
			active = append(active, Entry{m.Index, -top * m.Value})
			k.rows[m.Index] = append(k.rows[m.Index], c)
		}
	}
	k.columns[c].active = active
}
