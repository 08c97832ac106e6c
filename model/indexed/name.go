package indexed

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
)

const indexPattern = `(?:'[^'\\]*'|"[^"\\]*"|[^'"\\,()\[\]]+)`

var (
	subscripts = regexp.MustCompile(`[\[(]` + indexPattern + `(?:, ?` + indexPattern + `)*[\])]`)
	oneIndex   = regexp.MustCompile(indexPattern)
)

// split takes a name such as unit[1].flow[a,2] apart into its indices and the text around them, of which there is one
// piece more.
func split(name string) (around, indices []string) {
	done := 0
	for _, group := range subscripts.FindAllStringIndex(name, -1) {
		inner := name[group[0]+1 : group[1]-1]
		for _, index := range oneIndex.FindAllStringIndex(inner, -1) {
			text := strings.TrimSpace(inner[index[0]:index[1]])
			if text == "" {
				continue
			}
			around = append(around, strings.TrimSpace(name[done:group[0]+1+index[0]]))
			indices, done = append(indices, text), group[0]+1+index[1]
		}
	}
	return append(around, name[done:]), indices
}

// whole returns the number that an index is, if it is written as numbers usually are.
func whole(index string) (int, bool) {
	n, err := strconv.Atoi(index)
	return n, err == nil && strconv.Itoa(n) == index
}

// compareIndices puts numbers in their own order, and before words.
func compareIndices(a, b string) int {
	x, isNumber := whole(a)
	y, isNumberToo := whole(b)
	switch {
	case isNumber && isNumberToo:
		return cmp.Compare(x, y)
	case isNumber:
		return -1
	case isNumberToo:
		return 1
	}
	return cmp.Compare(a, b)
}
