// Package model is road traffic on a city grid. Each junction is an LP, a vehicle
// is a message, and time is in seconds. Drivers simply head for their destination,
// but one who meets a jam may search the map for the quickest route.
package model

import "github.com/twemu/twemu/sim"

// End is the default end time.
const End = 5400

// The rush hour builds up evenly to its peak, and ebbs in the same way.
const rushPeak, rushLength = 2400, 3600

// Settings describe the city and its drivers.
type Settings struct {
	Side     int      `key:"side" min:"2" max:"256" doc:"junctions along each side of the city"`
	Trips    float64  `key:"trips" min:"0.001" doc:"trips an hour from each junction, outside the rush hour"`
	Rush     float64  `key:"rush" min:"1" doc:"factor on the trips at the peak of the rush hour"`
	Patience sim.Time `key:"patience" min:"0" doc:"seconds of queueing that a driver takes for a jam"`
	Replan   float64  `key:"replan" min:"0" max:"1" doc:"chance that a driver who meets a jam plans a new route"`
}

// Defaults returns a city that jams only in the rush hour.
func Defaults() Settings { return Settings{Side: 28, Trips: 1, Rush: 6, Patience: 60, Replan: 0.15} }

// State is a junction.
type State struct {
	clear             [directions]sim.Time // when the queue for each street will have gone
	departed, arrived int32
	passed, replanned int32
	tripTime, queued  sim.Time
}

// Message is a vehicle that reaches a junction, or the junction's next chance of a new trip.
type Message struct {
	route       route
	departed    float32
	destination uint16
	kind        uint16
}

const (
	vehicle = iota
	newTrip
)

// traffic is shared by all LPs, which is safe because no handler changes it.
type traffic struct {
	Settings
	city city
}

// New builds the model.
func New(s Settings) *sim.Model[State, Message] {
	t := &traffic{s, newCity(s.Side)}
	return &sim.Model[State, Message]{LPs: len(t.city), Start: t.awaitTrip, Handle: t.handle, Links: t.city.links, Results: results}
}

// awaitTrip offers trips at the peak rate, and handle accepts the share that the hour calls for.
func (t *traffic) awaitTrip(c *sim.Context[Message], _ *State) {
	c.Send(c.Self(), c.Random().Delay(sim.Time(3600/(t.Trips*t.Rush))), Message{kind: newTrip})
}

func (t *traffic) handle(c *sim.Context[Message], junction *State, m Message) {
	if m.kind == vehicle {
		t.drive(c, junction, m)
		return
	}
	t.awaitTrip(c, junction)
	fromPeak := float64(max(c.Now()-rushPeak, rushPeak-c.Now()))
	rush := max(1-fromPeak/(rushLength/2), 0)
	// The conversion keeps the product from being fused with the sum on some architectures.
	if demand := 1 + float64(rush*(t.Rush-1)); c.Random().Chance(demand / t.Rush) {
		junction.departed++
		t.drive(c, junction, Message{departed: float32(c.Now()), destination: uint16(c.Random().IntN(len(t.city)))})
	}
}

// drive ends a vehicle's trip, or sends it down its next street.
func (t *traffic) drive(c *sim.Context[Message], junction *State, v Message) {
	here, destination := c.Self(), sim.LP(v.destination)
	if here == destination {
		junction.arrived++
		junction.tripTime += c.Now() - sim.Time(v.departed)
		return
	}
	var queues [directions]sim.Time
	for d, clear := range junction.clear {
		queues[d] = max(clear-c.Now(), 0)
	}
	way, rest, planned := v.route.next()
	if !planned {
		way = t.city.towards(here, destination, c.Random())
	}
	if queues[way] > t.Patience && c.Random().Chance(t.Replan) {
		junction.replanned++
		way, rest, _ = t.city.quickest(here, destination, queues).next()
	}
	street := t.city[here].streets[way]
	junction.clear[way] = c.Now() + queues[way] + street.headway
	junction.passed++
	junction.queued += queues[way]
	v.route = rest
	c.Send(street.to, queues[way]+street.time, v)
}

func results(junctions []State, _ sim.Time) map[string]float64 {
	totals := map[string]float64{}
	for _, j := range junctions {
		totals["departed"] += float64(j.departed)
		totals["arrived"] += float64(j.arrived)
		totals["streets_driven"] += float64(j.passed)
		totals["replanned"] += float64(j.replanned)
		totals["trip_time"] += float64(j.tripTime)
		totals["queue_time"] += float64(j.queued)
	}
	totals["trip_time"] /= max(totals["arrived"], 1)
	totals["queue_time"] /= max(totals["departed"], 1)
	return totals
}
