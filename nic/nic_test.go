package nic

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

const us = units.Microsecond

// Every part takes whole microseconds, at clocks of 1 MHz.
var roundMyrinet = MyrinetDesign{
	Packet: 40,
	MFM:    MFM{Send: 2, Receive: 3, Poll: 1, Header: 10, Window: 64},
	PCI:    PCI{Write: us, DMAStart: 4 * us, Bandwidth: 40e6},
	LANai:  LANai{Clock: 1e6, Send: 6, Receive: 7, Acknowledge: 2, DMAStart: 1},
	Switch: Switch{Ports: 4, Latency: 8 * us, Link: 10e6},
}

const (
	hostTime  = (2 + 11) * us                      // send, then ten words and the doorbell
	idleTrip  = hostTime + (6+1+8+1+5+7+4+1)*us    // through one switch
	extraHops = 2 * 8 * us                         // for each further stage
	ackReturn = idleTrip - 5*us + (2+1+8+1+1+2)*us // from the start of the send
)

var (
	roundLogGP = LogGPDesign{Path{10 * us, 2 * us, 3 * us, 10e6}, 5 * us, us, us}
	roundLocal = Path{us, us, 2 * us, 40e6}
)

// journey is a send, and when it should end for the sender and for the message.
type journey struct {
	from, to             int
	size                 units.Bytes
	now, resume, arrival units.Duration
}

func check(t *testing.T, n platform.Network, journeys ...journey) {
	t.Helper()
	for _, j := range journeys {
		if resume, arrival := n.Send(j.from, j.to, j.size, j.now); resume != j.resume || arrival != j.arrival {
			t.Errorf("%+v: resumes at %v and arrives at %v", j, resume, arrival)
		}
	}
}

func TestAPacketTakesTheSumOfItsParts(t *testing.T) {
	check(t, NewMyrinet(roundMyrinet, 1e6, 4), journey{0, 3, 1, 0, hostTime, idleTrip})
	check(t, NewMyrinet(roundMyrinet, 1e6, 16),
		journey{0, 1, 40, 0, hostTime, idleTrip},
		journey{4, 6, 40, 0, hostTime, idleTrip + extraHops},
		journey{8, 15, 40, 0, hostTime, idleTrip + 2*extraHops})
}

func TestALargeMessageIsSplit(t *testing.T) {
	n := NewMyrinet(roundMyrinet, 1e6, 2)
	check(t, n, journey{0, 1, 81, 0, 3 * hostTime, 2*hostTime + idleTrip})
	if traffic := n.Traffic(); traffic.Messages != 1 || traffic.Packets != 3 || n.Receive(0, 1, 81) != 9*us {
		t.Errorf("traffic %+v, receiving takes %v", traffic, n.Receive(0, 1, 81))
	}
}

func TestAFullWindowBlocksTheHost(t *testing.T) {
	d := roundMyrinet
	d.MFM.Window = 1
	n := NewMyrinet(d, 1e6, 2)
	check(t, n, journey{0, 1, 40, 0, hostTime, idleTrip}, journey{0, 1, 40, hostTime, ackReturn + 11*us, ackReturn - 2*us + idleTrip})
	if stalls := n.Traffic().Stalls; stalls != 1 {
		t.Errorf("%d stalls", stalls)
	}
}

func TestSendersQueueForOneReceiver(t *testing.T) {
	const atPort, atCard = 6 * us, 9 * us
	n := NewMyrinet(roundMyrinet, 1e6, 4)
	check(t, n,
		journey{1, 0, 40, 0, hostTime, idleTrip},
		journey{2, 0, 40, 0, hostTime, idleTrip + atCard},
		journey{3, 0, 40, 0, hostTime, idleTrip + 2*atCard})
	if ports := n.Traffic().Ports; ports.Waited != float64(3*atPort) || ports.Busy != 3*atPort {
		t.Errorf("ports %+v", ports)
	}
}

func TestPacketsQueueBetweenSwitches(t *testing.T) {
	const wire = 5 * us // Both leave the first switch by the port for even destinations.
	check(t, NewMyrinet(roundMyrinet, 1e6, 8),
		journey{0, 4, 40, 0, hostTime, idleTrip + extraHops},
		journey{1, 6, 40, 0, hostTime, idleTrip + extraHops + wire})
}

