// Package market simulates trade in options. Each exchange keeps the order book of
// one American put. Its dealers value the put afresh whenever the share moves, and
// quote around that; investors place orders near the last price. Exchanges, dealers
// and investors are LPs. Time is in milliseconds, and prices are in cents.
package market

import "github.com/twemu/twemu/sim"

// End is the default end time.
const End = 400

// Settings describe the market.
type Settings struct {
	Exchanges int      `key:"exchanges" min:"1" max:"1000" doc:"exchanges; investors favour the first few"`
	Dealers   int      `key:"dealers" min:"0" max:"1000" doc:"dealers for each exchange"`
	Investors int      `key:"investors" min:"0" max:"10000" doc:"investors for each exchange"`
	Depth     int      `key:"depth" min:"1" max:"10000" doc:"orders that each side of a book holds"`
	Steps     int      `key:"steps" min:"1" max:"255" doc:"steps of the binomial tree with which dealers value the put"`
	Latency   sim.Time `key:"latency" min:"0" doc:"least milliseconds that a message takes"`
}

// Defaults returns a market of 16 exchanges.
func Defaults() Settings {
	return Settings{Exchanges: 16, Dealers: 4, Investors: 40, Depth: 64, Steps: 24, Latency: 0.5}
}

// State is an exchange or a trader.
type State struct {
	spot           float64  // an exchange's share price
	last           int64    // the price of its last trade
	resting        [2]int32 // orders on each side of its book
	trades, volume int64
	position, cash int64 // a trader's
	exchange       int64 // where it trades
}

// Message passes between a trader and an exchange, or wakes one of them.
type Message struct {
	price    int64
	from     sim.LP
	quantity int16 // negative for a sale
	kind     uint16
}

const (
	shareMoves = iota // at an exchange
	enquiry
	limitOrder
	news // to a dealer: the share's price
	wake // at an investor
	lastPrice
	fill // to any trader
)

// The mean times between a share's moves, and between an investor's orders.
const moveGap, orderGap = 4, 30

// market numbers its LPs in groups: an exchange, its dealers, and some investors.
type market struct {
	Settings
	group sim.LP
}

// New builds the model.
func New(s Settings) *sim.Model[State, Message] {
	k := &market{s, sim.LP(1 + s.Dealers + s.Investors)}
	return &sim.Model[State, Message]{
		LPs: s.Exchanges * int(k.group), TableWords: 2 * s.Depth, Start: k.start, Handle: k.handle, Results: results,
		Lookahead: s.Latency, Remedy: "raise workload.latency",
	}
}

func (k *market) start(c *sim.Context[Message], me *State) {
	switch random, role := c.Random(), int(c.Self()%k.group); {
	case role == 0:
		me.spot = strike * random.Uniform(0.9, 1.1)
		me.last = int64(americanPut(me.spot, interest, k.Steps))
		c.Send(c.Self(), random.Delay(moveGap), Message{kind: shareMoves})
	case role > k.Dealers:
		me.exchange = int64(k.group) * int64(random.IntN(1+random.IntN(k.Exchanges)))
		c.Send(c.Self(), random.Delay(orderGap), Message{kind: wake})
	}
}

func (k *market) send(c *sim.Context[Message], to sim.LP, kind uint16, price int64, quantity int) {
	c.Send(to, k.Latency+c.Random().Delay(0.1), Message{price, c.Self(), int16(quantity), kind})
}

func (k *market) handle(c *sim.Context[Message], me *State, m Message) {
	switch random := c.Random(); m.kind {
	case shareMoves:
		me.spot *= random.LogNormal(0, 0.001)
		for dealer := range sim.LP(k.Dealers) {
			k.send(c, c.Self()+1+dealer, news, int64(me.spot), 0)
		}
		c.Send(c.Self(), random.Delay(moveGap), m)
	case enquiry:
		k.send(c, m.from, lastPrice, me.last, 0)
	case limitOrder:
		k.match(c, me, m)
	case news:
		// A dealer who holds too many puts quotes lower, to be rid of them.
		value := int64(americanPut(float64(m.price), interest, k.Steps)) - me.position/20
		spread := int64(2 + random.IntN(6))
		k.send(c, m.from, limitOrder, value-spread, 5)
		k.send(c, m.from, limitOrder, value+spread, -5)
	case wake:
		k.send(c, sim.LP(me.exchange), enquiry, 0, 0)
		c.Send(c.Self(), random.Delay(orderGap), m)
	case lastPrice:
		quantity := int(min(random.Pareto(1.5, 2), 500))
		if random.Chance(0.5) {
			quantity = -quantity
		}
		k.send(c, m.from, limitOrder, m.price+int64(random.Normal(0, 8)), quantity)
	case fill:
		me.position += int64(m.quantity)
		me.cash -= int64(m.quantity) * m.price
	}
}

// match trades an order against the other side of the book, and rests what is left.
func (k *market) match(c *sim.Context[Message], me *State, m Message) {
	own, other := side{c.Table(), 0, k.Depth, &me.resting[0], 1}, side{c.Table(), k.Depth, k.Depth, &me.resting[1], -1}
	if m.quantity < 0 {
		own, other = other, own
	}
	o := order{price: min(max(m.price, 1), highestPrice), trader: m.from, quantity: own.sign * int(m.quantity)}
	for o.quantity > 0 {
		traded, ok := other.take(o)
		if !ok {
			own.insert(o)
			return
		}
		k.send(c, o.trader, fill, traded.price, own.sign*traded.quantity)
		k.send(c, traded.trader, fill, traded.price, other.sign*traded.quantity)
		o.quantity -= traded.quantity
		me.last = traded.price
		me.trades++
		me.volume += int64(traded.quantity)
	}
}

func results(all []State, _ sim.Time) map[string]float64 {
	totals := map[string]float64{}
	for _, s := range all {
		totals["trades"] += float64(s.trades)
		totals["volume"] += float64(s.volume)
		totals["resting_orders"] += float64(s.resting[0] + s.resting[1])
		totals["open_interest"] += float64(max(s.position, 0))
	}
	return totals
}
