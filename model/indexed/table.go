package indexed

import (
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/symbolic"
)

// largestLag is the furthest that a subscript lies from its index, as in t-2. A greater distance is taken for chance.
const largestLag = 2

// table builds a family from the columns of what its members have in each place.
type table struct {
	Family
	// columns holds the distinct columns of subscripts that vary. Until the end, Subscript.Index counts these.
	columns [][]string
	uses    []int
	place   map[string]int
}

func newTable(rows []int) *table {
	t := &table{place: map[string]int{}}
	for _, row := range rows {
		t.Members = append(t.Members, Member{Row: row})
	}
	return t
}

func (t *table) slot(s Slot) *symbolic.Expr {
	t.Slots = append(t.Slots, s)
	return symbolic.Var(len(t.Slots) - 1)
}

func (t *table) variable(around []string, indicesIn func(row int) []string) *symbolic.Expr {
	slot := Slot{Around: around}
	for k := range len(around) - 1 {
		column := make([]string, len(t.Members))
		for i, member := range t.Members {
			column[i] = indicesIn(member.Row)[k]
		}
		slot.Subscripts = append(slot.Subscripts, t.subscript(column))
	}
	return t.slot(slot)
}

func (t *table) subscript(column []string) Subscript {
	if !slices.ContainsFunc(column, func(index string) bool { return index != column[0] }) {
		return Subscript{Literal: column[0]}
	}
	key := strings.Join(column, "\n")
	if _, known := t.place[key]; !known {
		t.place[key], t.columns, t.uses = len(t.columns), append(t.columns, column), append(t.uses, 0)
	}
	t.uses[t.place[key]]++
	return Subscript{Index: t.place[key]}
}

// number returns a constant if all members agree on it, and else a slot for a datum.
func (t *table) number(valueIn func(row int) symbolic.Rat) *symbolic.Expr {
	differs := func(from func(Member) symbolic.Rat) bool {
		return slices.ContainsFunc(t.Members, func(m Member) bool { return !valueIn(m.Row).Equal(from(m)) })
	}
	if first := valueIn(t.Members[0].Row); !differs(func(Member) symbolic.Rat { return first }) {
		return symbolic.Const(first)
	}
	for datum := range t.Data {
		if !differs(func(m Member) symbolic.Rat { return m.Data[datum] }) {
			return t.slot(Slot{Datum: datum})
		}
	}
	for i, member := range t.Members {
		t.Members[i].Data = append(member.Data, valueIn(member.Row))
	}
	t.Data = append(t.Data, "c"+strconv.Itoa(len(t.Data)+1))
	return t.slot(Slot{Datum: len(t.Data) - 1})
}

// settleIndices makes an index of each column that is not another's with a lag, and points the subscripts to them.
func (t *table) settleIndices() {
	order := make([]int, len(t.columns))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return t.uses[b] - t.uses[a] })
	var indices []int // the columns that become indices
	base, lagged := make([]int, len(t.columns)), map[int]bool{}
	for _, c := range order {
		leads := func(index int) bool { return lag(t.columns[c], t.columns[index]) != 0 }
		if at := slices.IndexFunc(indices, leads); at >= 0 {
			base[c], lagged[indices[at]] = indices[at], true
		} else {
			base[c], indices = c, append(indices, c)
		}
	}
	slices.Sort(indices)
	for _, slot := range t.Slots {
		for k, subscript := range slot.Subscripts {
			if c := subscript.Index; subscript.Literal == "" {
				offset := lag(t.columns[c], t.columns[base[c]])
				slot.Subscripts[k] = Subscript{Index: slices.Index(indices, base[c]), Offset: offset}
			}
		}
	}
	for _, c := range indices {
		t.addIndex(t.columns[c], lagged[c])
	}
	if counts := t.repeats(); counts != nil {
		t.addIndex(counts, false)
	}
}

func (t *table) addIndex(column []string, isLagged bool) {
	letters := strings.Fields("i j k l m n p q r s")
	if isLagged {
		letters = append([]string{"t"}, letters...)
	}
	letters = append(letters, "i"+strconv.Itoa(len(t.Indices)+1))
	isFree := func(letter string) bool { return !slices.Contains(t.Indices, letter) }
	t.Indices = append(t.Indices, letters[slices.IndexFunc(letters, isFree)])
	for i := range t.Members {
		t.Members[i].At = append(t.Members[i].At, column[i])
	}
}

// repeats numbers the members that have the same indices, as the tangents of one curve do. It is nil if none have.
func (t *table) repeats() (counts []string) {
	seen := map[string]int{}
	for _, member := range t.Members {
		key := strings.Join(member.At, "\n")
		seen[key]++
		counts = append(counts, strconv.Itoa(seen[key]))
	}
	if len(seen) == len(t.Members) {
		return nil
	}
	return counts
}

// lag returns the small number by which a column exceeds an index in every member, or zero.
func lag(column, index []string) (lag int) {
	for i := range column {
		x, isNumber := whole(column[i])
		y, isNumberToo := whole(index[i])
		if !isNumber || !isNumberToo || x > y+largestLag || x < y-largestLag || i > 0 && x-y != lag {
			return 0
		}
		lag = x - y
	}
	return lag
}
