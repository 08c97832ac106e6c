package view

// table is a map from atoms or monomials, whose numbers are dense. A missing entry is the zero value.
type table[K ~int32, V any] struct{ entries []V }

func (t *table[K, V]) get(key K) (value V) {
	if int(key) < len(t.entries) {
		return t.entries[key]
	}
	return value
}

func (t *table[K, V]) at(key K) *V {
	if missing := int(key) + 1 - len(t.entries); missing > 0 {
		t.entries = append(t.entries, make([]V, missing)...)
	}
	return &t.entries[key]
}

func push[K ~int32, V any](t *table[K, []V], key K, value V) {
	list := t.at(key)
	*list = append(*list, value)
}
