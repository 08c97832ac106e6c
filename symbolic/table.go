package symbolic

// Table is a map from atoms or monomials, whose numbers are dense. A missing entry is the zero value, and the zero
// Table is ready for use. It grows by pages, so one with a few large keys stays small.
type Table[K ~int32, V any] struct{ pages []*[pageSize]V }

const pageSize = 64

// Get returns the entry of a key.
func (t *Table[K, V]) Get(key K) (value V) {
	if page := uint(key) / pageSize; page < uint(len(t.pages)) && t.pages[page] != nil {
		return t.pages[page][uint(key)%pageSize]
	}
	return value
}

// At returns the place of a key's entry, which never moves.
func (t *Table[K, V]) At(key K) *V {
	page := int(key) / pageSize
	if page >= len(t.pages) {
		t.pages = append(t.pages, make([]*[pageSize]V, page+1-len(t.pages))...)
	}
	if t.pages[page] == nil {
		t.pages[page] = new([pageSize]V)
	}
	return &t.pages[page][uint(key)%pageSize]
}

// Push appends a value to the list of a key.
func Push[K ~int32, V any](t *Table[K, []V], key K, value V) {
	list := t.At(key)
	*list = append(*list, value)
}
