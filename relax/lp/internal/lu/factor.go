package lu

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/buffer"
)

// Entry is one nonzero of a sparse vector.
type Entry struct {
	Index int32
	Value float64
}

// MaxUpdates is the most updates that one factorisation takes.
const MaxUpdates = 512

// smallestPivot is the magnitude below which a column counts as dependent. Columns should have a norm near 1.
const smallestPivot = 1e-13

// overheadPerEntry is the cost of factorising, for each pivot and entry, in entries of a solve.
const overheadPerEntry = 8

// unpivoted marks a row or column that has no slot yet.
const unpivoted = math.MaxInt32

// span locates a list in a pool. The list may grow up to limit.
type span struct{ start, end, limit int32 }

// Factor holds the factors of one matrix. The zero value is ready for Factorize, and keeps its memory between uses.
type Factor struct {
	size      int
	slotOfRow []int32
	rowOfSlot []int32
	source    []int32   // for each slot, its place in the columns given to Factorize, or -1
	inverse   []float64 // for each slot, 1/pivot, or 0 once retired

	lower, lowerRows lists // L without its unit diagonal, by columns and by rows
	upper            lists // U without its diagonal, by columns
	upperRows        []span
	upperPool        []Entry
	etas             lists   // update u makes slot size+u this combination of earlier slots
	retired          []int32 // the slot that each update retired

	spike, unitRow []Entry // the partial solves that Update needs
	work           []float64
	marks          []uint64

	fresh, effort int // the entries of the factors before any update, and the work of making them
	waste         float64

	pivoted []bool // for each given column
	counts  []int32
	stack   []int32
	pattern pattern
	kernel  kernel
}

// lists is a sequence of sparse vectors in one array.
type lists struct {
	start   []int32
	entries []Entry
}

func (l *lists) reset()             { l.start, l.entries = append(l.start[:0], 0), l.entries[:0] }
func (l *lists) add(e Entry)        { l.entries = append(l.entries, e) }
func (l *lists) finish()            { l.start = append(l.start, int32(len(l.entries))) }
func (l *lists) list(i int) []Entry { return l.entries[l.start[i]:l.start[i+1]] }

// Factorize factorises the matrix of the given size that has these columns, of which there may be any number.
// It leaves out dependent columns and completes the rest with unit vectors; Source tells what each slot holds.
// It calls stop now and then, and returns false, with no usable factors, as soon as that is true.
func (f *Factor) Factorize(size int, columns [][]Entry, stop func() bool) bool {
	f.reset(size, len(columns))
	f.pivotUnitColumns(columns)
	f.pivotSingletons(columns)
	kernelStart := len(f.source)
	if !f.pivotKernel(columns, stop) {
		return false
	}
	for row, slot := range f.slotOfRow {
		if slot == unpivoted {
			f.pivot(int32(row), -1, 1)
		}
	}
	f.gatherUpper(columns, kernelStart)
	f.transposeUpper()
	f.transposeLower()
	f.fresh = len(f.upper.entries)
	f.effort = overheadPerEntry*(size+f.fresh+len(f.lower.entries)) + f.kernel.work
	return true
}

// Source returns the place, among the columns given to Factorize, of the one in a slot below the size. If the slot
// was filled with a unit vector instead, the column is -1 and row is where that vector has its 1.
func (f *Factor) Source(slot int) (column, row int) {
	return int(f.source[slot]), int(f.rowOfSlot[slot])
}

// Updates counts the updates since Factorize.
func (f *Factor) Updates() int { return len(f.retired) }

// Effort estimates the cost of the last Factorize, in entries of a solve.
func (f *Factor) Effort() int { return f.effort }

// Waste estimates, in the same unit, what the solves since then have spent on entries that came from updates.
func (f *Factor) Waste() float64 { return f.waste }

func (f *Factor) reset(size, columns int) {
	f.size, f.waste, f.kernel.work = size, 0, 0
	f.slotOfRow = buffer.Zeroed(f.slotOfRow, size)
	for i := range f.slotOfRow {
		f.slotOfRow[i] = unpivoted
	}
	f.rowOfSlot, f.source, f.inverse, f.retired = f.rowOfSlot[:0], f.source[:0], f.inverse[:0], f.retired[:0]
	f.lower.reset()
	f.upper.reset()
	f.etas.reset()
	f.pivoted = buffer.Zeroed(f.pivoted, columns)
	f.work = buffer.Zeroed(f.work, size+MaxUpdates)
	f.marks = buffer.Zeroed(f.marks, (size+MaxUpdates)/64+1)
}

// pivot gives the next slot to a row and column. The entries added to lower since the last pivot are its multipliers.
func (f *Factor) pivot(row, column int32, value float64) {
	f.slotOfRow[row] = int32(len(f.source))
	f.rowOfSlot = append(f.rowOfSlot, row)
	f.source = append(f.source, column)
	f.inverse = append(f.inverse, 1/value)
	f.lower.finish()
	if column >= 0 {
		f.pivoted[column] = true
	}
}

// gatherUpper builds U by columns. Rows pivoted before the kernel still have their original entries.
func (f *Factor) gatherUpper(columns [][]Entry, kernelStart int) {
	for slot, c := range f.source {
		if c >= 0 {
			before := int32(min(slot, kernelStart))
			for _, e := range columns[c] {
				if s := f.slotOfRow[e.Index]; s < before {
					f.upper.add(Entry{s, e.Value})
				}
			}
			if slot >= kernelStart {
				f.upper.entries = append(f.upper.entries, f.kernel.columns[c].upper...)
			}
		}
		f.upper.finish()
	}
}

func (f *Factor) transposeUpper() {
	rows := buffer.Zeroed(f.upperRows, f.size)
	for _, e := range f.upper.entries {
		rows[e.Index].limit++
	}
	total := int32(0)
	for i, r := range rows {
		rows[i] = span{total, total, total + r.limit}
		total += r.limit
	}
	pool := slices.Grow(f.upperPool[:0], int(total))[:total]
	for slot := range f.size {
		for _, e := range f.upper.list(slot) {
			r := &rows[e.Index]
			pool[r.end] = Entry{int32(slot), e.Value}
			r.end++
		}
	}
	f.upperRows, f.upperPool = rows, pool
}

// transposeLower renames the rows of L to slots and builds its copy by rows.
func (f *Factor) transposeLower() {
	start := buffer.Zeroed(f.lowerRows.start, f.size+2)
	for i := range f.lower.entries {
		e := &f.lower.entries[i]
		e.Index = f.slotOfRow[e.Index]
		start[e.Index+2]++
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	entries := slices.Grow(f.lowerRows.entries[:0], len(f.lower.entries))[:len(f.lower.entries)]
	for slot := range f.size {
		for _, e := range f.lower.list(slot) {
			entries[start[e.Index+1]] = Entry{int32(slot), e.Value}
			start[e.Index+1]++
		}
	}
	f.lowerRows = lists{start, entries}
}
