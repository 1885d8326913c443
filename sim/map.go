package sim

import (
	"iter"

	"github.com/twemu/twemu/internal/engine/containers"
)

// Map holds a value for each of any number of keys. It is a container, as [List] describes.
type Map[K comparable, V any] struct{ entries *containers.Dictionary[K, V] }

// Len returns the number of keys.
func (m Map[K, V]) Len() int { return m.entries.Len() }

// Get returns the value of a key, or the zero value and false.
func (m Map[K, V]) Get(key K) (value V, found bool) {
	if v := m.entries.Get(key); v != nil {
		return *v, true
	}
	return value, false
}

// All visits the keys in the order in which they were added. The loop may delete any.
func (m Map[K, V]) All() iter.Seq2[K, V] { return m.entries.All() }

// Edit returns the value of a key, to be changed in place until the handler returns.
// It adds an absent key, with the zero value.
func (m *Map[K, V]) Edit(c Handler, key K) *V {
	a, lp := c.access()
	if m.entries == nil {
		m.entries = containers.NewDictionary[K, V](a, lp)
	}
	m.entries.CheckOwner(lp)
	return m.entries.Edit(a, key)
}

// Set gives a key a value.
func (m *Map[K, V]) Set(c Handler, key K, value V) { *m.Edit(c, key) = value }

// Delete removes a key, and reports whether it was there.
func (m *Map[K, V]) Delete(c Handler, key K) bool {
	if m.entries == nil {
		return false
	}
	a, lp := c.access()
	m.entries.CheckOwner(lp)
	return m.entries.Delete(a, key)
}

// Clear removes all keys at once.
func (m *Map[K, V]) Clear() { m.entries = nil }
