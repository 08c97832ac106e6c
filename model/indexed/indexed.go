// Package indexed gathers rows that differ only in their variables' indices and in their numbers, so that each such
// family can be shown, or written, once. It reads names, and so serves the display only.
package indexed

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
)

// Family is one row over some indices.
type Family struct {
	// Row is the common form. Its variables are places in Slots. If it is a range, Lower and Upper are its true sides.
	Row          model.Constraint
	Lower, Upper *symbolic.Expr
	Slots        []Slot
	// Indices names the indices, and Data the numbers that change with them.
	Indices, Data []string
	// Members are in the order of their indices, which tell them apart.
	Members []Member
}

// Member is one row of a family.
type Member struct {
	// Row is its place in the list that was gathered.
	Row int
	// At holds the value of each index, and Data that of each number.
	At   []string
	Data []symbolic.Rat
}

// Slot is a variable or a number in a family's row.
type Slot struct {
	// Around is the text of a variable's name around its Subscripts. A number has none, and is Family.Data[Datum].
	Around     []string
	Subscripts []Subscript
	Datum      int
}

// Subscript is Literal, unless that is empty. It is then the family's index numbered Index, plus Offset.
type Subscript struct {
	Literal       string
	Index, Offset int
}

// IsAdded reports whether the slot is a variable that the user's model lacks. Its one subscript is then its name.
func (s Slot) IsAdded() bool { return len(s.Around) == 2 && s.Around[0] == "" }

// Name spells a variable with the given names for the indices, and the given spelling of literals.
func (s Slot) Name(indices []string, literal func(string) string) string {
	var name strings.Builder
	for i, subscript := range s.Subscripts {
		name.WriteString(s.Around[i])
		if subscript.Literal != "" {
			name.WriteString(literal(subscript.Literal))
			continue
		}
		index := indices[subscript.Index]
		if subscript.Offset != 0 {
			index += fmt.Sprintf("%+d", subscript.Offset)
		}
		if strings.HasSuffix(s.Around[i], "_") {
			index = "{" + index + "}"
		}
		name.WriteString(index)
	}
	return name.String() + s.Around[len(s.Subscripts)]
}

// Names returns the slots' names for a reader, such as "level[t-1]" and "c1".
func (f *Family) Names() []string {
	names := make([]string, len(f.Slots))
	for i, slot := range f.Slots {
		if slot.Around == nil {
			names[i] = f.Data[slot.Datum]
		} else {
			names[i] = slot.Name(f.Indices, func(literal string) string { return literal })
		}
	}
	return names
}

// First returns the earliest place of a member in the list that was gathered.
func (f *Family) First() int {
	return slices.MinFunc(f.Members, func(a, b Member) int { return a.Row - b.Row }).Row
}

// FormatWith returns the common form, with the given printer for its sides.
func (f *Family) FormatWith(format func(*symbolic.Expr) string) string {
	if f.Lower == nil {
		return f.Row.FormatWith(format)
	}
	return format(f.Lower) + " <= " + format(f.Row.Body) + " <= " + format(f.Upper)
}

// Axis is the values that one index takes, in order.
type Axis []string

// Run returns the ends of an axis that holds every whole number between them.
func (a Axis) Run() (first, last int, ok bool) {
	first, _ = whole(a[0])
	for i, value := range a {
		if value != strconv.Itoa(first+i) {
			return 0, 0, false
		}
	}
	return first, first + len(a) - 1, true
}

// Axes returns the values of each index if the family has a member for every combination of them, and else nil.
func (f *Family) Axes() []Axis { return AxesOf(f.Keys()) }

// Keys returns the values of the indices for each member.
func (f *Family) Keys() (keys [][]string) {
	for _, member := range f.Members {
		keys = append(keys, member.At)
	}
	return keys
}

// AxesOf is [Family.Axes] for distinct keys.
func AxesOf(keys [][]string) (axes []Axis) {
	combinations := 1
	for k := range keys[0] {
		var axis Axis
		for _, key := range keys {
			axis = append(axis, key[k])
		}
		slices.SortFunc(axis, compareIndices)
		axes = append(axes, slices.Compact(axis))
		if combinations *= len(axes[k]); combinations > len(keys) {
			return nil
		}
	}
	return axes
}

// Gather returns the families of the rows, in the order of their first rows. A row like no other is a family of one.
func Gather(rows []model.Constraint, v Vocabulary) []Family {
	var alike [][]int
	r := reader{v, map[int]node{}}
	bodies, place := make([]*node, len(rows)), map[string]int{}
	for i, row := range rows {
		if row.Body.Op != symbolic.OpSub {
			row.Body = withCoefficient(row.Body)
		}
		bodies[i] = r.node(row.Body)
		shape := fmt.Sprint(row.Lower.Finite, row.Upper.Finite, row.IsEquality(), bodies[i].shape)
		if _, known := place[shape]; !known {
			place[shape], alike = len(alike), append(alike, nil)
		}
		alike[place[shape]] = append(alike[place[shape]], i)
	}
	families := make([]Family, len(alike))
	for i, places := range alike {
		families[i] = generalise(rows, bodies, places)
	}
	return families
}

// generalise returns the least general form of which each of the rows at places is an instance: what is the same in
// all stays, and what differs in the same way gets the same symbol. This is Plotkin's anti-unification.
func generalise(rows []model.Constraint, bodies []*node, places []int) Family {
	t := newTable(places)
	first, leaves := bodies[places[0]], map[*node]*symbolic.Expr{}
	place := map[*node]int{}
	for k, leaf := range first.leaves {
		place[leaf] = k
	}
	for _, leaf := range first.leavesAsWritten() { // so that the symbols appear in their order
		k := place[leaf]
		if leaf.Op == symbolic.OpVar {
			leaves[leaf] = t.variable(leaf.around, func(row int) []string { return bodies[row].leaves[k].indices })
			continue
		}
		leaves[leaf] = t.number(func(row int) symbolic.Rat { return bodies[row].leaves[k].Value.Abs() })
		if leaf.Value.Sign() < 0 {
			leaves[leaf] = symbolic.Neg(leaves[leaf])
		}
	}
	row := rows[places[0]]
	row.Body = first.rebuilt(leaves)
	lower := t.number(func(i int) symbolic.Rat { return rows[i].Lower.Value })
	upper := t.number(func(i int) symbolic.Rat { return rows[i].Upper.Value })
	zero := model.At(symbolic.Int(0))
	switch {
	case row.IsRange():
		t.Lower, t.Upper = lower, upper
	case row.Lower.Finite && lower.Op != symbolic.OpConst:
		row.Body, row.Lower, row.Upper.Value = symbolic.Sub(row.Body, lower), zero, zero.Value
	case row.Upper.Finite && upper.Op != symbolic.OpConst:
		row.Body, row.Upper = symbolic.Sub(row.Body, upper), zero
	}
	t.Row = row
	t.settleIndices()
	slices.SortStableFunc(t.Members, func(a, b Member) int { return slices.CompareFunc(a.At, b.At, compareIndices) })
	return t.Family
}
