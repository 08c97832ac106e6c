// Package priority holds a typed priority queue.
package priority

import "container/heap"

// Item is what a queue can order.
type Item[T any] interface{ Before(other T) bool }

// Queue is a binary heap. It grows and shrinks by heap.Fix alone, which boxes no item. The zero value is empty.
type Queue[T Item[T]] []T

// Push adds an item.
func (q *Queue[T]) Push(item T) {
	*q = append(*q, item)
	heap.Fix((*order[T])(q), len(*q)-1)
}

// Pop removes and returns the item that is before all others.
func (q *Queue[T]) Pop() T {
	first, last := (*q)[0], len(*q)-1
	(*q)[0], *q = (*q)[last], (*q)[:last]
	heap.Fix((*order[T])(q), 0)
	return first
}

type order[T Item[T]] []T

func (o order[T]) Len() int           { return len(o) }
func (o order[T]) Less(i, j int) bool { return o[i].Before(o[j]) }
func (o order[T]) Swap(i, j int)      { o[i], o[j] = o[j], o[i] }
func (order[T]) Push(any)             {}
func (order[T]) Pop() any             { return nil }
