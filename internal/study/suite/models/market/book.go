package market

import "github.com/twemu/twemu/sim"

// order is one word in a book: 24 bits of price, 24 of trader and 16 of quantity.
type order struct {
	price    int64
	trader   sim.LP
	quantity int
}

const highestPrice = 1<<24 - 1

// side is the bids or the offers of a book, in a part of the exchange's table.
// They are sorted by price and then by age, with the first to trade last.
type side struct {
	table       sim.Table
	base, depth int
	count       *int32
	sign        int // 1 for bids, -1 for offers
}

func (s side) get(i int) order {
	word := s.table.Get(s.base + i)
	return order{int64(word >> 40), sim.LP(word >> 16 & (1<<24 - 1)), int(uint16(word))}
}

func (s side) set(i int, o order) {
	s.table.Set(s.base+i, uint64(o.price)<<40|uint64(o.trader)<<16|uint64(o.quantity))
}

// reaches reports whether an order of this side is at a price or better.
func (s side) reaches(o order, price int64) bool { return int64(s.sign)*(o.price-price) >= 0 }

// take removes what an incoming order can trade with the best order here, if anything.
func (s side) take(incoming order) (traded order, ok bool) {
	top := int(*s.count) - 1
	if top < 0 {
		return order{}, false
	}
	best := s.get(top)
	if !s.reaches(best, incoming.price) {
		return order{}, false
	}
	if best.quantity > incoming.quantity {
		s.set(top, order{best.price, best.trader, best.quantity - incoming.quantity})
		best.quantity = incoming.quantity
	} else {
		*s.count--
	}
	return best, true
}

// insert rests an order. A full side first cancels its worst quarter.
func (s side) insert(o order) {
	n := int(*s.count)
	if n == s.depth {
		cancelled := (n + 3) / 4
		n -= cancelled
		for i := range n {
			s.set(i, s.get(i+cancelled))
		}
	}
	*s.count = int32(n + 1)
	for ; n > 0; n-- {
		ahead := s.get(n - 1)
		if !s.reaches(ahead, o.price) {
			break
		}
		s.set(n, ahead)
	}
	s.set(n, o)
}
