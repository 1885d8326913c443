package containers

import (
	"fmt"
	"iter"
	"reflect"
	"unsafe"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Dictionary is a hash table whose entries are chained in the order of their insertion.
type Dictionary[K comparable, V any] struct {
	header
	index map[K]*node[K, V]
	ends  node[K, V] // its next is the oldest entry, and its previous the newest
	log   deque[dictionaryChange[K, V]]

	// Emulated, the index has so many slots at slotsAddr.
	slotsAddr platform.Addr
	slots     int
	misses    uint64
}

// Entry is a key with its value.
type Entry[K, V any] struct {
	Key   K
	Value V
}

// node keeps its links when it is removed, so that undoing can put it back, and a loop over all can go on from it.
type node[K, V any] struct {
	Entry[K, V]
	previous, next *node[K, V]
	addr           platform.Addr
	removed        bool
}

type dictionaryChange[K, V any] struct {
	node *node[K, V]
	old  V
	op   op
}

const slotSize, linksSize = 16, 16

// NewDictionary returns an empty dictionary of an LP.
func NewDictionary[K comparable, V any](a *Access, lp int32) *Dictionary[K, V] {
	d := &Dictionary[K, V]{header: newHeader(a, lp, headerSize), index: map[K]*node[K, V]{}}
	d.ends.previous, d.ends.next, d.ends.addr = &d.ends, &d.ends, d.addr
	return d
}

// Len returns the number of entries, which is zero for nil.
func (d *Dictionary[K, V]) Len() int {
	if d == nil {
		return 0
	}
	return len(d.index)
}

func (d *Dictionary[K, V]) find(key K, mode platform.Mode) *node[K, V] {
	n := d.index[key]
	if d.trail != nil {
		d.chargeLookup(n, mode)
	}
	return n
}

// chargeLookup takes the slot of an entry from its address, and has absent keys fall anywhere.
func (d *Dictionary[K, V]) chargeLookup(n *node[K, V], mode platform.Mode) {
	m := d.memory()
	if m == nil {
		return
	}
	m.Touch(d.addr, headerSize, platform.Read)
	if d.slots <= len(d.index) {
		d.slots = max(2*d.slots, 8)
		d.slotsAddr = m.Allocate(units.Bytes(d.slots) * slotSize)
		m.Stream(d.slotsAddr, units.Bytes(d.slots)*slotSize, platform.Write)
	}
	hash := d.misses
	if n == nil {
		d.misses++
	} else {
		hash = uint64(n.addr)
		m.Touch(n.addr, linksSize+sizeOf[Entry[K, V]](), mode)
	}
	m.Touch(d.slotsAddr+platform.Addr(hash*0x9e3779b97f4a7c15>>32%uint64(d.slots)*slotSize), slotSize, platform.Read)
}

// Get returns the value of a key, for reading, or nil.
func (d *Dictionary[K, V]) Get(key K) *V {
	if d == nil {
		return nil
	}
	if n := d.find(key, platform.Read); n != nil {
		return &n.Value
	}
	return nil
}

// Edit returns the value of a key, for writing. It adds the key if that is absent.
func (d *Dictionary[K, V]) Edit(a *Access, key K) *V {
	if n := d.find(key, platform.Write); n != nil {
		if a.Ledger != nil {
			d.note(a, dictionaryChange[K, V]{n, n.Value, overwritten})
		}
		return &n.Value
	}
	switch same := key; {
	case same != key:
		panic(Misuse("uses NaN in the key of a map, which could never be found again"))
	case units.Bytes(len(d.index))*units.Bytes(unsafe.Sizeof(d.ends)+slotSize) > mostBytes:
		refuseGrowth(len(d.index))
	}
	n := &node[K, V]{Entry: Entry[K, V]{Key: key}, previous: d.ends.previous, next: &d.ends}
	if m := d.memory(); m != nil {
		n.addr = m.Allocate(linksSize + sizeOf[Entry[K, V]]())
	}
	if d.link(n); a.Ledger != nil {
		d.note(a, dictionaryChange[K, V]{node: n, op: inserted})
	}
	return &n.Value
}

// Delete removes a key, and reports whether it was there.
func (d *Dictionary[K, V]) Delete(a *Access, key K) bool {
	n := d.find(key, platform.Read)
	if n == nil {
		return false
	}
	if d.unlink(n); a.Ledger != nil {
		d.note(a, dictionaryChange[K, V]{node: n, op: removed})
	}
	return true
}

func (d *Dictionary[K, V]) link(n *node[K, V]) {
	n.previous.next, n.next.previous, n.removed, d.index[n.Key] = n, n, false, n
	d.chargeLinks(n)
}

func (d *Dictionary[K, V]) unlink(n *node[K, V]) {
	n.previous.next, n.next.previous, n.removed = n.next, n.previous, true
	delete(d.index, n.Key)
	d.chargeLinks(n)
}

func (d *Dictionary[K, V]) chargeLinks(n *node[K, V]) {
	if m := d.memory(); m != nil {
		m.Touch(n.addr, linksSize+sizeOf[Entry[K, V]](), platform.Write)
		m.Touch(n.previous.addr, linksSize, platform.Write)
		m.Touch(n.next.addr, linksSize, platform.Write)
	}
}

func (d *Dictionary[K, V]) note(a *Access, change dictionaryChange[K, V]) {
	d.log.push(change)
	a.Ledger.note(d)
	if m := d.memory(); m != nil {
		m.Log(change.bytes())
	}
}

func (c *dictionaryChange[K, V]) bytes() units.Bytes {
	if c.op != overwritten {
		return 0
	}
	return sizeOf[V]()
}

// All visits the entries, oldest first. It passes over those that are removed meanwhile.
func (d *Dictionary[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		if d.Len() == 0 {
			return
		}
		for n := d.ends.next; n != &d.ends; n = n.next {
			if m := d.memory(); m != nil {
				m.Touch(n.addr, linksSize+sizeOf[Entry[K, V]](), platform.Read)
			}
			if !n.removed && !yield(n.Key, n.Value) {
				return
			}
		}
	}
}

func (d *Dictionary[K, V]) undo(describe bool) (seen Change) {
	c := d.log.pop()
	if describe {
		if seen.What = fmt.Sprint([...]string{"the new value of key ", "the deletion of key ", "the value of key "}[c.op], c.node.Key); c.op != removed {
			seen.Value = reflect.ValueOf(c.node.Value)
		}
	}
	switch c.op {
	case inserted:
		d.unlink(c.node)
	case removed:
		d.link(c.node)
	case overwritten:
		c.node.Value = c.old
		d.chargeLookup(c.node, platform.Write)
	}
	if m := d.memory(); m != nil {
		m.Restore(c.bytes())
	}
	return seen
}

func (d *Dictionary[K, V]) forget() { d.log.dropFirst() }

// Item returns the type of its entries, also for nil.
func (*Dictionary[K, V]) Item() reflect.Type { return reflect.TypeFor[Entry[K, V]]() }

// Each visits the entries in order.
func (d *Dictionary[K, V]) Each(visit func(item unsafe.Pointer)) {
	if d.Len() == 0 {
		return
	}
	for n := d.ends.next; n != &d.ends; n = n.next {
		visit(unsafe.Pointer(&n.Entry))
	}
}

// Add appends an entry that has come from another process.
func (d *Dictionary[K, V]) Add(fill func(item unsafe.Pointer)) {
	if d.index == nil {
		d.index, d.ends.previous, d.ends.next = map[K]*node[K, V]{}, &d.ends, &d.ends
	}
	var entry Entry[K, V]
	fill(unsafe.Pointer(&entry))
	*d.Edit(&Access{}, entry.Key) = entry.Value
}

// Copy is as for a [Copier].
func (d *Dictionary[K, V]) Copy(a *Access, made func(Copier), detach func(item unsafe.Pointer)) {
	c := NewDictionary[K, V](a, d.owner)
	made(c)
	var entry Entry[K, V]
	d.Each(func(item unsafe.Pointer) {
		entry = *(*Entry[K, V])(item)
		detach(unsafe.Pointer(&entry))
		*c.Edit(a, entry.Key) = entry.Value
	})
}
