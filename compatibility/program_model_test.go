package compatibility_test

import (
	"github.com/twemu/twemu"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/tw"
	"github.com/twemu/twemu/units"
)

// A user's model, written against the release. It uses every part of package sim that feeds
// the digest, and state of every kind that may be copied.

type depotSettings struct {
	Depots  int         `key:"depots" min:"2" max:"64" doc:"depots on the ring"`
	Transit sim.Time    `key:"transit" doc:"the least time between depots"`
	Routing string      `key:"routing" enum:"ring,random" doc:"where a parcel goes"`
	Work    sim.Work    `key:"work" doc:"of handling a parcel"`
	Ledger  units.Bytes `key:"ledger" min:"16B" doc:"size of a depot's table"`
}

type depot struct {
	open     bool // padding follows
	handled  int64
	weights  [2]float64
	last     string
	closing  sim.Timer
	tally    struct{ closed, kept, audits int16 }
	forecast sim.Stream
}

type parcel struct {
	kind  uint8
	label string
	from  sim.LP
}

const (
	delivery = iota
	closingTime
	audit
)

var (
	depotDefaults = depotSettings{Depots: 6, Transit: 0.5, Routing: "ring", Work: sim.Work{Time: 5 * sim.Microsecond, Instructions: 100}, Ledger: 64}
	depots        = twemu.Define("depots", 40, depotDefaults, newDepots)
	// outputs counts what the model has output.
	outputs int
)

func newDepots(s depotSettings) *sim.Model[depot, parcel] {
	model := &sim.Model[depot, parcel]{
		LPs: s.Depots, TableWords: int(s.Ledger / 8), Lookahead: s.Transit, Remedy: "raise workload.transit", Place: sim.RoundRobin,
		Start: func(c *sim.Context[parcel], d *depot) {
			d.forecast = c.Random().Split()
			c.SendAt(c.Self(), 1, parcel{label: "first"})
			c.Send(c.Self(), 1, parcel{label: "second"}) // a tie
		},
		Handle:  s.handle,
		Output:  func(sim.LP, sim.Time, parcel) { outputs++ },
		Class:   func(p parcel) int { return int(p.kind) },
		Grain:   func(int) sim.Work { return s.Work },
		Barrier: func(committed sim.Time) sim.Time { return committed + 10 },
		Results: func(all []depot, end sim.Time) map[string]float64 {
			first := all[0]
			return map[string]float64{"rate": float64(first.handled) / float64(end), "closed": float64(first.tally.closed), "kept": float64(first.tally.kept)}
		},
	}
	if s.Routing == "ring" {
		model.Place = sim.Blocks
		model.Links = func(from sim.LP) []sim.Link {
			return []sim.Link{{To: (from + 1) % sim.LP(s.Depots), Lookahead: s.Transit}}
		}
	}
	return model
}

func (s depotSettings) handle(c *sim.Context[parcel], d *depot, p parcel) {
	switch p.kind {
	case closingTime:
		d.open = false
		d.tally.closed++
		return
	case audit:
		d.tally.audits++
		c.Output(p)
		return
	}
	c.Spend(s.Work)
	random, ledger := c.Random(), c.Table()
	d.open, d.last = true, p.label
	d.handled++
	d.weights[p.from%2] = drawEveryWay(&d.forecast)
	ledger.SetFloat(0, ledger.Float(0)+d.weights[p.from%2])
	ledger.Set(1+random.IntN(ledger.Len()-1), ledger.Get(1)^random.Uint64())
	if c.Withdraw(&d.closing) {
		d.tally.kept++
	}
	d.closing = c.SetTimer(1, parcel{kind: closingTime})
	if random.Chance(0.1) {
		c.SendIrrevocable(c.Self(), 0, parcel{kind: audit})
	}
	to := (c.Self() + 1) % sim.LP(s.Depots)
	if s.Routing == "random" {
		to = sim.LP(random.IntN(s.Depots))
	}
	c.SendAt(to, c.Now()+s.Transit+random.Delay(1), parcel{label: p.label, from: c.Self()})
}

func drawEveryWay(r *sim.Stream) (sum float64) {
	for _, x := range []float64{
		r.Float64(), r.Uniform(1, 2), r.Exponential(2), r.Normal(0, 1), r.LogNormal(0, 1), r.Weibull(2, 1), r.Pareto(3, 1), r.Triangular(0, 1, 3),
		r.Gamma(0.5, 1), r.Gamma(4, 1), float64(r.Poisson(3)), float64(r.Poisson(500)), float64(r.Geometric(0.3)), sim.Log(1 + sim.Exp(r.Float64())),
	} {
		sum += x
	}
	return sum
}

// lightest is a researcher's scheduler.
type lightest struct{}

func (lightest) Reach(v tw.View) sim.Time                            { return v.Window }
func (lightest) Filter(_ tw.View, all []tw.Candidate) []tw.Candidate { return all }
func (lightest) Waste(c tw.Candidate) float64                        { return c.Grain.Seconds() }
