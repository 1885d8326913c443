package conformance

import (
	"testing"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/tw"
	"github.com/twemu/twemu/units"
)

// These scenarios slow one part of a machine, so that orderings which random tests rarely reach become certain.

func hardwareOf(t *testing.T, name string, procs int) *emu.Hardware {
	t.Helper()
	hardware, err := machines()[name].Hardware(procs)
	if err != nil {
		t.Fatal(err)
	}
	return hardware
}

// slowLink delays what two processors send to each other.
type slowLink struct {
	platform.Network
	a, b int
}

func (l slowLink) Send(from, to int, size units.Bytes, now units.Duration) (resume, arrival units.Duration) {
	resume, arrival = l.Network.Send(from, to, size, now)
	if from == l.a && to == l.b || from == l.b && to == l.a {
		arrival += 200 * units.Microsecond
	}
	return resume, arrival
}

// Of seven processors, 0 and 5 are neighbours neither in the ring nor in the tree, so GVT tokens
// overtake their events. The veto must hold GVT back while it travels. Then the anti-message must
// hold it strictly before the order, since the event at GVT counts as safe.
func TestGVTStaysBeforeAnEventWhoseCancellationIsUnderWay(t *testing.T) {
	for _, circuit := range []string{"ring", "tree"} {
		for _, cancellation := range []string{"aggressive", "lazy"} {
			for work := range units.Duration(4) {
				settings := tw.Defaults()
				settings.GVT, settings.Cancellation = circuit, cancellation
				hardware := hardwareOf(t, "infiniband", 7)
				hardware.Network = slowLink{hardware.Network, 0, 5}
				s := story{homes: [3]int{0, 5, 5}, irrevocable: true, bankWork: work * units.Microsecond}
				if err := s.play(hardware, settings); err != nil {
					t.Errorf("GVT by %s overtook the veto or the order's %s cancellation: %v", circuit, cancellation, err)
					break
				}
			}
		}
	}
}

// The apology has the order's key. If it arrived before the anti-message, that would annihilate the wrong one.
func TestACancellationPrecedesTheMessageThatReplacesIt(t *testing.T) {
	for _, name := range []string{"myrinet", "multicore", "ksr2"} {
		for _, cancellation := range []string{"aggressive", "lazy"} {
			settings := tw.Defaults()
			settings.Cancellation = cancellation
			s := story{homes: [3]int{0, 1, 2}, apologises: true, bankWork: units.Millisecond}
			if err := s.play(hardwareOf(t, name, 3), settings); err != nil || s.ordersRun != 1 {
				t.Errorf("%s cancellation on %s, after the order ran %d times: %v", cancellation, name, s.ordersRun, err)
			}
		}
	}
}

// slowReader delays one processor's reads.
type slowReader struct {
	platform.Memory
	proc  int
	delay units.Duration
}

func (m slowReader) Access(proc int, addr platform.Addr, size units.Bytes, mode platform.Mode, now units.Duration) units.Duration {
	stall := m.Memory.Access(proc, addr, size, mode, now)
	if proc == m.proc && mode == platform.Read {
		stall += m.delay
	}
	return stall
}

// Direct cancellation has two queues. With the bank beside the shop, and the latest event first, the
// order is sent and cancelled in one batch, and goes into both queues in one flush. A slow sender lets
// the receiver look between its two posts, and a slow receiver lets both posts fall between its two looks.
func TestADirectCancellationIsNeverTakenBeforeItsMessage(t *testing.T) {
	tw.RegisterScheduler("latest", func() tw.Scheduler { return latestFirst{} })
	settings := tw.Defaults()
	settings.Transport, settings.Scheduler, settings.Batch = "direct", "latest", units.OrAuto[int]{Value: 100}
	const slow = units.Millisecond
	for who, slowDown := range map[string]func(*emu.Hardware){
		"sender":   func(h *emu.Hardware) { h.Costs.Ops[platform.OpPost] = slow },
		"receiver": func(h *emu.Hardware) { h.Memory = slowReader{h.Memory, 1, slow} },
	} {
		for work := units.Duration(0); work < 4*slow; work += slow / 2 {
			hardware := hardwareOf(t, "sequent", 2)
			slowDown(hardware)
			s := story{homes: [3]int{0, 1, 0}, bankWork: work}
			if err := s.play(hardware, settings); err != nil {
				t.Errorf("with a slow %s, a cancellation was taken from its queue before its message: %v", who, err)
				break
			}
		}
	}
}
