package indexed

import (
	"slices"
	"strings"

	"github.com/grcfind/grcfind/model"
)

// Array is some added variables that the rows use alike, as one variable over indices.
type Array struct {
	Name string
	// Variables holds their places in the vocabulary, and At the values of the indices for each.
	Variables []int
	At        [][]string
}

// Fresh makes an array's name from a stem. It may refuse the indices.
type Fresh func(stem string, at [][]string) (name string, ok bool)

// FlattenAdded gathers the added variables that have indices in their names, so that share[1].x[a] becomes
// share_x[1,a]. It changes their names in v.
func (v Vocabulary) FlattenAdded(fresh Fresh) (arrays []Array) {
	place := map[string]int{}
	for i := v.Own; i < len(v.Names); i++ {
		around, indices := split(v.Names[i])
		form := strings.Join(around, "")
		if _, known := place[form]; !known {
			place[form], arrays = len(arrays), append(arrays, Array{Name: form})
		}
		array := &arrays[place[form]]
		array.Variables, array.At = append(array.Variables, i), append(array.At, indices)
	}
	var named []Array
	for _, array := range arrays {
		var ok bool
		if len(array.At) > 1 {
			array.Name, ok = fresh(array.Name, array.At)
		}
		if ok {
			v.rename(array)
			named = append(named, array)
		}
	}
	return named
}

func (v Vocabulary) rename(array Array) {
	for i, variable := range array.Variables {
		v.Names[variable] = array.Name + "[" + strings.Join(array.At[i], ",") + "]"
	}
}

// IndexAdded gives added variables the indices of the rows that they are in, so that square, square_2 and square_3
// become square[1] to square[3]. It changes their names in v.
func (v Vocabulary) IndexAdded(rows []model.Constraint, fresh Fresh) []Array {
	unnamed := map[string]int{}
	for i := v.Own; i < len(v.Names); i++ {
		unnamed[v.Names[i]] = i
	}
	families := Gather(rows, v)
	slices.SortStableFunc(families, func(a, b Family) int { return len(b.Members) - len(a.Members) })
	var arrays []Array
	for _, f := range families {
		own, added := f.indicesByKind()
		for _, index := range added {
			names, at := f.determine(index, own)
			isNamed := func(name string) bool { _, ok := unnamed[name]; return !ok }
			if len(names) < 2 || slices.ContainsFunc(names, isNamed) {
				continue
			}
			name, ok := fresh(commonStem(names), at)
			if !ok {
				continue
			}
			array := Array{Name: name, At: at}
			for _, old := range names {
				array.Variables = append(array.Variables, unnamed[old])
				delete(unnamed, old)
			}
			v.rename(array)
			arrays = append(arrays, array)
		}
	}
	return arrays
}

// indicesByKind parts the indices of the model's own variables from those that stand for added variables.
func (f *Family) indicesByKind() (own, added []int) {
	for _, slot := range f.Slots {
		for _, s := range slot.Subscripts {
			if s.Literal == "" && slot.IsAdded() {
				added = append(added, s.Index)
			} else if s.Literal == "" {
				own = append(own, s.Index)
			}
		}
	}
	slices.Sort(own)
	return slices.Compact(own), added
}

// determine finds few of the own indices whose values go one to one with those of another index. It returns both.
func (f *Family) determine(index int, own []int) (names []string, at [][]string) {
	for i := len(own) - 1; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(own), i, i+1); f.isFunction(fewer, []int{index}) {
			own = fewer
		}
	}
	if !f.isFunction(own, []int{index}) || !f.isFunction([]int{index}, own) {
		return nil, nil
	}
	seen := map[string]bool{}
	members := slices.SortedStableFunc(slices.Values(f.Members), func(a, b Member) int {
		return slices.CompareFunc(a.values(own), b.values(own), compareIndices)
	})
	for _, member := range members {
		if name := member.At[index]; !seen[name] {
			seen[name], names, at = true, append(names, name), append(at, member.values(own))
		}
	}
	return names, at
}

func (m Member) values(indices []int) (values []string) {
	for _, index := range indices {
		values = append(values, m.At[index])
	}
	return values
}

// isFunction reports whether members that agree in some indices also agree in others.
func (f *Family) isFunction(from, to []int) bool {
	image := map[string][]string{}
	for _, member := range f.Members {
		key := strings.Join(member.values(from), "\n")
		if old, seen := image[key]; seen && !slices.Equal(old, member.values(to)) {
			return false
		}
		image[key] = member.values(to)
	}
	return true
}

func commonStem(names []string) string {
	first, last := []rune(slices.Min(names)), []rune(slices.Max(names))
	n := 0
	for n < min(len(first), len(last)) && first[n] == last[n] {
		n++
	}
	if stem := strings.TrimRight(string(first[:n]), "_0123456789"); stem != "" {
		return stem
	}
	return "added"
}
