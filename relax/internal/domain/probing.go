package domain

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/relax/internal/lifted"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// leastImplication is the share of its range that a column must lose in one case for that to be recorded.
	leastImplication = 0.05
	// mostImplications bounds those of one binary, and mostImplicationsInAll those of all.
	mostImplications, mostImplicationsInAll = 500, 1_000_000
)

// Implication gives the range of a column when a binary is 0, and when it is 1.
type Implication struct {
	Binary, Column lifted.Column
	Ranges         [2]span
}

// Implications holds what probing has found. It is not changed afterwards, so clones share it.
type Implications struct {
	All []Implication
	// ByColumn lists the places in All of each column's implications.
	ByColumn [][]int32
	box      []span // as probing left it
}

// IsOpenBinary reports whether a column can still be either 0 or 1, and nothing else.
func (d *Domain) IsOpenBinary(c lifted.Column) bool {
	return d.Graph.Columns[c].Integer && d.Box[c] == span{Hi: 1}
}

// Probe propagates both values of each of the binaries (Savelsbergh, 1994). The box shrinks to the hull of the two
// cases, and their differences are kept as implications. It returns the number of ranges that it narrowed.
func (d *Domain) Probe(ctx context.Context, binaries []lifted.Column, limit int64) (narrowed int) {
	found := &Implications{ByColumn: make([][]int32, len(d.Box))}
	grain := d.Grain
	defer func() { d.Grain, d.Implications, found.box = grain, found, slices.Clone(d.Box) }()
	var whole []span
	var cases [2][]span
	var empty [2]bool
	limit += d.Work.Spent
	for _, z := range binaries {
		if d.Grain = CoarseGrain; d.Work.Spent > limit || ctx.Err() != nil || !d.Propagate() {
			break
		}
		if !d.IsOpenBinary(z) {
			continue
		}
		d.Work.Add(len(d.Box), 4)
		whole = append(whole[:0], d.Box...)
		for value := range cases {
			d.Narrow(z, interval.Point(float64(value)), 0)
			empty[value], cases[value] = !d.Propagate(), append(cases[value][:0], d.Box...)
			d.Reset(whole, false)
		}
		if impossible := slices.Index(empty[:], true); impossible >= 0 {
			d.Empty = empty[1-impossible]
			d.Narrow(z, interval.Point(float64(1-impossible)), 0)
			narrowed++
			continue
		}
		narrowed += d.compareCases(z, cases, found)
	}
	d.Propagate()
	return narrowed
}

func (d *Domain) compareCases(z lifted.Column, cases [2][]span, found *Implications) (narrowed int) {
	first := len(found.All)
	for i, off := range cases[0] {
		c, on := lifted.Column(i), cases[1][i]
		if off == on && off == d.Box[c] || c == z {
			continue
		}
		hull := off.Hull(on)
		if d.Narrow(c, hull, CoarseGrain) {
			narrowed++
		}
		differs := func(a, b float64) bool {
			return interval.IsFinite(a-b) && max(a-b, b-a) > leastImplication*min(hull.Width(), max(a, -a, b, -b))
		}
		if d.Plan.Need[c] != 0 && (differs(off.Lo, on.Lo) || differs(off.Hi, on.Hi)) &&
			len(found.All) < min(first+mostImplications, mostImplicationsInAll) {
			found.ByColumn[c] = append(found.ByColumn[c], int32(len(found.All)))
			found.All = append(found.All, Implication{z, c, [2]span{off, on}})
		}
	}
	return narrowed
}

// Of returns the places of a column's implications.
func (im *Implications) Of(c lifted.Column) []int32 {
	if im == nil || int(c) >= len(im.ByColumn) {
		return nil
	}
	return im.ByColumn[c]
}

// Cases returns the ranges of a column when a binary is 0, and when it is 1.
func (im *Implications) Cases(c, binary lifted.Column) [2]span {
	if c == binary {
		return [2]span{{}, interval.Point(1)}
	}
	for _, at := range im.Of(c) {
		if im.All[at].Binary == binary {
			return im.All[at].Ranges
		}
	}
	if int(c) >= len(im.box) {
		return [2]span{interval.Entire(), interval.Entire()}
	}
	return [2]span{im.box[c], im.box[c]}
}

// Line returns the bound constant + slope*binary on the column, from above or from below, rounded outward.
func (im *Implication) Line(upper bool) (constant, slope float64) {
	if upper {
		return im.Ranges[0].Hi, interval.AddUp(im.Ranges[1].Hi, -im.Ranges[0].Hi)
	}
	return im.Ranges[0].Lo, interval.AddDown(im.Ranges[1].Lo, -im.Ranges[0].Lo)
}
