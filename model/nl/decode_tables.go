package nl

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/internal/source"
)

// The first field of a line of bounds.
const (
	kindRange      = '0'
	kindUpper      = '1'
	kindLower      = '2'
	kindFree       = '3'
	kindEqual      = '4'
	kindComplement = '5'
)

// readTable reads one of the segments that a file has at most once.
func (d *decoder) readTable(letter byte) {
	d.mark(segment{letter: letter})
	switch letter {
	case 'b':
		d.endLine()
		for i := 0; i < d.variables && d.Err == nil; i++ {
			d.vars[i].Lower, d.vars[i].Upper = d.readBounds(d.letter(), source.Side.Read)
		}
	case 'r':
		d.endLine()
		for i := 0; i < d.rows && d.Err == nil; i++ {
			d.readRowBounds(i)
		}
	case 'x':
		for _, start := range d.readEntries(d.count(), d.variables, true) {
			if math.IsInf(start.value, 0) {
				d.fail("the start value of variable %d is infinite", start.index)
			}
			d.vars[start.index].Start = new(start.value)
		}
	case 'd':
		d.extras.duals = d.readEntries(d.count(), d.rows, true)
	case 'k', 'K': // column counts, which the J segments imply
		count := d.count()
		for d.endLine(); count > 0 && d.Err == nil; count-- {
			d.integer()
			d.endLine()
		}
	default:
		d.fail("expected a segment, found %q", letter)
	}
}

func (d *decoder) readBounds(
	kind byte, read func(source.Side, string) (model.Bound, error),
) (lower, upper model.Bound) {
	bound := func(side source.Side) model.Bound {
		b, err := read(side, d.numeral())
		d.check(err)
		return b
	}
	switch kind {
	case kindRange:
		lower, upper = bound(source.Lower), bound(source.Upper)
	case kindUpper:
		upper = bound(source.Upper)
	case kindLower:
		lower = bound(source.Lower)
	case kindEqual:
		lower = model.At(d.number())
		upper = lower
	case kindFree:
	default:
		d.fail("expected a kind of bound, found %q", kind)
	}
	d.endLine()
	return lower, upper
}

func (d *decoder) readRowBounds(i int) {
	kind := d.letter()
	if kind != kindComplement {
		d.constraints[i].Lower, d.constraints[i].Upper = d.readBounds(kind, source.Side.ReadExact)
		return
	}
	c := complement{flags: d.integer(), variable: d.integer() - 1}
	if c.variable < 0 || c.variable >= d.variables {
		d.fail("the row complements variable %d of %d", c.variable+1, d.variables)
	}
	d.extras.complements[i] = c
	d.endLine()
}

func (d *decoder) readEntries(count, limit int, isReal bool) (entries []entry) {
	for d.endLine(); count > 0; count-- {
		e := entry{index: d.index("item", limit)}
		if isReal || d.order == nil {
			e.value = d.float()
		} else {
			e.value = float64(d.integer())
		}
		if d.endLine(); d.Err != nil {
			return nil
		}
		entries = append(entries, e)
	}
	return entries
}

func (d *decoder) readSuffix() {
	s := suffix{kind: d.integer()}
	count := d.count()
	s.name = d.name()
	d.mark(segment{'S', s.kind & onMask, s.name})
	limits := [...]int{d.variables, d.rows + d.logical, d.objectives, 1}
	s.entries = d.readEntries(count, limits[s.kind&onMask], s.kind&realValued != 0)
	if slices.ContainsFunc(s.entries, func(e entry) bool { return e.value != float64(int32(e.value)) }) {
		s.kind |= realValued // Pyomo declares the weights of an SOS set whole, whatever they are
	}
	d.extras.suffixes = append(d.extras.suffixes, s)
}
