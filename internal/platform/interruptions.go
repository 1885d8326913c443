package platform

import "github.com/twemu/twemu/units"

// Interruptions are the moments that the operating system, or a hypervisor, takes from the
// processors. Nearly all are ticks of a timer, which reach every core at once.
type Interruptions struct {
	Every  units.Duration `key:"every" min:"10us" max:"1000s" doc:"time from the end of one interruption of all cores to the next"`
	Length units.Duration `key:"length" max:"1s" doc:"how long each takes"`
}

// interrupt serves those that are due. One that falls into time spent watching the
// clock, or waiting, delays the processor only if it is not over by now.
//
//go:noinline
func (m *Meter) interrupt(watchedFrom units.Duration) {
	i := &m.Costs.Interruptions
	period := i.Every + i.Length
	if m.interruptAt < watchedFrom {
		due := (watchedFrom-m.interruptAt-1)/i.Every + 1
		m.spend(Idle, due*i.Length)
		m.interruptAt += due * period
	}
	if m.interruptAt <= m.Clock {
		latest := m.Clock - (m.Clock-m.interruptAt)%period
		m.spendUntil(Idle, latest+i.Length)
		m.interruptAt = latest + period
	}
}
