package emu

import (
	"testing"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// These scenarios hold processors to the leads that docs/architecture.md allows them. Processor 0
// is resumed first, so it is the one that can run ahead of a processor which has yet to act.

const latency = units.Microsecond

// idealNetwork delivers in one latency, and records when packets were sent.
type idealNetwork struct{ sent []units.Duration }

func (n *idealNetwork) Send(_, _ int, _ units.Bytes, now units.Duration) (resume, arrival units.Duration) {
	n.sent = append(n.sent, now)
	return now, now + latency
}

func (*idealNetwork) Receive(int, int, units.Bytes) units.Duration { return 0 }
func (*idealNetwork) Poll() units.Duration                         { return 0 }

func newPair(network platform.Network) *platform.Machine {
	return New(&Hardware{Processors: 2, Memory: &freeMemory{}, Network: network, Latency: latency})
}

// actAt has each processor compute until its time, and then act.
func actAt(t *testing.T, m *platform.Machine, times [2]units.Duration, act func(*platform.Proc)) {
	t.Helper()
	if _, err := m.Run(t.Context(), nothing, func(p *platform.Proc) {
		compute(p, times[p.ID])
		act(p)
	}); err != nil {
		t.Fatal(err)
	}
}

// channel is a way for one processor to tell another something.
type channel struct {
	machine *platform.Machine
	write   func(*platform.Proc)
	read    func(*platform.Proc) bool
}

func channelsTo(reader int) map[string]channel {
	mailOn := func(m *platform.Machine) channel {
		mail := platform.NewMail(m, platform.Fixed[int](8))
		return channel{m, func(p *platform.Proc) { mail.Send(p, reader, 1) }, func(p *platform.Proc) bool { return len(mail.Receive(p)) == 1 }}
	}
	m := newPair(nil)
	word := m.Procs[0].NewWord(platform.Synchronisation)
	return map[string]channel{
		"a word":              {m, func(p *platform.Proc) { word.Store(p, 1) }, func(p *platform.Proc) bool { return word.Load(p) == 1 }},
		"mail under a lock":   mailOn(newPair(nil)),
		"mail over a network": mailOn(newPair(&idealNetwork{})),
	}
}

func TestAReaderSeesAllThatIsOlderThanOneLatencyAndNothingOfItsFuture(t *testing.T) {
	for _, c := range []struct {
		written, read units.Duration
	}{
		{0, latency + 1}, {0, 2 * latency}, {0, 1000 * latency}, {5 * latency, 6*latency + 1},
		{1, 0}, {5 * latency, 5*latency - 1}, {1000 * latency, 0},
	} {
		for reader := range 2 {
			for name, channel := range channelsTo(reader) {
				var (
					seen  bool
					times [2]units.Duration
				)
				times[reader], times[1-reader] = c.read, c.written
				actAt(t, channel.machine, times, func(p *platform.Proc) {
					if p.ID == reader {
						seen = channel.read(p)
					} else {
						channel.write(p)
					}
				})
				if stale := c.read > c.written; stale && !seen {
					t.Errorf("processor %d ran more than the latency of %v ahead: at %v it missed %s written at %v", reader, latency, c.read, name, c.written)
				} else if !stale && seen {
					t.Errorf("processor %d saw its future: at %v it read %s written at %v", reader, c.read, name, c.written)
				}
			}
		}
	}
}

func TestASenderIsAtMostEightLatenciesAhead(t *testing.T) {
	network := &idealNetwork{}
	m := newPair(network)
	mail := platform.NewMail(m, platform.Fixed[int](8))
	actAt(t, m, [2]units.Duration{8*latency + 1, 0}, func(p *platform.Proc) { mail.Send(p, 1-p.ID, 1) })
	if len(network.sent) != 2 || network.sent[0] != 0 {
		t.Errorf("packets reached the network in the order %v, with a latency of %v", network.sent, latency)
	}
}