func TestALateCallIsNotQueuedBehindItsFuture(t *testing.T) {
	check(t, NewMyrinet(roundMyrinet, 1e6, 4),
		journey{1, 0, 40, 20 * us, 20*us + hostTime, 20*us + idleTrip},
		journey{2, 0, 40, 0, hostTime, idleTrip})
}

func TestLogGP(t *testing.T) {
	fresh := func() *LogGP { return NewLogGP(roundLogGP, roundLocal, 2, 6) }
	first := journey{0, 2, 40, 0, 2 * us, 16 * us}
	t.Run("the gap holds the sender", func(t *testing.T) { check(t, fresh(), first, journey{0, 4, 40, 2 * us, 7 * us, 21 * us}) })
	t.Run("cores share the card", func(t *testing.T) { check(t, fresh(), first, journey{1, 4, 40, 0, 6 * us, 20 * us}) })
	t.Run("senders queue at a card", func(t *testing.T) { check(t, fresh(), first, journey{4, 3, 40, 0, 2 * us, 20 * us}) })
	t.Run("a node needs no card", func(t *testing.T) { check(t, fresh(), first, journey{1, 0, 40, 0, 2 * us, 3 * us}) })
	if n := fresh(); n.Receive(0, 1, 40) != 2*us || n.Receive(0, 2, 40) != 3*us {
		t.Errorf("receiving takes %v and %v", n.Receive(0, 1, 40), n.Receive(0, 2, 40))
	}
}

// The scheduler lets processors run ahead by Latency, so no message may beat it.
func TestLatencyIsALowerBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		procs := rapid.IntRange(2, 20).Draw(t, "procs")
		for _, n := range []interface {
			platform.Network
			Latency() units.Duration
		}{NewMyrinet(roundMyrinet, 1e6, procs), NewLogGP(roundLogGP, roundLocal, rapid.IntRange(1, 4).Draw(t, "cores"), procs)} {
			for step := range units.Duration(30) {
				from := rapid.IntRange(0, procs-1).Draw(t, "from")
				to := (from + rapid.IntRange(1, procs-1).Draw(t, "distance")) % procs
				now := step * us
				resume, arrival := n.Send(from, to, units.Bytes(rapid.IntRange(0, 200).Draw(t, "size")), now)
				if resume <= now || arrival < now+n.Latency() {
					t.Fatalf("%T: sent at %v, resumes at %v, arrives at %v", n, now, resume, arrival)
				}
			}
		}
	})
}

func TestAnOverlappedSendArrivesEarlierAndFreesItsSenderNoEarlier(t *testing.T) {
	for name, to := range map[string]int{"within a node": 1, "between nodes": 2} {
		plain, overlapped := NewLogGP(roundLogGP, roundLogGP.Path, 2, 4), NewLogGP(roundLogGP, roundLogGP.Path, 2, 4)
		overlapped.OverlapSends(us, us)
		wantResume, late := plain.Send(0, to, 10, 0)
		if resume, arrival := overlapped.Send(0, to, 10, 0); resume != wantResume || arrival != late-us || overlapped.Latency() != plain.Latency()-us {
			t.Errorf("%s: free at %v and there at %v, against %v and %v", name, resume, arrival, wantResume, late)
		}
	}
}

func TestAMessageBeyondTheEagerLimitWaitsForARoundTrip(t *testing.T) {
	path := roundLogGP.Path
	for size, want := range map[units.Bytes]units.Duration{100: 0, 101: 2 * (path.Send + path.Latency + path.Receive)} {
		for _, to := range []int{1, 2} {
			eager, limited := NewLogGP(roundLogGP, path, 2, 4), NewLogGP(roundLogGP, path, 2, 4)
			limited.LimitEager(100)
			_, early := eager.Send(0, to, size, 0)
			if _, late := limited.Send(0, to, size, 0); late-early != want {
				t.Errorf("%v to processor %d waits %v, want %v", size, to, late-early, want)
			}
		}
	}
}
