package probe

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/units"
)

// small is the size of a message that carries one event.
const small units.Bytes = 40

type mail = platform.Mail[units.Bytes]

func (b *bench) measureNetwork() {
	for _, other := range b.Neighbours {
		b.reportTime(figureName("one_way_latency", other), b.pingPong(other.Proc)/2)
	}
	const many, mostSenders = 256, 32
	other := b.Neighbours[0].Proc
	b.measureOverheads(other)
	b.reportTime("message_interval", b.interval(other, 1, many, small))
	b.figures = append(b.figures, emu.Figure{Name: "message_rate", Value: b.messageRate(1), Kind: emu.Count})
	b.measureNetworkBandwidth(other)
	senders := min(mostSenders, b.procs()-other)
	b.reportTime("many_to_one_interval", b.interval(other, senders, many, small))
}

// interval returns the time from one message to the next in a steady flood.
func (b *bench) interval(first, senders, messages int, size units.Bytes) units.Duration {
	more := increment(messages, func(messages int) units.Duration { return b.flood(first, senders, messages, size) })
	return more / units.Duration(senders*messages)
}

// measureNetworkBandwidth finds what further bytes add to the interval between long messages,
// which leaves out all that is paid once for each message. A gap between messages hides
// their transfer, so they first grow until their size decides the interval.
func (b *bench) measureNetworkBandwidth(other int) {
	const few, shortest, longest = 2, 32 * units.KiB, 512 * units.MiB
	interval := func(size units.Bytes) units.Duration { return b.interval(other, 1, few, size) }
	size := 2 * shortest
	half, whole := interval(shortest), interval(size)
	for whole < half+half/2 {
		if size == longest { // no size decides it, so this is the most that can be moved
			b.reportRate("network_bandwidth", size, whole)
			return
		}
		size *= 2
		half, whole = whole, interval(size)
	}
	b.reportRate("network_bandwidth", size, interval(2*size)-whole)
}

// exchange runs one function on processor 0, and another on count processors from first on.
func (b *bench) exchange(first, count int, onZero, onOthers func(*platform.Proc, mail)) units.Duration {
	return b.run(b.procs(), func(m *platform.Machine) func(*platform.Proc) {
		post := platform.NewMail(m, func(size *units.Bytes) platform.Size { return platform.Size{Held: *size} })
		return func(p *platform.Proc) {
			if p.ID == 0 {
				onZero(p, post)
			} else if p.ID >= first && p.ID < first+count {
				onOthers(p, post)
			}
		}
	})
}

func await(p *platform.Proc, post mail) int { return len(platform.AwaitMail(p, post, "a message")) }

// pingPong returns the time of a round trip, from program to program.
func (b *bench) pingPong(other int) (took units.Duration) {
	b.exchange(other, 1, func(p *platform.Proc, post mail) {
		took = median(rounds, func(i int) units.Duration {
			sleepUntil(p, units.Duration(i)*quiet)
			return timed(p, func() {
				post.Send(p, other, small)
				await(p, post)
			})
		})
	}, func(p *platform.Proc, post mail) {
		for range rounds {
			await(p, post)
			post.Send(p, 0, small)
		}
	})
	return took
}

// measureOverheads times one send on an idle network, and the receipt of a message that has long arrived.
func (b *bench) measureOverheads(other int) {
	var send, receive units.Duration
	b.exchange(other, 1, func(p *platform.Proc, post mail) {
		send = timed(p, func() { post.Send(p, other, small) })
	}, func(p *platform.Proc, post mail) {
		sleepUntil(p, quiet)
		receive = timed(p, func() { post.Receive(p) })
	})
	b.reportTime("send_overhead", send)
	b.reportTime("receive_overhead", receive)
}

// flood returns how long processor 0 takes to get so many messages from each sender.
func (b *bench) flood(first, senders, messages int, size units.Bytes) units.Duration {
	return b.exchange(first, senders, func(p *platform.Proc, post mail) {
		for missing := senders * messages; missing > 0; {
			missing -= await(p, post)
		}
	}, func(p *platform.Proc, post mail) {
		for range messages { // one at a time, or they would be packed
			post.Send(p, 0, size)
		}
	})
}
