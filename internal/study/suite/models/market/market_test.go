package market

import (
	"math"
	"testing"

	"github.com/twemu/twemu/internal/study/suite/models/modeltest"
	"github.com/twemu/twemu/sim"
)

// Without interest, early exercise is worth nothing.
func TestThePutAgreesWithBlackAndScholes(t *testing.T) {
	normal := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	for _, spot := range []float64{8000, 10000, 11500} {
		d := math.Log(spot/strike)/volatility + volatility/2
		if got, want := americanPut(spot, 0, 200), strike*normal(volatility-d)-spot*normal(-d); math.Abs(got/want-1) > 0.005 {
			t.Errorf("at %v the put is worth %v, want %v", spot, got, want)
		}
	}
	if got := americanPut(strike/2, interest, 50); math.Abs(got-strike/2) > 1e-6 {
		t.Errorf("a put that should be exercised at once is worth %v", got)
	}
}

func TestBooksStaySortedAndTradesBalance(t *testing.T) {
	s := Defaults()
	s.Exchanges, s.Depth = 3, 16
	model := New(s)
	handle := model.Handle
	model.Handle = func(c *sim.Context[Message], me *State, m Message) {
		handle(c, me, m)
		book, price := side{table: c.Table()}, int64(0)
		bids, offers := int(me.resting[0]), int(me.resting[1])
		for i := range bids + offers { // from the worst bid to the worst offer
			at := i
			if i >= bids {
				at = s.Depth + offers - 1 - (i - bids)
			}
			o := book.get(at)
			if o.price < price || i == bids && o.price == price || o.quantity == 0 {
				t.Fatalf("at %v the book of LP %d has %+v after the price %d", c.Now(), c.Self(), o, price)
			}
			price = o.price
		}
	}
	run := modeltest.Run(t, model, End)
	var position, cash int64
	for _, trader := range run.States {
		position, cash = position+trader.position, cash+trader.cash
	}
	for _, m := range run.Pending {
		if m.kind == fill {
			position, cash = position+int64(m.quantity), cash-int64(m.quantity)*m.price
		}
	}
	if position != 0 || cash != 0 || run.Results["trades"] < 100 {
		t.Errorf("positions sum to %d and cash to %d, with the results %v", position, cash, run.Results)
	}
}
