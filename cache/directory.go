package cache

import (
	"math/bits"

	"github.com/twemu/twemu/units"
)

// Holders is the set of caches that have a copy of one line. Nearly every line
// has at most two, whose numbers (plus one) fit in the value itself, the lower
// half filled first. A larger set overflows, and is the index of a bit vector in the [Directory].
type Holders uint32

const (
	overflowed Holders = 1 << 31
	holderBits         = 15
	firstHalf  Holders = 1<<holderBits - 1
)

// Only returns the set of one holder.
func Only(holder int) Holders { return Holders(holder + 1) }

// Sole returns the holder of a set that has just one and has not overflowed.
func (h Holders) Sole() (holder int, ok bool) { return int(h) - 1, h-1 < firstHalf }

func (h Holders) pair() (a, b int) { return int(h&firstHalf) - 1, int(h>>holderBits) - 1 }

// Directory knows the holders of every line. It stands in for snooping or
// searching, and is not itself part of any emulated machine.
type Directory struct {
	holders perLine[Holders]

	vectors     []uint64 // each is a count of holders, then a bit for every cache
	vectorWords int
	freeList    []Holders // vectors that are empty
}

// NewDirectory returns a directory of lines that nobody holds. Holders are
// numbered from zero, and there must be fewer than 32,767.
func NewDirectory(space Space, line units.Bytes, holders int) *Directory {
	return &Directory{holders: newPerLine[Holders](space, line), vectorWords: 1 + (holders+63)/64}
}

// Of returns the holders of a line. The pointer stays good until a line is asked
// for that has not been before.
func (d *Directory) Of(line uint64) *Holders { return d.holders.of(line) }

func (d *Directory) vector(h Holders) (count *uint64, presence []uint64) {
	words := d.vectors[int(h&^overflowed)*d.vectorWords:][:d.vectorWords]
	return &words[0], words[1:]
}

// Has reports whether holder is in h.
func (d *Directory) Has(h Holders, holder int) bool {
	if h&overflowed == 0 {
		return h&firstHalf == Only(holder) || h>>holderBits == Only(holder)
	}
	return d.vectors[int(h&^overflowed)*d.vectorWords+1+holder>>6]>>(holder&63)&1 != 0
}

// Add puts a holder that is not in h into it.
func (d *Directory) Add(h *Holders, holder int) {
	switch {
	case *h == 0:
		*h = Only(holder)
	case *h <= firstHalf:
		*h |= Only(holder) << holderBits
	default:
		d.addToVector(h, holder)
	}
}

func (d *Directory) addToVector(h *Holders, holder int) {
	if *h&overflowed == 0 {
		a, b := h.pair()
		if n := len(d.freeList); n > 0 {
			*h, d.freeList = d.freeList[n-1], d.freeList[:n-1]
		} else {
			*h = overflowed | Holders(len(d.vectors)/d.vectorWords)
			d.vectors = append(d.vectors, make([]uint64, d.vectorWords)...)
		}
		d.addToVector(h, a)
		d.addToVector(h, b)
	}
	count, presence := d.vector(*h)
	presence[holder>>6] |= 1 << (holder & 63)
	*count++
}

// Remove takes holder out of h, if it is there.
func (d *Directory) Remove(h *Holders, holder int) {
	if *h == Only(holder) { // the usual case, which is inlined
		*h = 0
		return
	}
	d.removeShared(h, holder)
}

func (d *Directory) removeShared(h *Holders, holder int) {
	switch {
	case !d.Has(*h, holder):
	case *h&overflowed != 0:
		count, presence := d.vector(*h)
		presence[holder>>6] &^= 1 << (holder & 63)
		if *count--; *count == 0 {
			d.freeList, *h = append(d.freeList, *h), 0
		}
	case *h&firstHalf == Only(holder):
		*h >>= holderBits
	default:
		*h &= firstHalf
	}
}

// Within returns the lowest holder in h from first up to but excluding end, or -1.
func (d *Directory) Within(h Holders, first, end int) int {
	found := end
	if h&overflowed == 0 {
		a, b := h.pair()
		if a >= first {
			found = a
		}
		if b >= first {
			found = min(found, b)
		}
	} else {
		_, presence := d.vector(h)
		for at := first; at < end && at>>6 < len(presence); at = at&^63 + 64 {
			if rest := presence[at>>6] >> (at & 63); rest != 0 {
				found = at + bits.TrailingZeros64(rest)
				break
			}
		}
	}
	if found >= end {
		return -1
	}
	return found
}

// Claim makes holder the only one in h, and appends the others to list in order.
func (d *Directory) Claim(h *Holders, holder int, list []int) []int {
	d.Remove(h, holder)
	switch a, b := h.pair(); {
	case *h&overflowed != 0:
		count, presence := d.vector(*h)
		for i, word := range presence {
			for presence[i] = 0; word != 0; word &= word - 1 {
				list = append(list, i*64+bits.TrailingZeros64(word))
			}
		}
		*count, d.freeList = 0, append(d.freeList, *h)
	case b >= 0:
		list = append(list, min(a, b), max(a, b))
	case a >= 0:
		list = append(list, a)
	}
	*h = Only(holder)
	return list
}
