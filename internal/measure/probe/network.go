package probe

import (
	"strings"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// small is the size of a message that carries one event.
const small units.Bytes = 40

type mail = platform.Mail[struct{}]

func (b *bench) measureNetwork() {
	for _, other := range b.Neighbours {
		b.reportTime(strings.TrimSuffix("one_way_latency_"+other.Name, "_"), b.pingPong(other.Proc)/2)
	}
	const large, few, many, mostSenders = 64 * units.KiB, 8, 500, 32
	other := b.Neighbours[0].Proc
	b.measureOverheads(other)
	b.reportTime("message_interval", b.flood(other, 1, many, small)/many)
	b.reportRate("network_bandwidth", few*large, b.flood(other, 1, few, large))
	senders := min(mostSenders, b.machine.Processors-other)
	b.reportTime("many_to_one_interval", b.flood(other, senders, many, small)/units.Duration(senders*many))
}

// exchange runs one function on processor 0, and another on count processors from first on.
func (b *bench) exchange(first, count int, onZero, onOthers func(*platform.Proc, mail)) units.Duration {
	return b.run(b.machine.Processors, func(m *platform.Machine) func(*platform.Proc) {
		post := platform.NewMail[struct{}](m)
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
				post.Send(p, other, small, struct{}{})
				await(p, post)
			})
		})
	}, func(p *platform.Proc, post mail) {
		for range rounds {
			await(p, post)
			post.Send(p, 0, small, struct{}{})
		}
	})
	return took
}

// measureOverheads times one send on an idle network, and the receipt of a message that has long arrived.
func (b *bench) measureOverheads(other int) {
	var send, receive units.Duration
	b.exchange(other, 1, func(p *platform.Proc, post mail) {
		send = timed(p, func() { post.Send(p, other, small, struct{}{}) })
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
		post.Send(p, 0, size, make([]struct{}, messages)...)
	})
}
