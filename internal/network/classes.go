package network

import "github.com/grcfind/grcfind/symbolic"

// classes is a union-find structure that also keeps the ratio between the scales of any two members of a class.
type classes[K comparable] map[K]link[K]

type link[K comparable] struct {
	parent K
	scale  symbolic.Rat // relative to the parent
}

// find returns the representative of k's class, and k's scale relative to it.
func (c classes[K]) find(k K) (K, symbolic.Rat) {
	l, linked := c[k]
	if !linked {
		return k, plusOne
	}
	root, scale := c.find(l.parent)
	c[k] = link[K]{root, scale.Mul(l.scale)}
	return root, c[k].scale
}

func (c classes[K]) root(k K) K {
	root, _ := c.find(k)
	return root
}

// join makes a's scale the given multiple of b's, unless they are in one class already.
func (c classes[K]) join(a, b K, multiple symbolic.Rat) {
	rootA, scaleA := c.find(a)
	if rootB, scaleB := c.find(b); rootA != rootB {
		c[rootA] = link[K]{rootB, multiple.Mul(scaleB).Quo(scaleA)}
	}
}

// members groups some keys by class, in order of appearance.
func (c classes[K]) members(keys []K) (groups [][]K) {
	place := map[K]int{}
	for _, k := range keys {
		if _, found := place[c.root(k)]; !found {
			place[c.root(k)], groups = len(groups), append(groups, nil)
		}
		groups[place[c.root(k)]] = append(groups[place[c.root(k)]], k)
	}
	return groups
}
